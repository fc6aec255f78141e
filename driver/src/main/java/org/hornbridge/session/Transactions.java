package org.hornbridge.session;

import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import org.hornbridge.backend.Backend;
import org.hornbridge.budget.Budget;
import org.jspecify.annotations.Nullable;

/** Makes work atomic, and lets no transaction commit that breaks a stored invariant. */
public final class Transactions {
  private final Session session;
  private final Invariants invariants;
  private int depth;

  /**
   * What becomes of work that succeeds. Inside the user's transaction, kept work waits for that to
   * commit.
   */
  public enum Ending {
    /** It is kept if the invariants hold. */
    CHECK,
    /** It is kept, since it cannot break one. */
    KEEP,
    UNDO
  }

  Transactions(Session session) {
    this.session = session;
    this.invariants = new Invariants(session);
  }

  /** Whether a commit has invariants to check. It is quick where none was ever stored. */
  public boolean areGuarded() throws SQLException {
    return session.ruleStore().hasInvariants();
  }

  /** Does work so that all of it happens or none. */
  public <T> T run(Session.Work<T> work, Ending ending) throws SQLException {
    Connection connection = session.backend().connection();
    // Savepoints are made in SQL, since JDBC's refuse a transaction that SQL began.
    String start = session.backend().inTransaction() ? "SAVEPOINT hornbridge_" + depth : null;
    if (start == null) {
      connection.setAutoCommit(false);
    } else {
      execute(start);
    }
    depth++;
    boolean done = false;
    try {
      T result = work.run();
      if (ending == Ending.UNDO) {
        return result;
      }
      if (start != null) {
        execute("RELEASE " + start);
      } else {
        if (ending == Ending.CHECK) {
          beforeCommit();
        }
        connection.commit();
      }
      done = true;
      return result;
    } finally {
      depth--;
      finish(connection, start, done);
    }
  }

  /**
   * Checks the invariants if the open transaction has written. If they cannot be shown to hold, it
   * is rolled back.
   */
  public void beforeCommit() throws SQLException {
    Backend backend = session.backend();
    if (!backend.inTransaction() || !backend.hasWritten() || !areGuarded()) {
      return;
    }
    boolean hold = false;
    try (Budget budget = new Budget(session.options().limits());
        RunningStatements.Running listed = RunningStatements.start(session, budget)) {
      hold =
          session.perform(
              listed.budget(),
              () -> {
                invariants.check(budget);
                return true;
              });
    } finally {
      if (!hold && !backend.connection().isClosed()) {
        execute("ROLLBACK");
      }
    }
  }

  private void execute(String text) throws SQLException {
    try (Statement statement = session.backend().connection().createStatement()) {
      statement.execute(text);
    }
  }

  private void finish(Connection connection, @Nullable String start, boolean done)
      throws SQLException {
    if (connection.isClosed()) {
      return;
    }
    if (start == null) {
      if (!done) {
        connection.rollback();
      }
      connection.setAutoCommit(true);
    } else if (!done) {
      try {
        execute("ROLLBACK TO " + start);
      } catch (SQLException e) {
        // A deadlock has ended the whole transaction, and its error is the one to report.
      }
    }
  }
}
