package org.hornbridge.backend;

import java.sql.SQLException;
import java.util.Properties;

/** Opens one kind of database. Found by {@link java.util.ServiceLoader}. */
public interface BackendProvider {
  /** How this backend's JDBC URLs begin, as in {@code jdbc:h2:}. */
  String prefix();

  Backend open(String url, Properties properties) throws SQLException;
}
