package org.hornbridge.h2;

import java.util.concurrent.atomic.AtomicInteger;
import org.h2.engine.Database;
import org.h2.engine.SessionLocal;
import org.h2.engine.User;

/** Makes sessions that need no login, and that the database does not list or wait for. */
final class PrivateSession {
  private static final AtomicInteger IDS = new AtomicInteger();

  private PrivateSession() {}

  /** It holds nothing but its transaction, so it needs no closing once that has ended. */
  static SessionLocal of(SessionLocal owner, User user) {
    SessionLocal session = of(owner.getDatabase(), user);
    session.setLockTimeout(owner.getLockTimeout());
    session.setTimeZone(owner.currentTimeZone());
    return session;
  }

  static SessionLocal of(Database database, User user) {
    SessionLocal session = new SessionLocal(database, user, IDS.decrementAndGet());
    // Its statements are the driver's own, and their values are escaped.
    session.setAllowLiterals(true);
    return session;
  }
}
