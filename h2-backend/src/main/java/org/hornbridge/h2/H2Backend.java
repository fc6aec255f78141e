package org.hornbridge.h2;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.h2.engine.SessionLocal;
import org.h2.jdbc.JdbcConnection;
import org.hornbridge.backend.Backend;
import org.hornbridge.backend.BackendSql;
import org.hornbridge.backend.Read;
import org.hornbridge.backend.Workspace;
import org.hornbridge.budget.Budget;
import org.hornbridge.catalog.Catalog;

/** One H2 session. */
final class H2Backend implements Backend {
  /** Statements that leave nothing behind in a session, unless they set a variable. */
  private static final Pattern LEAVES_NO_STATE =
      Pattern.compile("(?i)\\s*(SELECT|INSERT|UPDATE|DELETE|MERGE|VALUES|WITH)\\b[^@;]*+;?\\s*");

  private final SessionPool.Lease lease;
  private final JdbcConnection connection;
  private final H2Sql sql = new H2Sql();
  private volatile boolean pristine = true;

  private final boolean encrypted;

  H2Backend(SessionPool.Lease lease, boolean encrypted) {
    this.encrypted = encrypted;
    this.lease = lease;
    this.connection = lease.connection();
  }

  @Override
  public Connection connection() {
    return connection;
  }

  @Override
  public void notePlainSql(String text) {
    if (pristine && !LEAVES_NO_STATE.matcher(text).matches()) {
      pristine = false;
    }
  }

  @Override
  public void noteSessionChange() {
    pristine = false;
  }

  @Override
  public Catalog catalog() {
    return new H2Catalog(connection, sql, this::notePlainSql);
  }

  @Override
  public Object catalogVersion() {
    if (!(connection.getSession() instanceof SessionLocal session) || session.isClosed()) {
      return new Object();
    }
    return List.of(
        session.getDatabase().getModificationMetaId(),
        session.getCurrentSchemaName(),
        Arrays.toString(session.getSchemaSearchPath()),
        session.getLocalTempTables());
  }

  @Override
  public BackendSql sql() {
    return sql;
  }

  @Override
  public Workspace workspace(Budget budget) {
    return new H2Workspace(this, encrypted, budget);
  }

  @Override
  public boolean livesInHeap() {
    return connection.getSession() instanceof SessionLocal session
        && !session.getDatabase().isPersistent();
  }

  @Override
  public void read(List<Read> reads, List<? extends Read.Sink> sinks, Budget budget)
      throws SQLException {
    if (reads.isEmpty()) {
      return;
    }
    if (connection.getSession() instanceof SessionLocal session) {
      new EmbeddedReader(session, budget).read(reads, sinks);
    } else {
      new RemoteReader(connection, sql, budget).read(reads, sinks);
    }
  }

  @Override
  public void close() throws SQLException {
    lease.release(pristine);
  }
}
