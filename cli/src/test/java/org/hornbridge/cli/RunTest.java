package org.hornbridge.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RunTest {
  @TempDir Path folder;

  private Path file(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }

  @Test
  void printsAlignedTables() throws IOException {
    Console run =
        Console.run(
            "run",
            file(
                "a.dl", "n(ten, 10). n(one, 1). n(none, null). ?- n(Word, Number) order by Word."));
    assertThat(run)
        .isEqualTo(
            new Console(
                0,
                """
        Word | Number
        -----+-------
        none |   NULL
        one  |      1
        ten  |     10
        (3 rows)
        """,
                ""));
  }

  @Test
  void printsOneJsonLineForEachResult() throws IOException {
    Path program =
        file(
            "a.dl",
            "?- A = 2, B = 2e0, C = [\"x\\\"\", null], D = date \"2026-01-31\", E = 1.50. ?- 1 > 2.");
    assertThat(Console.run("run", "--format", "json", program).out())
        .isEqualTo(
            """
        {"name":"","headers":["A","B","C","D","E"],"rows":[[2,2.0,["x\\"",null],"2026-01-31",1.50]]}
        {"name":"","headers":["holds"],"rows":[[false]]}
        """);
  }

  @Test
  void keepsTextFromBecomingAFormula() throws IOException {
    Path program = file("a.dl", "?- A = \"=1+1\", B = -5, C = \"\", D = null, E = \"a,b\".");
    assertThat(Console.run("run", "--format", "csv", program).out())
        .isEqualTo("A,B,C,D,E\n'=1+1,-5,\"\",,\"a,b\"\n");
    assertThat(Console.run("run", "--format", "tsv", "--raw", program).out())
        .endsWith("\n=1+1\t-5\t\"\"\t\ta,b\n");
  }

  @Test
  void scriptsMixSqlAndDatalog() throws IOException {
    Path script =
        file(
            "a.sql",
            """
        CREATE TABLE t (x VARCHAR); -- a comment; with a semicolon
        INSERT INTO t VALUES ('a;b');
        p(X) :- (t(X) ; X = "it's"). ?- p(X) order by X;
        SELECT COUNT(*) AS n FROM t
        """);
    assertThat(Console.run("run", "--format", "csv", script).out())
        .isEqualTo("X\na;b\nit's\n\nN\n1\n");
  }

  @Test
  void errorsNameTheFileAndItsLine() throws IOException {
    Console datalog = Console.run("run", file("a.sql", "SELECT 1;\n\n  ?- nothing(X).;"));
    assertThat(datalog.status()).isEqualTo(1);
    assertThat(datalog.err())
        .contains("a.sql, line 3, column 6: no rule, table or view is named nothing");
    assertThat(Console.run("run", file("b.sql", "SELECT 1;\nSELEC 2")).err())
        .contains("b.sql, line 2");
  }

  @Test
  void usageErrorsRunNothing() throws IOException {
    Path program = file("a.dl", "?- X = 1.");
    for (Console run :
        List.of(
            Console.run(),
            Console.run("run"),
            Console.run("run", program, folder.resolve("missing.dl")),
            Console.run("run", "--dialect", "cobol", program),
            Console.run("run", "--db", "jdbc:h2:mem:", program),
            Console.run("run", "--format", "xml", program))) {
      assertThat(run.status()).as(run.err()).isEqualTo(2);
      assertThat(run.out()).isEmpty();
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"UTF-8", "UTF-16", "UTF-16LE", "UTF-16BE", "x-UTF-16LE-BOM", "windows-1252"})
  void readsProgramsInAnyCommonEncoding(String encoding) throws IOException {
    Path program =
        Files.write(folder.resolve("a.dl"), "% note\r\n?- X = \"café €\".\r\n".getBytes(encoding));
    assertThat(Console.run("run", "--format", "csv", program).out()).isEqualTo("X\ncafé €\n");
  }

  @Test
  void drawsAProofAsATreeOrForGraphviz() throws IOException {
    Path program =
        file(
            "why.dl",
            """
      +edge("a\\"b", c). +edge(c, d).
      """);
    Path why =
        file(
            "why.sql",
            """
      EXPLAIN WHY
      hop(A, C) :- edge(A, B), edge(B, C), not edge(C, _).
      ?- hop(_, d).
      """);
    assertThat(Console.run("run", program, why).out())
        .contains(
            """
      hop("a\\"b", "d")   [line 2: hop(A, C) :- edge(A, B), edge(B, C), not edge(C, _).]
      ├─ edge("a\\"b", "c")
      ├─ edge("c", "d")
      └─ not edge(column1: "d")
      """);
    assertThat(Console.run("run", "--format", "dot", program, why).out())
        .contains("digraph", "edge(\\\"a\\\\\\\"b\\\", \\\"c\\\")", " -> ");
  }
}
