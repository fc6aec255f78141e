package org.hornbridge.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.ImmutableMap;
import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/**
 * Runs a small program of each dialect, so that the launcher can archive the classes that they
 * load.
 */
final class TrainingRun {
  private static final Map<String, String> PROGRAMS =
      ImmutableMap.of(
          "tables.sql",
              "CREATE TABLE t(a INT PRIMARY KEY, b VARCHAR); INSERT INTO t VALUES (1, 'b'); ?- t(1, B).; SELECT * FROM t;",
          "standard.dl",
              """
          +e(1, 2). p(A, B) :- e(A, B), not e(B, _). p(A, C) :- p(A, B), p(B, C).
          n(A, count(B)) :- p(A, B), A + 1 > 0. ?- n(A, N) order by N.
          """,
          "souffle.dl",
              """
          #define LIMIT 600
          .type Name <: symbol
          .type Pair = [a: number, b: Name]
          .comp Graph<T> { .decl edge(a: T, b: T) }
          .init g = Graph<number>
          .decl name(a: number, b: Name)
          .input name
          .decl path(a: number, b: number, c: number)
          .decl size(n: number, p: Pair)
          g.edge(a, a / 2) :- a = range(0, LIMIT).
          path(a, b, 0) :- g.edge(a, b), (a != b; name(a, _)).
          path(a, c, 1) :- path(a, b, _), g.edge(b, c), g.edge(d, _), d <= c, d > c - 1, !name(c, "b").
          size(n, [m, cat(b, "c")]) :- name(_, b), n = count : path(_, _, 1), m = min a : path(a, _, 0).
          .output size, path
          .printsize path
          """,
          "cozo.cozo",
              "e[a, b] <- [[1, 2]]\np[a, b] := e[a, b]\np[a, c] := p[a, b], e[b, c]\n?[a, count(b)] := p[a, b]",
          "racket.rkt", "#lang datalog\nf(a, b). q(A, B) :- f(A, B). q(a, B)?");

  private TrainingRun() {}

  public static void main(String[] arguments) throws IOException {
    CalcitePreloader.start();
    System.err.print(run());
  }

  /** Returns the error messages. */
  static String run() throws IOException {
    ByteArrayOutputStream messages = new ByteArrayOutputStream();
    Path folder = Files.createTempDirectory("hornbridge");
    try {
      Files.writeString(folder.resolve("name.facts"), "1\ta\n");
      for (Map.Entry<String, String> program : PROGRAMS.entrySet()) {
        Path file = Files.writeString(folder.resolve(program.getKey()), program.getValue());
        Main.run(
            OutputStream.nullOutputStream(),
            messages,
            "run",
            "-F",
            folder.toString(),
            "-D",
            folder.toString(),
            file.toString());
      }
    } finally {
      MoreFiles.deleteRecursively(folder, RecursiveDeleteOption.ALLOW_INSECURE);
    }
    return messages.toString(UTF_8);
  }
}
