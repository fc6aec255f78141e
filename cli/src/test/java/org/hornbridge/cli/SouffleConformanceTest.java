package org.hornbridge.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Programs whose expected files Soufflé wrote, through the command line: its own samples, and ours.
 */
class SouffleConformanceTest {
  private static final Path CASES = Path.of("../../shared/conformance/souffle");
  private static final Pattern FRACTION = Pattern.compile("-?\\d+(\\.\\d+(e[-+]\\d+)?|e[-+]\\d+)");
  @TempDir Path output;

  static List<String> runs() throws IOException {
    assumeTrue(Files.exists(CASES), "skipped: ../shared is absent");
    try (Stream<Path> folders = Files.list(CASES.resolve("runs"))) {
      return folders.map(folder -> folder.getFileName().toString()).sorted().toList();
    }
  }

  static List<Path> ownPrograms() throws IOException {
    try (Stream<Path> folders = Files.list(Path.of("src/test/resources/souffle"))) {
      return folders.sorted().toList();
    }
  }

  private Console run(Path folder) {
    assumeTrue(Files.exists(folder), "skipped: ../shared is absent");
    Path facts = Files.exists(folder.resolve("facts")) ? folder.resolve("facts") : folder;
    return Console.run(
        "run",
        "--dialect",
        "souffle",
        "--db",
        "jdbc:datalog:;timeout=60",
        "-F",
        facts,
        "-D",
        output,
        folder.resolve(folder.getFileName() + ".dl"));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("runs")
  void writesTheExpectedFiles(String name) throws IOException {
    agreesWithSouffle(CASES.resolve("runs").resolve(name));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("ownPrograms")
  void agreesWithSouffle(Path folder) throws IOException {
    Console console = run(folder);
    assertThat(console.status()).as(console.err()).isZero();
    try (DirectoryStream<Path> expected = Files.newDirectoryStream(folder, "*.csv")) {
      for (Path file : expected) {
        assertThat(lines(output.resolve(file.getFileName())))
            .as(file.getFileName().toString())
            .isEqualTo(lines(file));
      }
    }
  }

  @ParameterizedTest(name = "{0}")
  @CsvFileSource(resources = "/souffle-faults.txt", delimiter = '|')
  void refusesForTheRealFault(String name, String fault) {
    Console console = run(CASES.resolve("refused").resolve(name));
    assertThat(console.status()).isEqualTo(1);
    assertThat(console.err()).containsPattern(fault);
  }

  /** Sorted, with floats cut to five digits. */
  private static List<String> lines(Path file) throws IOException {
    return Files.readAllLines(file).stream()
        .map(
            line ->
                FRACTION
                    .matcher(line)
                    .replaceAll(
                        m ->
                            new BigDecimal(m.group())
                                .round(new MathContext(5))
                                .stripTrailingZeros()
                                .toPlainString()))
        .sorted()
        .toList();
  }
}
