package org.hornbridge.h2;

import java.sql.SQLException;
import java.sql.SQLNonTransientConnectionException;
import org.h2.engine.SessionLocal;
import org.h2.jdbc.JdbcConnection;
import org.h2.mvstore.MVStore;
import org.jspecify.annotations.Nullable;

/**
 * Notices that H2 has closed a database after a fault. Its sessions stay open then, and the commit
 * of a transaction that had begun does nothing and reports success.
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
      // This has to begin a transaction, which a server's closed database refuses.
      connection.commit();
    } else if (store.isClosed()) {
      throw new SQLNonTransientConnectionException(
          "the database has been closed, so the transaction may be lost", "08006");
    }
  }
}
