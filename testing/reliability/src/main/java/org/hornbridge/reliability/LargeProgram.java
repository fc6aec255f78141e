package org.hornbridge.reliability;

import static java.util.stream.Collectors.joining;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;

/**
 * A generator of large programs of one kind. Each program returns one number, and {@code answer}
 * computes the expected value from the size.
 */
record LargeProgram(String name, int size, IntFunction<String> program, IntToLongFunction answer) {
  static final List<LargeProgram> ALL =
      List.of(
          new LargeProgram(
              "rules of one relation",
              10_000,
              n ->
                  "e(1, 2). e(2, 3). "
                      + each(n, "p(A + @) :- e(A, B), B < 3. ")
                      + "c(count(*)) :- p(_). c(N)?",
              n -> n),
          new LargeProgram(
              "rules in one recursion",
              10_000,
              n ->
                  "p0(0). "
                      + each(n, "p@(X + 1) :- p#(X). ")
                      + "p0(X) :- p"
                      + n
                      + "(X), X < 0. p"
                      + n
                      + "(N)?",
              n -> n),
          new LargeProgram(
              "rules in a chain, with demand",
              10_000,
              n ->
                  "e(1, 2). e(2, 1). p0(A, B) :- e(A, B). "
                      + each(n, "p@(A, C) :- p#(A, B), e(B, C). ")
                      + "p"
                      + n
                      + "(1, N)?",
              n -> 2 - n % 2),
          new LargeProgram(
              "rules that read a table",
              10_000,
              n -> "+t(1). p0(0). " + each(n, "p@(X + Y) :- p#(X), t(Y). ") + "p" + n + "(N)?",
              n -> n),
          new LargeProgram(
              "strata",
              1000,
              n -> "d(1). d(2). p0(1). " + each(n, "p@(X) :- d(X), not p#(X). ") + "p" + n + "(N)?",
              n -> 1 + n % 2),
          new LargeProgram(
              "atoms in a body",
              50,
              n ->
                  ring(97)
                      + "p(X0, X"
                      + n
                      + ") :- "
                      + each(n, "e(X#, X@), ")
                      + "X0 >= 0. c(sum(B)) :- p(_, B). c(N)?",
              n -> 97 * 48),
          new LargeProgram(
              "atoms in a recursive body",
              50,
              n ->
                  ring(97)
                      + "p(A, B) :- e(A, B). p(X0, X"
                      + n
                      + ") :- "
                      + each(n, "p(X#, X@), ")
                      + "X0 < 0. c(count(*)) :- p(_, _). c(N)?",
              n -> 97),
          new LargeProgram(
              "columns",
              200,
              n ->
                  "w("
                      + each(n, "@, ")
                      + "0). w("
                      + each(n, "X@, ")
                      + "K + 1) :- w("
                      + each(n, "X@, ")
                      + "K), K < 2000. c(sum(X"
                      + n
                      + ")) :- w("
                      + each(n - 1, "_, ")
                      + "X"
                      + n
                      + ", _). c(N)?",
              n -> 2001L * n),
          new LargeProgram(
              "inline facts",
              1_000_000,
              n -> each(n, "e(#, @).\n") + "c(sum(B)) :- e(_, B). c(N)?",
              n -> n * (n + 1L) / 2),
          new LargeProgram(
              "facts written with +",
              1_000_000,
              n -> each(n, "+e(#, @).\n") + "c(sum(B)) :- e(_, B). c(N)?",
              n -> n * (n + 1L) / 2),
          new LargeProgram(
              "inline facts, Soufflé",
              1_000_000,
              n -> ".decl e(a: number, b: number)\n" + each(n, "e(#, @).\n") + ".printsize e",
              n -> n),
          new LargeProgram(
              "inline facts, CozoScript",
              1_000_000,
              n -> "e[a, b] <- [" + each(n, "[#, @], ") + "]\n?[count(a)] := e[a, b]",
              n -> n),
          new LargeProgram(
              "rules, Soufflé",
              10_000,
              n ->
                  ".decl p0(x: number) p0(0).\n"
                      + each(n, ".decl p@(x: number) p@(x + 1) :- p#(x).\n")
                      + ".output p"
                      + n,
              n -> n),
          new LargeProgram(
              "rules, CozoScript",
              10_000,
              n ->
                  "p0[x] <- [[0]]\n"
                      + each(n, "p@[y] := p#[x], y = x + 1\n")
                      + "?[x] := p"
                      + n
                      + "[x]",
              n -> n),
          new LargeProgram(
              "rules, Racket",
              10_000,
              n -> "#lang datalog\np0(7).\n" + each(n, "p@(X) :- p#(X).\n") + "p" + n + "(N)?",
              n -> 7),
          new LargeProgram(
              "rules, .dh",
              10_000,
              n ->
                  "relation p0(x: int)\nrule p0(7).\n"
                      + each(n - 1, "relation p@(x: int)\nrule p@(x) :- p#(x).\n"),
              n -> 7));

  /**
   * Repeats a template for each number from 1, replacing @ with the number and # with the number
   * before it.
   */
  static String each(int count, String template) {
    return IntStream.rangeClosed(1, count)
        .mapToObj(i -> template.replace("@", String.valueOf(i)).replace("#", String.valueOf(i - 1)))
        .collect(joining());
  }

  private static String ring(int nodes) {
    return each(nodes - 1, "e(#, @). ") + "e(" + (nodes - 1) + ", 0). ";
  }

  /** Runs the program of some size, checks its answer, and gives the seconds that it took. */
  double run(int at) throws SQLException {
    String text = program.apply(at);
    long start = System.nanoTime();
    try (Connection connection = DriverManager.getConnection("jdbc:datalog:;timeout=300");
        Statement statement = connection.createStatement();
        ResultSet row = statement.executeQuery(text)) {
      if (!row.next() || row.getLong(1) != answer.applyAsLong(at) || row.next()) {
        throw new IllegalStateException(name + " gave a wrong answer at size " + at);
      }
    }
    return (System.nanoTime() - start) / 1e9;
  }
}
