package org.hornbridge.h2;

import java.sql.SQLException;
import java.sql.SQLNonTransientConnectionException;
import org.h2.engine.SessionLocal;
import org.h2.jdbc.JdbcConnection;
import org.h2.mvstore.MVStore;
import org.jspecify.annotations.Nullable;

/**
 * Detects that H2 has closed a database after a failure. Its sessions then stay open, and
 * committing a transaction that had already begun does nothing but reports success.
 */
final class DatabaseLiveness {
  private final JdbcConnection connection;
  private final @Nullable MVStore store;

  DatabaseLiveness(JdbcConnection connection) {
    this.connection = connection;
    this.store =
        connection.getSession() instanceof SessionLocal session
            ? session.getDatabase().getStore().getMvStore()
            : null;
  }

  boolean isLost() {
    return store != null && store.isClosed();
  }

  void confirmCommit() throws SQLException {
    if (store == null) {
      // This call has to begin a transaction, which fails if the server has closed the database.
      connection.commit();
    } else if (store.isClosed()) {
      throw new SQLNonTransientConnectionException(
          "the database has been closed, so the transaction may be lost", "08006");
    }
  }
}
