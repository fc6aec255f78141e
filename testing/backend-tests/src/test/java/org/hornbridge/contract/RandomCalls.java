package org.hornbridge.contract;

import com.google.common.collect.Lists;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.sql.Statement;
import java.util.List;
import java.util.Random;

/** Random SQL and JDBC calls for one connection, on the tables of {@link InvariantContract}. */
final class RandomCalls {
  private static final int[] LEVELS = {1, 2, 4, 8};

  private final Connection connection;
  private final Random random;
  private final InvariantContract backend;
  private Savepoint savepoint;

  interface Action {
    void run() throws SQLException;
  }

  record Call(String text, Action action) {}

  RandomCalls(Connection connection, Random random, InvariantContract backend) {
    this.connection = connection;
    this.random = random;
    this.backend = backend;
  }

  Call next() {
    int kind = random.nextInt(20);
    if (kind < 7) {
      return sql(write());
    } else if (kind < 10) {
      return sql(pick(backend.oddStatements(id(), balance())));
    } else if (kind < 13) {
      return sql(control());
    } else if (kind < 14) {
      return sql(write() + "; " + control() + "; " + write());
    } else if (kind < 15) {
      return pick(List.of(batch(), updatableRow()));
    }
    return jdbc();
  }

  void commit() throws SQLException {
    connection.commit();
  }

  private String write() {
    int id = id();
    int balance = balance();
    return pick(
        List.of(
            "INSERT INTO acct VALUES (" + id + ", " + balance + ")",
            "UPDATE acct SET bal = bal + " + (balance - 2) + " WHERE id = " + id,
            "DELETE FROM acct WHERE id = " + id + " OR bal < 0",
            "INSERT INTO parent VALUES (" + id + ")",
            "INSERT INTO parent SELECT p FROM child",
            "DELETE FROM parent WHERE id = " + id,
            "INSERT INTO child VALUES (" + id + ")",
            "INSERT INTO child SELECT i FROM rich",
            "DELETE FROM child WHERE p = " + id,
            "INSERT INTO other VALUES (" + id + ")",
            "/* /* */ */ UPDATE child SET p = " + id,
            "+child(" + id + ").",
            "-parent(" + id + ").",
            "?- sql($$" + backend.writingQuery(id, balance) + "$$, Id).",
            backend.writingQuery(id, balance)));
  }

  private String control() {
    return pick(
        List.of(
            "COMMIT",
            "COMMIT",
            "/* /* */ */ COMMIT WORK",
            "ROLLBACK",
            "BEGIN",
            "SAVEPOINT s",
            "ROLLBACK TO SAVEPOINT s",
            "SET AUTOCOMMIT TRUE",
            "SET AUTOCOMMIT FALSE",
            "SET TRANSACTION ISOLATION LEVEL SERIALIZABLE",
            "SET SESSION CHARACTERISTICS AS TRANSACTION ISOLATION LEVEL READ UNCOMMITTED",
            "SELECT * FROM acct, parent, child",
            "CREATE TABLE IF NOT EXISTS other (a INT)",
            "TRUNCATE TABLE other",
            "TRUNCATE TABLE parent",
            "ANALYZE",
            "CREATE OR REPLACE RULES more AS $$ some(A) :- other(A). $$"));
  }

  private Call jdbc() {
    boolean on = random.nextBoolean();
    int level = LEVELS[random.nextInt(LEVELS.length)];
    return pick(
        List.of(
            new Call("commit()", connection::commit),
            new Call("commit()", connection::commit),
            new Call("rollback()", connection::rollback),
            new Call("setAutoCommit(" + on + ")", () -> connection.setAutoCommit(on)),
            new Call("setAutoCommit(" + on + ")", () -> connection.setAutoCommit(on)),
            new Call(
                "setTransactionIsolation(" + level + ")",
                () -> connection.setTransactionIsolation(level)),
            new Call("setSavepoint()", () -> savepoint = connection.setSavepoint()),
            new Call(
                "rollback(savepoint)",
                () ->
                    connection.rollback(savepoint != null ? savepoint : connection.setSavepoint())),
            new Call(
                "getTables()",
                () -> connection.getMetaData().getTables(null, null, "%", null).close())));
  }

  private Call sql(String text) {
    int way = random.nextInt(4);
    return new Call(
        List.of("", "", "prepared ", "batch ").get(way) + text,
        () -> {
          try (Statement statement =
              way == 2 ? connection.prepareStatement(text) : connection.createStatement()) {
            if (way == 2) {
              ((PreparedStatement) statement).execute();
            } else if (way == 3) {
              statement.addBatch(text);
              statement.executeBatch();
            } else {
              statement.execute(text);
            }
          }
        });
  }

  private Call batch() {
    List<Integer> values = List.of(id(), balance(), id(), balance());
    return new Call(
        "prepared batch " + values,
        () -> {
          try (PreparedStatement insert =
              connection.prepareStatement("INSERT INTO acct VALUES (?, ?)")) {
            for (List<Integer> row : Lists.partition(values, 2)) {
              insert.setInt(1, row.get(0));
              insert.setInt(2, row.get(1));
              insert.addBatch();
            }
            insert.executeBatch();
          }
        });
  }

  private Call updatableRow() {
    int balance = balance();
    return new Call(
        "updateRow " + balance,
        () -> {
          try (Statement statement =
              connection.createStatement(ResultSet.TYPE_FORWARD_ONLY, ResultSet.CONCUR_UPDATABLE)) {
            ResultSet rows = statement.executeQuery("SELECT id, bal FROM acct");
            if (rows.next()) {
              rows.updateInt(2, balance);
              rows.updateRow();
            }
          }
        });
  }

  private int id() {
    return 1 + random.nextInt(6);
  }

  private int balance() {
    return random.nextInt(12) - 4;
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
