package org.hornbridge.h2;

import java.sql.SQLException;
import java.util.Properties;
import org.hornbridge.backend.Backend;
import org.hornbridge.backend.BackendProvider;

/** Opens H2 databases. */
public final class H2BackendProvider implements BackendProvider {
  /** For {@link ServiceLoader}. */
  public H2BackendProvider() {}

  @Override
  public String prefix() {
    return "jdbc:h2:";
  }

  @Override
  public Backend open(String url, Properties properties) throws SQLException {
    H2Url h2Url = new H2Url(url, properties);
    return new H2Backend(
        h2Url.isPoolable()
            ? SessionPool.lease(url, properties)
            : SessionPool.unpooled(h2Url.withoutInit()),
        h2Url);
  }
}
