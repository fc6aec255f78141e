package org.hornbridge.reliability;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.junit.jupiter.params.provider.MethodSource;

/** A little of each long check. */
class ReliabilityTest {
  @TempDir Path folder;

  private static void succeeds(Class<?> main, String heap, String... arguments) throws Exception {
    Process process = Jvm.start(main, List.of(heap), arguments);
    String said = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(said).isZero();
    assertThat(said).isNotEmpty();
  }

  @Test
  void aKilledWriterLosesNothing() throws Exception {
    assertThat(new Kills(folder, "").run(4)).startsWith("4 kills");
  }

  @Test
  void refusesWhatIsPastALimit() throws Exception {
    succeeds(Overloads.class, Overloads.HEAP);
  }

  @Test
  void leaksNothing() throws Exception {
    succeeds(Leaks.class, "-Xmx64m", "3000", "300");
  }

  static List<Named<Shape>> shapes() {
    return Shape.ALL.stream().map(shape -> Named.of(shape.name(), shape)).toList();
  }

  /** A fiftieth of a million facts is still enough to be batched. */
  @ParameterizedTest
  @MethodSource("shapes")
  void answersALargeProgram(Shape shape) {
    assertThatCode(() -> shape.run(Math.max(10, shape.size() / 50))).doesNotThrowAnyException();
  }

  /** Each line is a parser, the SQLState, and an input that once met something else. */
  @ParameterizedTest
  @CsvFileSource(resources = "/fuzz-findings.tsv", delimiter = '\t', quoteCharacter = '\0')
  void survivesWhatTheFuzzerFound(String parser, String state, String input) throws SQLException {
    try (FuzzTarget target = new FuzzTarget(parser, folder)) {
      assertThat(target.check(input.replace("\\n", "\n").getBytes(UTF_8))).isEqualTo(state);
    }
  }
}
