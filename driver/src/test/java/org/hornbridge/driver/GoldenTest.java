package org.hornbridge.driver;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A case is name.dl and name.expected, run on the tables of tables.sql. */
class GoldenTest {
  private static final Path CASES = Path.of("src/test/resources/golden");

  static List<Path> programs() throws IOException {
    try (Stream<Path> files = Files.walk(CASES)) {
      return files.filter(file -> file.toString().endsWith(".dl")).sorted().toList();
    }
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("programs")
  void inMemory(Path program) throws Exception {
    matchesExpectedOutput(program, "engine=memory");
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("programs")
  void inTheDatabase(Path program) throws Exception {
    matchesExpectedOutput(program, "engine=database");
  }

  private static void matchesExpectedOutput(Path program, String settings) throws Exception {
    Path expected = Path.of(program.toString().replaceFirst("\\.dl$", ".expected"));
    try (TestDatabase database = TestDatabase.open(settings)) {
      database.run(Files.readString(CASES.resolve("tables.sql")));
      assertThat(Transcript.run(database.connection(), Files.readString(program)))
          .isEqualTo(Files.readString(expected));
    }
  }
}
