package org.hornbridge.h2;

import java.sql.SQLException;
import java.util.List;
import org.h2.engine.Session;
import org.h2.engine.SessionLocal;
import org.h2.message.DbException;

/**
 * Runs DDL for an embedded session in a second session, so that the first one's transaction is not
 * committed. It needs no login, so it works after a change of password, in a private database and
 * under SET EXCLUSIVE.
 */
final class DdlSession {
  private DdlSession() {}

  /** Each statement is committed by itself, with the rights of the session's user. */
  static void run(SessionLocal owner, List<String> statements) throws SQLException {
    SessionLocal ddlSession = PrivateSession.of(owner, owner.getUser());
    ddlSession.lock();
    Session outer = ddlSession.setThreadLocalSession();
    try {
      for (String statement : statements) {
        // A Command would wait for the owner's exclusive mode to end.
        ddlSession.prepare(statement).update();
        ddlSession.commit(true);
      }
    } catch (RuntimeException e) {
      DbException failure = DbException.convert(e);
      try {
        ddlSession.rollback();
      } catch (RuntimeException closed) {
        failure.getSQLException().addSuppressed(closed);
      }
      throw failure.getSQLException();
    } finally {
      ddlSession.resetThreadLocalSession(outer);
      ddlSession.unlock();
    }
  }
}
