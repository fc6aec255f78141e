package org.hornbridge.session;

import static java.util.Objects.requireNonNull;

import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import org.hornbridge.backend.TransactionEffect;
import org.hornbridge.backend.TransactionMonitor;
import org.hornbridge.catalog.StoredTable;
import org.jspecify.annotations.Nullable;

/**
 * A connection's transactions. It makes work atomic, and passes each statement and each commit to
 * the guards of the stored invariants, where the backend can store any.
 */
public final class TransactionManager {
  private final Session session;
  private final @Nullable Guards guards;
  private int depth;

  private record Guards(
      TransactionMonitor monitor, CommitGuard commits, StatementCommitInterceptor statements) {}

  /**
   * What happens to work that succeeds. Inside the user's transaction, it is committed only with
   * that transaction.
   */
  public enum Completion {
    /** It is kept if the invariants hold. */
    COMMIT_CHECKED,
    /** It is kept, since it cannot break one. */
    COMMIT_UNCHECKED,
    ROLLBACK
  }

  TransactionManager(Session session) {
    this.session = session;
    TransactionMonitor monitor = session.backend().monitor();
    if (monitor == null) {
      this.guards = null;
    } else {
      CommitGuard commits = new CommitGuard(session, monitor);
      this.guards =
          new Guards(monitor, commits, new StatementCommitInterceptor(session, monitor, commits));
    }
  }

  /** Runs SQL that the backend carries out, so that whatever it commits is checked. */
  public <T> T runSql(String text, Session.Work<T> work) throws SQLException {
    return guards == null
        ? work.run()
        : withRuleSets(text, () -> guards.statements.run(text, work));
  }

  /** The same for the batch of a prepared statement. */
  public <T> T runBatch(String text, Session.Work<T> work) throws SQLException {
    return guards == null
        ? work.run()
        : withRuleSets(text, () -> guards.statements.runBatch(text, work));
  }

  private <T> T withRuleSets(String text, Session.Work<T> work) throws SQLException {
    SessionRuleViews views = session.ruleViews();
    return views == null ? work.run() : views.runSql(text, work);
  }

  /** Runs a plan, which may write through the SQL that it reads. */
  <T> T runPlan(boolean hasInvariants, List<StoredTable> tables, Session.Work<T> work)
      throws SQLException {
    return guards == null ? work.run() : guards.statements.runPlan(hasInvariants, tables, work);
  }

  /** Has the backend prepare SQL, without leaving anything to be committed. */
  public <T> T prepare(Session.Work<T> work) throws SQLException {
    try {
      return work.run();
    } finally {
      if (guards != null) {
        guards.monitor.afterPrepare();
      }
    }
  }

  /** Runs {@code guarded} if these texts need an invariant check, or else {@code unguarded}. */
  public <T> T ifGuarded(List<String> texts, Session.Work<T> unguarded, Session.Work<T> guarded)
      throws SQLException {
    return guards == null
        ? unguarded.run()
        : guards.statements.ifGuarded(texts, unguarded, guarded);
  }

  /** The statements of a text, as the backend would split it. */
  public List<String> split(String text) throws SQLException {
    return guards == null ? List.of(text) : guards.monitor.split(text);
  }

  /** Whether a statement is DDL that commits the open transaction before it runs. */
  boolean commitsFirst(String statement) throws SQLException {
    return guards != null
        && guards.monitor.classify(statement) instanceof TransactionEffect.AutoCommitting;
  }

  /** The effect of a statement that runs others, if it is one. */
  public TransactionEffect.@Nullable Indirect indirectEffect(String text) throws SQLException {
    return guards == null ? null : guards.statements.indirectEffect(text);
  }

  /** Does work in the open transaction, or else in one that is checked and committed after it. */
  public <T> T inTransaction(TransactionMonitor.Isolation isolation, Session.Work<T> work)
      throws SQLException {
    return guards == null ? work.run() : guards.statements.inTransaction(isolation, work);
  }

  /** Whether a check at the end of the open transaction would see all that is committed. */
  public boolean seesLatest() throws SQLException {
    return guards == null || guards.monitor.seesLatest();
  }

  /**
   * Makes a call that commits the open transaction. If the invariants cannot be shown to hold, the
   * transaction is rolled back instead.
   */
  public void commitWith(ConnectionCall call) throws SQLException {
    Connection connection = session.backend().connection();
    Session.Work<Boolean> work =
        () -> {
          call.run(connection);
          return true;
        };
    if (guards == null || connection.getAutoCommit()) {
      work.run();
    } else {
      guards.commits.commit(work);
    }
  }

  /** Commits the open transaction as DDL would before it runs. */
  public void commitImplicitly() throws SQLException {
    Guards present = requireNonNull(guards);
    present.commits.commit(
        () -> {
          present.monitor.commitImplicitly();
          return true;
        });
  }

  /** A call on the backend's connection. */
  public interface ConnectionCall {
    void run(Connection backend) throws SQLException;
  }

  /** Registers the renames and drops of tables that will follow the next commit. */
  public void setPendingChanges(PendingDropsAndRenames changes) {
    if (guards != null) {
      guards.commits.setPendingChanges(changes);
    }
  }

  /** The backend's own connection, guarded as far as the backend can. */
  public <T> T unwrap(Class<T> type, Connection outer) throws SQLException {
    return guards == null
        ? session.backend().connection().unwrap(type)
        : guards.monitor.unwrap(type, outer, guards.statements::beginIfNeeded);
  }

  /** Does work so that all of it happens or none. */
  public <T> T run(Session.Work<T> work, Completion completion) throws SQLException {
    Connection connection = session.backend().connection();
    // Savepoints are made in SQL, since JDBC's refuse a transaction that SQL began.
    String savepoint = session.backend().inTransaction() ? "SAVEPOINT hornbridge_" + depth : null;
    if (savepoint == null) {
      connection.setAutoCommit(false);
    } else {
      execute(savepoint);
    }
    depth++;
    boolean done = false;
    try {
      T result = work.run();
      if (completion == Completion.ROLLBACK) {
        return result;
      }
      if (savepoint != null) {
        execute("RELEASE " + savepoint);
      } else if (completion == Completion.COMMIT_CHECKED) {
        commitWith(Connection::commit);
      } else {
        connection.commit();
      }
      done = true;
      return result;
    } finally {
      depth--;
      finish(connection, savepoint, done);
    }
  }

  private void execute(String text) throws SQLException {
    try (Statement statement = session.backend().connection().createStatement()) {
      statement.execute(text);
    }
  }

  private void finish(Connection connection, @Nullable String savepoint, boolean done)
      throws SQLException {
    if (connection.isClosed()) {
      return;
    }
    if (savepoint == null) {
      if (!done) {
        connection.rollback();
      }
      connection.setAutoCommit(true);
    } else if (!done) {
      try {
        execute("ROLLBACK TO " + savepoint);
      } catch (SQLException e) {
        // A deadlock has ended the whole transaction, and its error is the one to report.
      }
    }
  }
}
