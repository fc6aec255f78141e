package org.hornbridge.reliability;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;

/**
 * The process that {@link CrashCheck} kills. It runs numbered write steps, and prints each number
 * once its commit has returned. A step replaces all that the previous step of its kind wrote.
 */
public final class CrashingWriter {
  /** The kinds of step, which run in rotation. */
  enum Kind {
    FACTS(
        30,
        "+facts(#, N, 0) :- number(N), N <= 30. -facts(S, N, _) :- facts(S, N, _).",
        "SELECT step FROM facts"),
    TRANSACTION(
        2,
        "BEGIN; DELETE FROM ledger; INSERT INTO ledger VALUES (#, 1); +ledger(#, 2).; COMMIT",
        "SELECT step FROM ledger"),
    RULES(
        2,
        "CREATE OR REPLACE RULES marks AS $$ mark(step: #). mark_#(step: #). invariant whole :- ledger(S, 1), not ledger(S, 2). $$",
        "SELECT step FROM mark UNION ALL SELECT CAST(SUBSTRING(name, 6) AS INT) FROM hornbridge.stored_views WHERE name <> 'MARK'"),
    CHAIN(
        3,
        "{?[step] <- [[#]] :replace port {step: Int}} {?[step] <- [[#]] :replace starboard {step: Int}} {?[k, step] <- [[0, #]] :put voyage {k => step}}",
        "SELECT step FROM port UNION ALL SELECT step FROM starboard UNION ALL SELECT step FROM voyage"),
    DATABASE_ENGINE(
        66,
        "p(A, A + 1) :- number(A), A < 12. p(A, C) :- p(A, B), p(B, C). +closure(#, A, B) :- p(A, B). -closure(S, A, B) :- closure(S, A, B).",
        "SELECT step FROM closure"),
    /** More than H2 keeps in memory, so that it reaches the file before it commits. */
    BULK(
        400,
        "+bulk(#, N, repeat(x, 15000)) :- number(N). -bulk(S, N, _) :- bulk(S, N, _).",
        "SELECT step FROM bulk");

    final int rows;
    final String write;

    /** A query that returns the step's number once for each row that the step wrote. */
    final String read;

    Kind(int rows, String write, String read) {
      this.rows = rows;
      this.write = write;
      this.read = read;
    }

    static Kind of(int step) {
      return values()[step % values().length];
    }
  }

  static final String TABLES =
      """
      CREATE TABLE number (n INT) AS SELECT x FROM SYSTEM_RANGE(1, 400);
      CREATE TABLE facts (step INT, n INT, m INT, PRIMARY KEY (step, n));
      CREATE TABLE ledger (step INT, side INT);
      CREATE TABLE voyage (k INT PRIMARY KEY, step INT);
      CREATE TABLE closure (step INT, a INT, b INT);
      CREATE TABLE bulk (step INT, n INT, filler VARCHAR, PRIMARY KEY (step, n))""";

  private CrashingWriter() {}

  /** The arguments are the URL, and the number of the first step. */
  public static void main(String[] arguments) throws SQLException {
    try (Connection memory = DriverManager.getConnection(arguments[0]);
        Connection database = DriverManager.getConnection(arguments[0] + ";engine=database")) {
      for (int step = Integer.parseInt(arguments[1]); ; step++) {
        try (Statement statement =
            (Kind.of(step) == Kind.DATABASE_ENGINE ? database : memory).createStatement()) {
          statement.execute(Kind.of(step).write.replace("#", String.valueOf(step)));
        }
        System.out.println(step);
      }
    }
  }
}
