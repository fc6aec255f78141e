package org.hornbridge.postgres;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Splitter;
import java.sql.SQLException;
import java.sql.SQLNonTransientConnectionException;
import java.util.List;
import java.util.Properties;
import java.util.ServiceLoader;
import org.hornbridge.backend.Backend;
import org.hornbridge.backend.BackendProvider;
import org.postgresql.core.BaseConnection;

/** Opens PostgreSQL databases. */
public final class PostgresBackendProvider implements BackendProvider {
  /** For {@link ServiceLoader}. */
  public PostgresBackendProvider() {}

  @Override
  public String prefix() {
    return "jdbc:postgresql:";
  }

  /** A setting after a semicolon is taken as one after the question mark. */
  @Override
  public Backend open(String url, Properties properties) throws SQLException {
    List<String> parts = Splitter.on(';').splitToList(url);
    Properties all = new Properties();
    all.putAll(properties);
    parts.stream()
        .skip(1)
        .map(Splitter.on('=').limit(2)::splitToList)
        .forEach(pair -> all.setProperty(pair.get(0), pair.size() == 1 ? "" : pair.get(1)));
    // The driver's own error would show the URL, with any password in it.
    if (org.postgresql.Driver.parseURL(parts.get(0), all) == null) {
      throw new SQLNonTransientConnectionException(
          "this is not a PostgreSQL URL. Write jdbc:datalog:postgresql://host/database.", "08001");
    }
    return new PostgresBackend(
        PostgresSession.open(
            requireNonNull(new org.postgresql.Driver().connect(parts.get(0), all))
                .unwrap(BaseConnection.class)));
  }
}
