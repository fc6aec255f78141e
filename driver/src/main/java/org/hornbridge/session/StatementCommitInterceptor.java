package org.hornbridge.session;

import static java.util.stream.Collectors.joining;

import java.sql.BatchUpdateException;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import org.hornbridge.backend.RuleViewHost;
import org.hornbridge.backend.TableNameMatcher;
import org.hornbridge.backend.TransactionEffect;
import org.hornbridge.backend.TransactionEffect.Simple;
import org.hornbridge.backend.TransactionMonitor;
import org.hornbridge.backend.TransactionMonitor.InternalTransaction;
import org.hornbridge.backend.TransactionMonitor.Isolation;
import org.hornbridge.backend.TransactionMonitor.Scope;
import org.hornbridge.catalog.StoredTable;
import org.jspecify.annotations.Nullable;

/**
 * Runs statements so that whatever they commit goes through the {@link CommitGuard}. Until the
 * first invariant is stored, they run untouched, unless the transaction has changed a rule set.
 */
final class StatementCommitInterceptor {
  private final Session session;
  private final TransactionMonitor monitor;
  private final CommitGuard commits;

  StatementCommitInterceptor(Session session, TransactionMonitor monitor, CommitGuard commits) {
    this.session = session;
    this.monitor = monitor;
    this.commits = commits;
  }

  /** Runs SQL that the backend carries out. */
  <T> T run(String text, Session.Work<T> work) throws SQLException {
    return ifGuarded(List.of(text), work, () -> runGuarded(text, work, false));
  }

  /** The effect of a statement that runs others, if it is one. */
  TransactionEffect.@Nullable Indirect indirectEffect(String text) throws SQLException {

    List<String> statements = monitor.split(text);
    return statements.size() == 1
            && monitor.classify(statements.get(0)) instanceof TransactionEffect.Indirect effect
        ? effect
        : null;
  }

  /** Runs a prepared statement's batch, which is one transaction if it is not part of one. */
  <T> T runBatch(String text, Session.Work<T> work) throws SQLException {
    return ifGuarded(List.of(text), work, () -> runGuarded(text, work, true));
  }

  /** Runs {@code guarded} if these texts need an invariant check, or else {@code unguarded}. */
  <T> T ifGuarded(List<String> texts, Session.Work<T> unguarded, Session.Work<T> guarded)
      throws SQLException {
    boolean mayCommit = false;
    for (String text : texts) {
      mayCommit = mayCommit || monitor.mayCommit(text);
    }
    if (!mayCommit) {
      return unguarded.run();
    }
    monitor.beforeStatement();
    RuleViewHost host = session.backend().ruleViewHost();
    if (host != null && host.hasUncommittedRules()) {
      return guarded.run();
    }
    try (Scope unchecked = monitor.tryBeginUnchecked()) {
      if (unchecked != null && !session.ruleStore().hasInvariantTables()) {
        return unguarded.run();
      }
    }
    return guarded.run();
  }

  private <T> T runGuarded(String text, Session.Work<T> work, boolean isBatch) throws SQLException {
    TransactionEffect effect = effect(text);
    if (effect == Simple.CONTROL) {
      return work.run();
    }
    if (effect == Simple.COMMIT || effect == Simple.PREPARE_COMMIT) {
      return commits.commit(work, effect == Simple.PREPARE_COMMIT);
    }
    if (effect instanceof TransactionEffect.AutoCommitting ddl) {
      return commits.runDdl(text, ddl, work);
    }
    if (effect == Simple.TRANSACTIONAL) {
      Session.Work<T> confined = () -> commits.runGuarded(text, work);
      return session.backend().inTransaction()
          ? confined.run()
          : isBatch
              ? runBatchInOwnTransaction(confined)
              : runInOwnTransaction(text, work, confined);
    }
    commits.requireUnguarded(
        (effect instanceof TransactionEffect.Opaque opaque
                ? opaque.description()
                : "this statement, which was prepared before the first invariant was stored,")
            + " could commit before the invariants are checked",
        List.of(TableNameMatcher.ANY),
        "Run its statements one at a time.");
    return commits.commit(work);
  }

  /** Several statements are taken together only if none of them can end the transaction. */
  private TransactionEffect effect(String text) throws SQLException {
    List<String> statements = monitor.split(text);
    if (statements.size() == 1) {
      return monitor.classify(statements.get(0));
    }
    for (String statement : statements) {
      if (monitor.classify(statement) != Simple.TRANSACTIONAL) {
        return new TransactionEffect.Opaque("a prepared text of several statements");
      }
    }
    return Simple.TRANSACTIONAL;
  }

  /**
   * Runs a statement in a transaction of its own, or outside any if the backend requires that and
   * it is safe.
   */
  private <T> T runInOwnTransaction(String text, Session.Work<T> work, Session.Work<T> confined)
      throws SQLException {
    try {
      return inTransaction(Isolation.SESSION, () -> withoutCursorFetch(confined));
    } catch (SQLException e) {
      List<TableNameMatcher> tables = monitor.writesOutsideTransaction(text, e);
      if (tables == null) {
        throw e;
      }
      commits.requireUnguarded(
          "this statement commits by itself, before the invariants can be checked",
          tables,
          "Let the caller commit instead.");
      return work.run();
    }
  }

  /**
   * Disables cursor fetching, since the commit would close the cursor. Outside a transaction the
   * backend would not have used one.
   */
  private <T> T withoutCursorFetch(Session.Work<T> work) throws SQLException {
    Statement statement = session.currentStatement();
    if (statement == null) {
      return work.run();
    }
    int size = statement.getFetchSize();
    statement.setFetchSize(0);
    try {
      return work.run();
    } finally {
      // H2 refuses a fetch size above the statement's row limit, even its own default.
      if (!statement.isClosed() && statement.getFetchSize() != size) {
        statement.setFetchSize(
            statement.getMaxRows() == 0 ? size : Math.min(size, statement.getMaxRows()));
      }
    }
  }

  /**
   * Runs a batch in a transaction of its own. If it fails, the entries that its error reports as
   * done are committed.
   */
  private <T> T runBatchInOwnTransaction(Session.Work<T> work) throws SQLException {
    List<BatchUpdateException> failures = new ArrayList<>();
    List<T> results = new ArrayList<>();
    session
        .transactions()
        .run(
            () -> {
              try {
                return results.add(work.run());
              } catch (BatchUpdateException e) {
                return failures.add(e);
              }
            },
            TransactionManager.Completion.COMMIT_CHECKED);
    if (!failures.isEmpty()) {
      throw failures.get(0);
    }
    return results.get(0);
  }

  /** Does work in the open transaction, or else in one that is checked and committed after it. */
  <T> T inTransaction(Isolation isolation, Session.Work<T> work) throws SQLException {
    if (session.backend().inTransaction()) {
      return work.run();
    }
    try (InternalTransaction transaction = begin(isolation)) {
      T result = work.run();
      transaction.commit();
      return result;
    }
  }

  /** Runs a plan. It may write too, since it may read any SQL query or view. */
  <T> T runPlan(boolean hasInvariants, List<StoredTable> tables, Session.Work<T> work)
      throws SQLException {
    if (session.isReadOnly()) {
      return monitor.runReadOnly(work::run);
    }
    RuleViewHost host = session.backend().ruleViewHost();
    // A rule view is computed inside the statement that reads it, which is guarded already.
    if (!hasInvariants || (host != null && host.isInsideStatement())) {
      return work.run();
    }
    String reads = tables.stream().map(StoredTable::sql).collect(joining(", "));
    return inTransaction(Isolation.SNAPSHOT, () -> commits.runGuarded(reads, work));
  }

  /**
   * Begins any transaction that is needed for a statement that spans several calls, such as COPY.
   */
  InternalTransaction beginIfNeeded(String text) throws SQLException {
    InternalTransaction none =
        new InternalTransaction() {
          @Override
          public void commit() {}

          @Override
          public void close() {}
        };
    return ifGuarded(
        List.of(text),
        () -> none,
        () -> {
          if (effect(text) != Simple.TRANSACTIONAL) {
            commits.requireUnguarded(
                "this text could commit before the invariants are checked",
                List.of(TableNameMatcher.ANY),
                "Run its statements one at a time.");
            return none;
          }
          return session.backend().inTransaction() ? none : begin(Isolation.SESSION);
        });
  }

  private InternalTransaction begin(Isolation isolation) throws SQLException {
    InternalTransaction unguarded = monitor.begin(isolation);
    return new InternalTransaction() {
      @Override
      public void commit() throws SQLException {
        commits.commit(
            () -> {
              unguarded.commit();
              return true;
            });
      }

      @Override
      public void close() throws SQLException {
        unguarded.close();
      }
    };
  }
}
