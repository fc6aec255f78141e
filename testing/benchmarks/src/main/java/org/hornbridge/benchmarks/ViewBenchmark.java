package org.hornbridge.benchmarks;

import java.io.IOException;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Random;

/** Measures SQL joins with a rule view, against reading the same rows without the join. */
final class ViewBenchmark {
  private static final int PEOPLE = 200_000;
  private static final int QUESTIONS = 10_000;

  private ViewBenchmark() {}

  static void run() throws SQLException, IOException, InterruptedException {
    try (Connection connection =
            DriverManager.getConnection("jdbc:datalog:h2:mem:views;cache=off");
        Statement statement = connection.createStatement()) {
      statement.execute(
          "CREATE TABLE person (id INT PRIMARY KEY, mail VARCHAR UNIQUE, boss INT) AS SELECT x, 'u' || x, NULLIF(x / 3, 0) FROM SYSTEM_RANGE(1, "
              + PEOPLE
              + ")");
      statement.execute(
          "CREATE RULES org AS $$ above(Id, Boss) :- person(Id, _, Boss), Boss is not null. above(Id, Top) :- above(Id, Boss), person(Boss, _, Top), Top is not null. $$");
      MarkdownTable.start("job", "without a join, ms", "through a join, ms", "times as long");
      compare(
          QUESTIONS + " point questions",
          () -> askMany(connection, "?- person(_Id, ?, _), above(_Id, Boss)."),
          () ->
              askMany(
                  connection,
                  "SELECT a.boss FROM above a JOIN person p ON p.id = a.id WHERE p.mail = ?"));
      compare(
          "the whole view, against fetching it",
          () -> {
            sum(statement.executeQuery("SELECT id, boss FROM person"));
            return sum(statement.executeQuery("SELECT boss, id FROM above"));
          },
          () ->
              Timing.number(
                  connection, "SELECT SUM(a.boss) FROM above a JOIN person p ON p.id = a.id"));
      compare(
          "the whole view, against summing it",
          () -> {
            Timing.number(connection, "SELECT MAX(boss) FROM person");
            return Timing.number(connection, "SELECT SUM(boss) FROM above");
          },
          () ->
              Timing.number(
                  connection, "SELECT SUM(a.boss) FROM above a JOIN person p ON p.id = a.id"));
    }
  }

  private static void compare(String job, Timing.Job plain, Timing.Job joined)
      throws SQLException, IOException, InterruptedException {
    List<Timing> times = Timing.inTurns(List.of(plain, joined));
    MarkdownTable.row(
        job,
        1000 * times.get(0).seconds(),
        1000 * times.get(1).seconds(),
        times.get(0).speedUpOver(times.get(1)));
  }

  private static long askMany(Connection connection, String text) throws SQLException {
    try (PreparedStatement ask = connection.prepareStatement(text)) {
      long sum = 0;
      for (int id : new Random(1).ints(QUESTIONS, 1, PEOPLE + 1).toArray()) {
        ask.setString(1, "u" + id);
        sum += sum(ask.executeQuery());
      }
      return sum;
    }
  }

  /** Reads every value, and adds up the first column. */
  private static long sum(ResultSet rows) throws SQLException {
    try (rows) {
      int width = rows.getMetaData().getColumnCount();
      long sum = 0;
      while (rows.next()) {
        sum += rows.getInt(1);
        for (int column = 2; column <= width; column++) {
          rows.getObject(column);
        }
      }
      return sum;
    }
  }
}
