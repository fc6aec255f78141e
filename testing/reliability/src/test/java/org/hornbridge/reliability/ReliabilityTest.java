package org.hornbridge.reliability;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs a short version of each long check. */
class ReliabilityTest {
  @TempDir Path folder;

  private static void succeeds(Class<?> main, String heap, String... arguments) throws Exception {
    Process process = ChildJvm.start(main, List.of(heap), arguments);
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
    assertThat(output).isNotEmpty();
  }

  @Test
  @Tag("heavy")
  void aKilledWriterLosesNothing() throws Exception {
    assertThat(new CrashCheck(folder, "").run(4)).startsWith("4 kills");
  }

  @Test
  void refusesWhatIsPastALimit() throws Exception {
    succeeds(LimitCheck.class, LimitCheck.HEAP);
  }

  @Test
  @Tag("heavy")
  void leaksNothing() throws Exception {
    succeeds(LeakCheck.class, "-Xmx64m", "3000", "300");
  }

  static List<Named<LargeProgram>> programs() {
    return LargeProgram.ALL.stream().map(program -> Named.of(program.name(), program)).toList();
  }

  /** A fiftieth of a million facts is still enough to be batched. */
  @ParameterizedTest
  @MethodSource("programs")
  void answersALargeProgram(LargeProgram program) {
    assertThatCode(() -> program.run(Math.max(10, program.size() / 50))).doesNotThrowAnyException();
  }

  /** The fuzzer tests little unless a good input runs, and a bad one gets as far as its parser. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          standard | ?- edge(A, B, _).                      | ?- edge(A, B
          souffle  | .decl p(x: number) p(1). .output p     | .decl p(x: number
          cozo     | ?[a] := *edge[a, _, _]                 | ?[a] := *edge[a
          racket   | p(a). p(X)?                            | p(a). p(X
          sexp     | (! (p a)) (? (p X))                    | (! (p a)
          dh       | relation p(x: int) rule p(x) :- x = 1. | relation p(x: int
          fluree   | {"insert": {"@id": "a:b", "a:c": 1}}   | {"insert": {
          sql      | SELECT * FROM TABLE(DATALOG($$ ?- X = 1. $$)) | CREATE RULES s AS $$ p( $$
          """)
  void theFuzzTargetReachesEachParser(String parser, String good, String bad) throws SQLException {
    try (FuzzTarget target = new FuzzTarget(parser, folder)) {
      assertThat(target.check(good.getBytes(UTF_8))).isEqualTo("00000");
      assertThat(target.check(bad.getBytes(UTF_8))).isEqualTo("42601");
    }
  }
}
