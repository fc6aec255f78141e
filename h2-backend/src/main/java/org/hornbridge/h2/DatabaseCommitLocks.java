package org.hornbridge.h2;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import org.h2.engine.Database;
import org.h2.engine.SessionLocal;
import org.hornbridge.backend.TransactionMonitor;
import org.jspecify.annotations.Nullable;

/** The Java locks that serialise the commits of one embedded database. SQL cannot acquire them. */
final class DatabaseCommitLocks {
  private static final Cache<Database, DatabaseCommitLocks> INSTANCES =
      CacheBuilder.newBuilder().weakKeys().build();

  /** Held from the start of an invariant check until its transaction has committed. */
  final Lock checkLock = new ReentrantLock(true);

  /** Every commit takes the read lock, and a commit that changes rule sets takes the write lock. */
  final ReadWriteLock rulesLock = new ReentrantReadWriteLock(true);

  private final AtomicInteger ruleChanges = new AtomicInteger();
  private final Set<UncheckedStatement> uncheckedStatements = ConcurrentHashMap.newKeySet();

  private final class UncheckedStatement implements TransactionMonitor.Scope {
    private final SessionLocal session;

    UncheckedStatement(SessionLocal session) {
      this.session = session;
    }

    @Override
    public void close() {
      uncheckedStatements.remove(this);
    }
  }

  private DatabaseCommitLocks() {}

  static DatabaseCommitLocks of(Database database) {
    return INSTANCES.asMap().computeIfAbsent(database, same -> new DatabaseCommitLocks());
  }

  /**
   * Registers a statement that runs without an invariant check. Returns null while rule sets are
   * being changed.
   */
  TransactionMonitor.@Nullable Scope tryBeginUnchecked(SessionLocal session) {
    UncheckedStatement statement = new UncheckedStatement(session);
    uncheckedStatements.add(statement);
    if (ruleChanges.get() == 0) {
      return statement;
    }
    statement.close();
    return null;
  }

  /** Prevents statements from starting unchecked until the returned action is run. */
  Runnable blockUnchecked() {
    ruleChanges.incrementAndGet();
    return ruleChanges::decrementAndGet;
  }

  boolean hasUncheckedBesides(SessionLocal session) {
    return uncheckedStatements.stream().anyMatch(statement -> !statement.session.equals(session));
  }
}
