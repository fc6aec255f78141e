package org.hornbridge.reliability;

import com.google.common.base.Ascii;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;

/**
 * Runs programs that exceed a limit. Each must be refused with an error that names the limit, and
 * must leave its connection working.
 */
public final class LimitCheck {
  static final String HEAP = "-Xmx256m";

  private static final int DEEP = 100_000;
  private static final String DECLARED = ".decl p(x: number) .decl q(x: number) .output p\n";

  private record Overload(String name, String said, Supplier<String> program) {}

  private static final List<Overload> ALL =
      List.of(
          new Overload("program text", "characters", () -> "?- p.".concat(" ".repeat(1 << 26))),
          new Overload(
              "rules that fill the heap",
              "heap",
              () -> LargeProgram.each(600_000, "p@(X) :- p#(X).\n") + "p0(1). p1(X)?"),
          new Overload(
              "tokens that fill the heap", "heap", () -> DECLARED + "p(1).\n".repeat(3_000_000)),
          new Overload(
              "one statement that fills the heap",
              "heap",
              () -> "?[x] <- [" + "[1], ".repeat(4_000_000) + "]"),
          new Overload(
              "atoms of a body",
              "atoms",
              () -> "e(1, 1). ?- " + LargeProgram.each(DEEP / 10, "e(_X#, _X@), ") + "e(A, _)."),
          new Overload("brackets", "levels deep", () -> "?- X = " + nested("(", "1", ")") + "."),
          new Overload(
              "a chain of operators", "levels deep", () -> "?- X = 1" + " + 1".repeat(DEEP) + "."),
          new Overload("negations", "levels deep", () -> "?- " + "not ".repeat(DEEP) + "1 = 1."),
          new Overload(
              "brackets, Soufflé",
              "levels deep",
              () -> DECLARED + "p(1) :- " + nested("(", "q(1)", ")") + "."),
          new Overload(
              "operators, Soufflé",
              "levels deep",
              () -> DECLARED + "p(1" + " + 1".repeat(DEEP) + ")."),
          new Overload(
              "brackets, CozoScript",
              "levels deep",
              () -> "?[x] := x = 1, " + nested("(", "x > 0", ")")),
          new Overload(
              "operators, CozoScript", "levels deep", () -> "?[x] := x = 1" + " + 1".repeat(DEEP)),
          new Overload(
              "brackets, Racket",
              "levels deep",
              () -> "#lang datalog/sexp\n" + nested("(", "a", ")")),
          new Overload(
              "brackets, .dh",
              "levels deep",
              () -> "relation p(x: int)\nrule p(x) :- x = " + nested("(", "1", ")") + "."),
          new Overload(
              "operators, .dh",
              "levels deep",
              () -> "relation p(x: int)\nrule p(x) :- x = 1" + " + 1".repeat(DEEP) + "."),
          new Overload(
              "brackets, Fluree",
              "deep",
              () -> "{\"select\": [\"?x\"], \"where\": " + nested("{\"p\": ", "\"?x\"", "}") + "}"),
          new Overload(
              "brackets, SQL on rules",
              "deep",
              () -> "SELECT " + nested("(", "x", ")") + " FROM TABLE(DATALOG($$ ?- X = 1. $$))"),
          new Overload(
              "macros",
              "tokens",
              () ->
                  "#define M0 1 +\n"
                      + LargeProgram.each(60, "!define M@ M# M#\n").replace("!", "#")
                      + DECLARED
                      + "p(M60 1)."),
          new Overload(
              "components",
              "component",
              () ->
                  ".comp C0 { .decl p(x: number) }\n"
                      + LargeProgram.each(60, ".comp C@ { .init a = C# .init b = C# }\n")
                      + ".init top = C60"),
          new Overload(
              "inlining",
              "multiply out",
              () ->
                  DECLARED
                      + ".decl i0(x: number) inline i0(x) :- x > 0.\n"
                      + LargeProgram.each(
                          60, ".decl i@(x: number) inline i@(x) :- i#(x), i#(x + 1).\n")
                      + "p(x) :- q(x), i60(x)."),
          new Overload(
              "disjunctions of a rule",
              "multiply out",
              () -> "a(1). ?- " + LargeProgram.each(60, "(a(X@) ; a(X@)), ") + "a(1)."),
          new Overload(
              "disjunctions of a program",
              "multiply out",
              () ->
                  "a(1). "
                      + ("p(X1) :- " + LargeProgram.each(12, "(a(X@) ; a(X@)), ") + "a(1). ")
                          .repeat(1000)
                      + "p(X)?"),
          new Overload(
              "disjunctions, Soufflé",
              "multiply out",
              () ->
                  DECLARED + ("p(x) :- " + "(q(x) ; q(x)), ".repeat(12) + "q(1).\n").repeat(1000)),
          new Overload(
              "disjunctions, CozoScript",
              "multiply out",
              () ->
                  "a[x] <- [[1]]\n"
                      + ("?[x] := " + "(a[x] or a[x]), ".repeat(12) + "a[1]\n").repeat(1000)),
          new Overload("text that doubles", "length", () -> "t(x). t(T || T) :- t(T). t(T)?"),
          new Overload(
              "a list that doubles",
              "",
              () -> "l[x] := x = [1]\nl[y] := l[x], y = concat(x, x)\n?[x] := l[x]"),
          new Overload("a number that squares", "digits", () -> "n(2.0). n(N * N) :- n(N). n(N)?"),
          new Overload(
              "a number that squares, Racket",
              "",
              () -> "#lang datalog\n(racket/base).\nn(2).\nn(M) :- n(N), M :- *(N, N).\nn(X)?"),
          new Overload(
              "rows that fill the heap",
              "heap",
              () -> "n(0, a). n(N + 1, repeat(x, 200) || N) :- n(N, _). ?- n(N, T)."));

  private LimitCheck() {}

  private static String nested(String open, String inside, String close) {
    return open.repeat(DEEP) + inside + close.repeat(DEEP);
  }

  /** Prints a line for each program, and fails if any is not refused as it should be. */
  public static void main(String[] arguments) throws SQLException {
    int failures = 0;
    try (Connection connection = DriverManager.getConnection("jdbc:datalog:;timeout=20");
        Statement statement = connection.createStatement()) {
      statement.execute("+kept(1).");
      for (Overload limitCase : ALL) {
        String program = limitCase.program.get();
        long start = System.nanoTime();
        String answer = answer(statement, program);
        boolean refused = answer.matches("(54...|22003) .*") && answer.contains(limitCase.said);
        System.out.printf(
            Locale.ROOT,
            "%s%s, %.1f s: %s%n",
            refused ? "" : "WRONG: ",
            limitCase.name,
            (System.nanoTime() - start) / 1e9,
            answer);
        failures += refused && statement.executeQuery("?- kept(N).").next() ? 0 : 1;
      }
    }
    System.exit(failures);
  }

  private static String answer(Statement statement, String program) {
    try {
      statement.execute(program);
      return "it ran";
    } catch (SQLException e) {
      return e.getSQLState()
          + " "
          + Ascii.truncate(
              String.valueOf(e.getMessage()).lines().findFirst().orElse(""), 140, "...");
    }
  }
}
