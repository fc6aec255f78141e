package org.hornbridge.driver;

import static java.util.Objects.requireNonNullElse;

import java.sql.Connection;
import java.sql.DriverPropertyInfo;
import java.sql.SQLException;
import java.sql.SQLNonTransientConnectionException;
import java.util.Properties;
import java.util.stream.Stream;
import org.apache.calcite.avatica.AvaticaConnection;
import org.apache.calcite.avatica.DriverVersion;
import org.apache.calcite.avatica.Meta;
import org.apache.calcite.avatica.UnregisteredDriver;
import org.hornbridge.jdbc.HornbridgeConnection;
import org.hornbridge.jdbc.StatementHandleMeta;
import org.hornbridge.session.ConnectionSetting;
import org.hornbridge.session.ConnectionUrl;
import org.hornbridge.session.Session;
import org.jspecify.annotations.Nullable;

/**
 * The JDBC driver for {@code jdbc:datalog:} URLs. It registers itself, so an application needs only
 * {@code DriverManager.getConnection("jdbc:datalog:h2:./shop")}.
 */
public final class HornbridgeDriver extends UnregisteredDriver {
  static {
    QuietLogging.start();
    new HornbridgeDriver().register();
  }

  /** Creates a driver; {@link java.sql.DriverManager} has one already. */
  public HornbridgeDriver() {}

  @Override
  public @Nullable Connection connect(String url, @Nullable Properties properties)
      throws SQLException {
    if (!acceptsURL(url)) {
      return null;
    }
    Session session =
        Session.open(ConnectionUrl.parse(url, requireNonNullElse(properties, new Properties())));
    HornbridgeConnection connection = new HornbridgeConnection(this, factory, session);
    connection.initialise();
    return connection;
  }

  @Override
  public DriverPropertyInfo[] getPropertyInfo(String url, @Nullable Properties properties)
      throws SQLException {
    ConnectionUrl connectionUrl =
        ConnectionUrl.parse(url, requireNonNullElse(properties, new Properties()));
    return Stream.of(ConnectionSetting.values())
        .map(setting -> setting.describe(connectionUrl.settings().get(setting)))
        .toArray(DriverPropertyInfo[]::new);
  }

  @Override
  public boolean acceptsURL(@Nullable String url) throws SQLException {
    if (url == null) {
      throw new SQLNonTransientConnectionException("the URL is null", "08001");
    }
    return super.acceptsURL(url);
  }

  @Override
  public Meta createMeta(AvaticaConnection connection) {
    return new StatementHandleMeta(connection);
  }

  @Override
  protected String getConnectStringPrefix() {
    return ConnectionUrl.PREFIX;
  }

  @Override
  protected DriverVersion createDriverVersion() {
    return new DriverVersion("Hornbridge", "0.1.0", "Hornbridge", "0.1.0", false, 0, 1, 0, 1);
  }
}
