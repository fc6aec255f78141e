package org.hornbridge.session;

import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.hornbridge.backend.CommitLock;
import org.hornbridge.backend.TableName;
import org.hornbridge.backend.TableNameMatcher;
import org.hornbridge.backend.TransactionEffect;
import org.hornbridge.backend.TransactionMonitor;
import org.hornbridge.backend.TransactionMonitor.Writes;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.session.StoredInvariants.Invariant;

/**
 * Prevents the commit of a transaction that violates a stored invariant. Every commit by the driver
 * passes through here, and the database's own record of what was written decides what is checked.
 */
final class CommitGuard {
  private final Session session;
  private final TransactionMonitor monitor;
  private final StoredInvariants invariants;
  private PendingDropsAndRenames pendingChanges = PendingDropsAndRenames.NONE;
  private boolean confined;

  CommitGuard(Session session, TransactionMonitor monitor) {
    this.session = session;
    this.monitor = monitor;
    this.invariants = new StoredInvariants(session, monitor);
  }

  /**
   * Registers the renames and drops that will follow the next commit, on a backend without
   * transactional DDL.
   */
  void setPendingChanges(PendingDropsAndRenames changes) {
    pendingChanges = changes;
  }

  /**
   * Makes a call that commits the open transaction. If the invariants cannot be shown to hold, the
   * transaction is rolled back instead.
   */
  <T> T commit(Session.Work<T> call) throws SQLException {
    return commit(call, false);
  }

  /** With {@code onlyUnguarded}, a transaction that would need a check is refused. */
  <T> T commit(Session.Work<T> call, boolean onlyUnguarded) throws SQLException {
    PendingDropsAndRenames changes = pendingChanges;
    pendingChanges = PendingDropsAndRenames.NONE;
    if (!monitor.hasWritten()) {
      return call.run();
    }
    return session.withBudget(
        budget -> {
          try (CommitLock lock = monitor.commitLock(budget)) {
            boolean passed = false;
            try {
              lock.lockShared();
              if (session.ruleStore().hasInvariantTables()) {
                check(lock, changes, onlyUnguarded, budget);
                lock.blockFurtherWrites();
              }
              SessionRuleViews views = session.ruleViews();
              if (views != null) {
                views.checkMayCommit();
              }
              passed = true;
            } finally {
              if (!passed) {
                rollBack();
              }
            }
            return call.run();
          }
        });
  }

  private void check(
      CommitLock lock,
      PendingDropsAndRenames changes,
      boolean onlyUnguarded,
      StatementBudget budget)
      throws SQLException {
    Writes writes = monitor.writes();
    List<Invariant> all = lock.readLatest(invariants::all);
    session.ruleStore().checkMayCommit(writes);
    boolean rulesChanged = session.ruleStore().changesRules(writes);
    List<Invariant> affected = new ArrayList<>();
    for (Invariant invariant : all) {
      if (rulesChanged
          || invariant.hasMissingTable()
          || invariant.reads(Stream.concat(writes.rows().stream(), changes.names()))
          // As on a backend whose DDL commits, columns may change before the rules that read them
          // do.
          || (invariant.reads(writes.definitions().stream())
              && !invariants.hasSchemaMismatch(invariant))) {
        affected.add(invariant);
      }
    }
    if (affected.isEmpty()) {
      return;
    }
    if (onlyUnguarded) {
      throw unsupported(
          "PREPARE COMMIT lets others commit between the check and the commit",
          affected.get(0),
          "Use COMMIT.");
    }
    if (rulesChanged) {
      lock.lockExclusive(guardedBy(all));
    }
    lock.lockForCheck();
    Optional<SessionRuleViews> views = Optional.ofNullable(session.ruleViews());
    views.ifPresent(each -> each.setCheckingInvariants(true));
    try {
      lock.readLatest(
          () -> {
            invariants.check(affected, changes, budget);
            return true;
          });
    } finally {
      views.ifPresent(each -> each.setCheckingInvariants(false));
    }
  }

  /**
   * Runs DDL that commits by itself. What it would do to a guarded table is checked beforehand
   * where that can be done, and is otherwise refused.
   */
  <T> T runDdl(String text, TransactionEffect.AutoCommitting effect, Session.Work<T> work)
      throws SQLException {
    // Commit even without writes, since the transaction's snapshot may be older than the rules.
    commit(
        () -> {
          monitor.commitImplicitly();
          return true;
        });
    return session.withBudget(
        budget -> {
          try (CommitLock lock = monitor.commitLock(budget)) {
            List<Invariant> all;
            try {
              lock.lockShared();
              all = lock.readLatest(invariants::all);
              checkDdl(effect, all, lock, budget);
            } finally {
              monitor.commitImplicitly();
            }
            return runGuarded(text, effect, () -> guardedBy(all), work);
          }
        });
  }

  private void checkDdl(
      TransactionEffect.AutoCommitting effect,
      List<Invariant> all,
      CommitLock lock,
      StatementBudget budget)
      throws SQLException {
    session.ruleStore().checkMayCommit(new Writes(effect.replaced(), List.of()));
    List<Invariant> readersOfRemoved = new ArrayList<>();
    for (Invariant invariant : all) {
      if (invariant.reads(effect.replaced().stream())) {
        throw unsupported(
            "this statement cannot be rolled back, so its rows cannot be checked",
            invariant,
            "Make the change with INSERT, UPDATE or DELETE, or drop the rule set first and create it again.");
      }
      // One change of columns cannot alter what valid rules compute, but it could make invalid
      // rules valid.
      if (invariant.reads(effect.altered().stream()) && invariants.hasSchemaMismatch(invariant)) {
        throw unsupported(
            "the rules no longer fit the table's columns, so another change of those cannot be checked",
            invariant,
            "Replace or drop the rule set first.");
      }
      if (invariant.index() >= 0
          && invariant.reads(effect.removed().stream())
          && !invariants.hasSchemaMismatch(invariant)) {
        readersOfRemoved.add(invariant);
      }
    }
    if (!readersOfRemoved.isEmpty()) {
      lock.lockForCheck();
      lock.readLatest(
          () -> {
            invariants.check(
                readersOfRemoved, new PendingDropsAndRenames(effect.removed(), Map.of()), budget);
            return true;
          });
    }
  }

  /** Refuses a statement that must run unchecked, if it may touch a guarded table. */
  void requireUnguarded(String cause, List<TableNameMatcher> tables, String advice)
      throws SQLException {
    session.withBudget(
        budget -> {
          for (Invariant invariant : invariants.all()) {
            if (invariant.reads(tables.stream())) {
              throw unsupported(cause, invariant, advice);
            }
          }
          session.ruleStore().checkMayCommit(new Writes(tables, List.of()));
          return true;
        });
  }

  /** Runs a statement that is not meant to commit, so that it cannot commit a guarded table. */
  <T> T runGuarded(String text, Session.Work<T> work) throws SQLException {
    return runGuarded(
        text,
        TransactionEffect.Simple.TRANSACTIONAL,
        () -> session.withBudget(budget -> guardedBy(invariants.all())),
        work);
  }

  /** A rule view is computed inside the statement that reads it, which is confined already. */
  private <T> T runGuarded(
      String text,
      TransactionEffect effect,
      StatementBudget.SqlCallable<Predicate<TableName>> guarded,
      Session.Work<T> work)
      throws SQLException {
    if (confined) {
      return work.run();
    }
    confined = true;
    try {
      return monitor.runGuarded(text, effect, guarded, work::run);
    } finally {
      confined = false;
    }
  }

  private static Predicate<TableName> guardedBy(List<Invariant> all) {
    return table ->
        all.stream()
            .anyMatch(
                invariant ->
                    invariant.guardedTables().stream().anyMatch(read -> read.matches(table)));
  }

  private static DatalogException unsupported(String cause, Invariant invariant, String advice) {
    return new DatalogException(
        ErrorKind.UNSUPPORTED,
        cause
            + ". It may touch a table that "
            + invariant.name()
            + " reads"
            + (invariant.guardedTables().contains(TableNameMatcher.ANY)
                ? ": that uses a function or a query that could read any table"
                : ""),
        advice);
  }

  private void rollBack() throws SQLException {
    Connection connection = session.backend().connection();
    if (!connection.isClosed()) {
      try (Statement statement = connection.createStatement()) {
        statement.execute("ROLLBACK");
      }
    }
  }
}
