package org.hornbridge.h2;

import org.hornbridge.backend.Backend;
import org.hornbridge.backend.BackendProvider;
import java.util.Properties;
import java.sql.SQLException;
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
    return new H2Backend(SessionPool.lease(url, properties));
  }
}
