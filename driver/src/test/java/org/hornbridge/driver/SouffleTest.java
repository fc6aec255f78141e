package org.hornbridge.driver;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.Stream;
import org.hornbridge.api.DatalogConnection;
import org.hornbridge.api.RuleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Soufflé programs through JDBC. */
class SouffleTest {
  private static final String PATHS =
      """
      .decl edge(src:number, dst:number) .input edge
      .decl path(src:number, dst:number)
      path(a, b) :- edge(a, b).
      path(a, c) :- path(a, b), edge(b, c).
      """;
  private static final String EDGES =
      "CREATE TABLE edge (dst INT, src INT) AS VALUES (2, 1), (3, 2)";
  @TempDir Path folder;

  private static String transcript(TestDatabase database, String program) {
    return Transcript.run(database.connection(), program);
  }

  @ParameterizedTest
  @ValueSource(strings = {"memory", "database"})
  void readsATableAndGivesEachOutputAsAResult(String engine) throws SQLException {
    try (TestDatabase database = TestDatabase.open("engine=" + engine).run(EDGES)) {
      assertThat(transcript(database, PATHS + ".output path .printsize edge"))
          .isEqualTo("path: src|dst\n1|2\n1|3\n2|3\n\nedge: size\n2\n");
    }
  }

  @Test
  void prefersAFactFileAndSeesItChange() throws Exception {
    try (TestDatabase database = TestDatabase.open("files=" + folder).run(EDGES);
        PreparedStatement ask = database.connection().prepareStatement(PATHS + ".output path")) {
      assertThat(TestDatabase.rows(ask.executeQuery())).hasSize(3);
      for (String row : List.of("7|8", "8|9")) {
        Files.writeString(folder.resolve("edge.facts"), row.replace('|', '\t'));
        assertThat(TestDatabase.rows(ask.executeQuery())).containsExactly(row);
      }
    }
  }

  @Test
  void staysInsideTheFolder() throws Exception {
    Path inside = Files.createDirectory(folder.resolve("inside"));
    Path secret = Files.writeString(folder.resolve("secret"), "1\n");
    Files.createSymbolicLink(inside.resolve("link"), secret);
    try (TestDatabase fenced = TestDatabase.open("dialect=souffle;files=" + inside);
        TestDatabase closed = TestDatabase.open("dialect=souffle")) {
      for (String path : List.of("../secret", "link", secret.toString())) {
        for (String use :
            List.of(
                ".input p(filename=\"%s\")",
                ".output p(filename=\"%s\")", "\n#include \"%s\"\n", ".include \"%s\"")) {
          fenced.refuses(".decl p(x:number) " + use.formatted(path), "42501", "files");
        }
      }
      closed.refuses(".decl p(x:number) .input p(filename=\"" + secret + "\")", "42", "files");
    }
    assertThat(secret).hasContent("1\n");
  }

  @Test
  void storedRulesAreViews() throws SQLException {
    try (TestDatabase database = TestDatabase.open("").run(EDGES)) {
      database.run("CREATE RULES graph DIALECT souffle AS $$" + PATHS + "$$");
      assertThat(database.rows("SELECT dst FROM path WHERE src = 1")).containsExactly("2", "3");
      assertThat(database.rows(".decl path(a:number, b:number) .input path .printsize path"))
          .containsExactly("3");
    }
  }

  @ParameterizedTest
  @CsvSource({"32,-2147483648", "64,2147483648"})
  void numbersWrapAtTheWordSize(int bits, String sum) throws SQLException {
    try (TestDatabase database = TestDatabase.open("wordSize=" + bits)) {
      assertThat(database.rows(".decl n(x:number) n(2147483647 + 1). .output n"))
          .containsExactly(sum);
    }
  }

  @Test
  void functorsAreJavaFunctions() throws SQLException {
    String program =
        ".functor twice(s:symbol):symbol .decl p(s:symbol) p(@twice(\"ab\")). .output p";
    try (TestDatabase database = TestDatabase.open("")) {
      database.refuses(program, "42883", "@twice");
      database
          .connection()
          .unwrap(DatalogConnection.class)
          .register(RuleFunction.of("twice", String.class, String.class, text -> text + text));
      assertThat(database.rows(program)).containsExactly("abab");
    }
  }

  @Test
  void ordNumbersEachSymbolOnce() throws SQLException {
    try (TestDatabase database = TestDatabase.open("")) {
      assertThat(
              database.rows(
                  """
          .decl s(x:symbol) s("pear"). s("apple"). s(cat("pe", "ar")).
          .decl before(x:symbol, y:symbol) .output before
          before(x, y) :- s(x), s(y), ord(x) < ord(y).
          """))
          .containsExactly("pear|apple");
    }
  }

  @Test
  void choiceKeepsOneRowForEachKey() throws SQLException {
    try (TestDatabase database = TestDatabase.open("")) {
      List<String> pairs =
          database.rows(
              """
          .decl pair(a:number, b:number) choice-domain a, b .output pair
          pair(range(0, 5), range(10, 13)).
          """);
      assertThat(pairs.stream().flatMap(pair -> Stream.of(pair.split("\\|"))))
          .hasSize(6)
          .doesNotHaveDuplicates();
    }
  }

  @Test
  void theIterationCounterIsZeroOutsideRecursion() throws SQLException {
    try (TestDatabase database = TestDatabase.open("")) {
      assertThat(
              database.rows(
                  ".decl e, r(n:unsigned) e(5). r(recursive_iteration_cnt()) :- e(_). .output r"))
          .containsExactly("0");
    }
  }

  @Test
  void subsumptionCannotNegateWhatItsRelationDerives() throws SQLException {
    try (TestDatabase database = TestDatabase.open("")) {
      database.refuses(
          ".decl r, d(n:number) r(1). d(n) :- r(n). r(a) <= r(b) :- a < b, !d(b). .output r",
          "42",
          "depends on itself");
    }
  }

  /** A chain of 400 members has 160,000 pairs, far more than maxFacts allows. */
  @ParameterizedTest
  @ValueSource(strings = {"memory", "database"})
  void readsAnEquivalenceRelationWithoutMakingItsPairs(String engine) throws SQLException {
    String program =
        """
        .decl link(a:number, b:number) .input link
        .decl same(a:number, b:number) eqrel
        same(a, b) :- link(a, b).
        .decl ask(a:number, b:number)
        ask(400, 1). ask(1, 1001). ask(1001, 1001). ask(5000, 5000).
        .decl yes(a:number, b:number)
        yes(a, b) :- ask(a, b), same(a, b).
        .decl no(a:number, b:number)
        no(a, b) :- ask(a, b), !same(a, b).
        .decl peers(a:number, n:number)
        peers(a, n) :- ask(a, _), same(a, _), n = count : same(a, _).
        .output yes, no, peers
        .decl none(a:symbol, b:symbol) eqrel
        .printsize same, none
        """;
    try (TestDatabase database =
        TestDatabase.open("maxFacts=5000;engine=" + engine)
            .run(
                "CREATE TABLE link (a INT, b INT) AS SELECT x, x + 1 FROM SYSTEM_RANGE(1, 399)",
                "INSERT INTO link VALUES (1001, 1000)")) {
      assertThat(transcript(database, program).lines())
          .containsExactlyInAnyOrderElementsOf(
              """
              yes: a|b
              400|1
              1001|1001

              no: a|b
              1|1001
              5000|5000

              peers: a|n
              1|400
              400|400
              1001|2

              same: size
              160004

              none: size
              0
              """
                  .lines()
                  .toList());
    }
  }

  @Test
  void saysInPlainWordsWhyAFileCannotBeUsed() throws Exception {
    Files.write(folder.resolve("edge.facts"), new byte[] {0x1F, (byte) 0x8B, 8, 0});
    try (TestDatabase database = TestDatabase.open("files=" + folder)) {
      assertThat(transcript(database, PATHS + ".output path"))
          .contains("edge.facts as text: the compressed data is cut short");
    }
  }
}
