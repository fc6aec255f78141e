package org.hornbridge.postgres;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import org.hornbridge.budget.Budget;
import org.jspecify.annotations.Nullable;

/**
 * Streams a query through a cursor in the server. Unlike the driver's own fetching, that works
 * however the transaction was begun.
 */
final class ServerCursor implements AutoCloseable {
  private static final int FETCH = 20_000;
  private final Link link;
  private final String name;
  private final Budget budget;
  private final Statement statement;
  private @Nullable ResultSet rows;
  private int taken = FETCH;

  /** With {@code outlives}, it can be read after its transaction has committed. */
  ServerCursor(
      Link link, String query, List<@Nullable Object> parameters, boolean outlives, Budget budget)
      throws SQLException {
    this.link = link;
    this.name = link.newName();
    this.budget = budget;
    link.update(
        "DECLARE " + name + " NO SCROLL CURSOR " + (outlives ? "WITH HOLD " : "") + "FOR " + query,
        parameters,
        budget);
    this.statement = link.connection().createStatement();
  }

  /** A result set that stands on the next row, or null after the last. */
  @Nullable ResultSet next() throws SQLException {
    while (rows == null || !rows.next()) {
      if (taken < FETCH) {
        return null;
      }
      taken = 0;
      rows =
          link.protect(
              () ->
                  budget.waitFor(
                      statement, () -> statement.executeQuery("FETCH " + FETCH + " FROM " + name)));
    }
    taken++;
    return rows;
  }

  /** A rollback may have taken it away already. */
  @Override
  public void close() throws SQLException {
    statement.close();
    if (!link.connection().isClosed()
        && !link.hasFailed()
        && link.isTrue("SELECT TRUE FROM pg_catalog.pg_cursors WHERE name = ?", name)) {
      link.execute("CLOSE " + name);
    }
  }
}
