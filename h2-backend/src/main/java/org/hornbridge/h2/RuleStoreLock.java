package org.hornbridge.h2;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.common.util.concurrent.Uninterruptibles;
import java.util.concurrent.TimeUnit;
import org.h2.api.ErrorCode;
import org.h2.engine.SessionLocal;
import org.h2.message.DbException;
import org.h2.table.Table;
import org.h2.util.HasSQL;
import org.hornbridge.backend.RuleViewHost;
import org.hornbridge.backend.TableNameMatcher;
import org.hornbridge.catalog.Identifier;

/**
 * The lock that writers of rule sets hold, taken for a statement of SQL that drops or moves sets.
 * It is held by a session of its own, so it outlasts the statement's commit.
 *
 * <p>It comes before the publication lock: a thread that holds that one must not wait for this.
 */
final class RuleStoreLock implements RuleViewHost.StoreLock {
  private static final long MAX_AWAIT_MILLIS = 200;

  private final SessionLocal owner;
  private final SessionLocal session;
  private final RuleViewRegistry registry;

  RuleStoreLock(SessionLocal owner, RuleViewRegistry registry) {
    this.owner = owner;
    this.session = PrivateSession.of(owner, owner.getDatabase().getSystemUser());
    this.registry = registry;
    session.setAutoCommit(false);
    session.lock();
    try {
      acquire(session, registry, true);
    } catch (DbException e) {
      session.rollback();
      throw e;
    } finally {
      session.unlock();
    }
    registry.ddlLock().lock();
  }

  /** Whether a statement would drop or move a published set. */
  static boolean isNeededFor(H2Tokens tokens, SessionLocal session, RuleViewRegistry registry) {
    H2Tokens.QualifiedName target = tokens.targetOfDdl();
    if (target == null) {
      return false;
    }
    TableNameMatcher name = target.name();
    if (tokens.is(0, "DROP") && tokens.is(1, "VIEW")) {
      TableNameMatcher view =
          new TableNameMatcher(
              requireNonNullElse(name.schema(), Identifier.exact(session.getCurrentSchemaName())),
              name.table());
      return registry.published().views().stream()
          .anyMatch(each -> view.matches(each.definition().name()));
    }
    // The lock would keep the store's own schema from being dropped.
    return tokens.is(0, "DROP", "ALTER")
        && tokens.is(1, "SCHEMA")
        && registry.published().schemas().keySet().stream()
            .anyMatch(
                schema ->
                    requireNonNull(name.table()).matches(schema)
                        && !schema.equals(session.getDatabase().sysIdentifier("HORNBRIDGE")));
  }

  /**
   * Takes the lock for the rest of a session's transaction, unless this thread holds it already.
   */
  static void acquire(SessionLocal session, RuleViewRegistry registry, boolean wait) {
    Table format = registry.storeTable("FORMAT");
    if (format == null || registry.ddlLock().isHeldByCurrentThread()) {
      return;
    }
    try {
      session
          .prepare(
              "SELECT * FROM "
                  + format.getSQL(HasSQL.DEFAULT_SQL_FLAGS)
                  + (wait ? " FOR UPDATE" : " FOR UPDATE NOWAIT"),
              true,
              true,
              null)
          .query(0)
          .close();
    } catch (DbException e) {
      throw e.getErrorCode() == ErrorCode.LOCK_TIMEOUT_1
              || e.getErrorCode() == ErrorCode.CONCURRENT_UPDATE_1
          ? DbException.get(
              ErrorCode.LOCK_TIMEOUT_1,
              e,
              format.getName() + ": another transaction is changing the rule sets")
          : e;
    }
  }

  /** A statement that holds the lock is about to publish, so this gives it a moment to do so. */
  static void awaitDdl(RuleViewRegistry registry) {
    if (Uninterruptibles.tryLockUninterruptibly(
        registry.ddlLock(), MAX_AWAIT_MILLIS, TimeUnit.MILLISECONDS)) {
      registry.ddlLock().unlock();
    }
  }

  @Override
  public RuleViewHost.Publication beginPublication() {
    return new RuleViewPublication(owner, session, registry);
  }

  @Override
  public void close() {
    registry.ddlLock().unlock();
    if (!session.getDatabase().isClosing()) {
      session.rollback();
    }
  }
}
