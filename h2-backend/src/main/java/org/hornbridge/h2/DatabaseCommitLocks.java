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

/** The locks that order the commits of one embedded database. No SQL can take them. */
final class DatabaseCommitLocks {
  private static final Cache<Database, DatabaseCommitLocks> GATES =
      CacheBuilder.newBuilder().weakKeys().build();

  /** Held from a check until its commit. */
  final Lock turn = new ReentrantLock(true);

  /** Read by each commit, and written by one that changes rule sets. */
  final ReadWriteLock rules = new ReentrantReadWriteLock(true);

  private final AtomicInteger ruleChanges = new AtomicInteger();
  private final Set<Unchecked> unchecked = ConcurrentHashMap.newKeySet();

  private final class Unchecked implements TransactionMonitor.Scope {
    private final SessionLocal session;

    Unchecked(SessionLocal session) {
      this.session = session;
    }

    @Override
    public void close() {
      unchecked.remove(this);
    }
  }

  private DatabaseCommitLocks() {}

  static DatabaseCommitLocks of(Database database) {
    return GATES.asMap().computeIfAbsent(database, same -> new DatabaseCommitLocks());
  }

  /** Null while rule sets are being changed. */
  TransactionMonitor.@Nullable Scope tryUnchecked(SessionLocal session) {
    Unchecked statement = new Unchecked(session);
    unchecked.add(statement);
    if (ruleChanges.get() == 0) {
      return statement;
    }
    statement.close();
    return null;
  }

  /** No statement starts unchecked until the result is run. */
  Runnable stopUnchecked() {
    ruleChanges.incrementAndGet();
    return ruleChanges::decrementAndGet;
  }

  boolean hasUncheckedBesides(SessionLocal session) {
    return unchecked.stream().anyMatch(statement -> !statement.session.equals(session));
  }
}
