package org.hornbridge.h2;

import java.sql.SQLException;
import java.util.Locale;
import java.util.Properties;
import org.hornbridge.backend.Backend;
import org.hornbridge.backend.BackendProvider;

/** Opens H2 databases. */
public final class H2Provider implements BackendProvider {
  /** For {@link ServiceLoader}. */
  public H2Provider() {}

  @Override
  public String prefix() {
    return "jdbc:h2:";
  }

  @Override
  public Backend open(String url, Properties properties) throws SQLException {
    boolean encrypted =
        url.toUpperCase(Locale.ROOT).contains(";CIPHER=")
            || properties.stringPropertyNames().stream().anyMatch("CIPHER"::equalsIgnoreCase);
    return new H2Backend(SessionPool.lease(url, properties), encrypted);
  }
}
