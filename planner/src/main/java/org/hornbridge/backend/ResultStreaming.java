package org.hornbridge.backend;

import java.sql.SQLException;

/**
 * Controls a JDBC driver that reads a whole result into the heap unless it has both a transaction
 * and a fetch size.
 */
public interface ResultStreaming {
  /**
   * Whether a text may return rows, and means the same in a transaction of its own as under
   * autocommit. When in doubt this is false, and the text then runs without streaming.
   */
  boolean isQuery(String text) throws SQLException;

  /** Sets the fetch size of the statements that are made from now on. */
  void setDefaultFetchSize(int rows) throws SQLException;

  /** Stops a fetch, which {@code Statement.cancel} does not. Any thread may call this. */
  void cancelFetch() throws SQLException;
}
