package org.hornbridge.cli.server;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Splitter;
import java.sql.SQLException;
import java.sql.SQLInvalidAuthorizationSpecException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.UUID;
import java.util.function.ToLongFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hornbridge.budget.ResourceLimits;
import org.hornbridge.driver.HornbridgeDriver;
import org.hornbridge.jdbc.HornbridgeConnection;
import org.hornbridge.session.ConnectionOptions;
import org.hornbridge.session.ConnectionSetting;
import org.hornbridge.session.ConnectionUrl;
import org.jspecify.annotations.Nullable;

/** Opens a connection for each client: to the operator's database, as the client's own user. */
final class ClientAuthenticator implements AutoCloseable {
  private static final Pattern CREDENTIALS =
      Pattern.compile(
          "(?is);(USER|PASSWORD|INIT)=(?:\\\\.|[^;\\\\])*+|(?<=[?&])(user|password)=[^&]*&?");
  private static final Pattern INIT = Pattern.compile("(?is);INIT=(?:\\\\.|[^;\\\\])*+");
  private static final Pattern REQUIRE_AUTH = Pattern.compile("[?&;]requireAuth=([^&;]*)");
  private static final List<String> PASSWORD_METHODS = List.of("password", "md5", "scram-sha-256");
  private static final Set<ConnectionSetting> UNRESTRICTED_SETTINGS =
      Set.of(
          ConnectionSetting.DIALECT,
          ConnectionSetting.ENGINE,
          ConnectionSetting.CACHE,
          ConnectionSetting.WORD_SIZE);
  private static final Map<ConnectionSetting, ToLongFunction<ResourceLimits>> LIMIT_SETTINGS =
      Map.of(
          ConnectionSetting.TIMEOUT,
          ResourceLimits::timeoutMillis,
          ConnectionSetting.MAX_FACTS,
          ResourceLimits::maxFacts,
          ConnectionSetting.MAX_ITERATIONS,
          ResourceLimits::maxIterations,
          ConnectionSetting.MAX_MEMORY,
          ResourceLimits::maxMemory);

  private final ServerSettings server;
  private final ConnectionUrl operatorUrl;
  private final String clientUrl;
  private final KeepAliveConnection keepAlive;

  ClientAuthenticator(ServerSettings server) throws SQLException {
    this.server = server;
    this.operatorUrl = ConnectionUrl.parse(server.url(), new Properties());
    String url =
        operatorUrl
            .backendUrl()
            .replaceFirst("^jdbc:h2:mem:(?=;|$)", "jdbc:h2:mem:" + UUID.randomUUID());
    boolean embedded =
        url.matches("(?is)jdbc:h2:(?!tcp:|ssl:)(?!.*;(AUTO_SERVER|DB_CLOSE_ON_EXIT)=).*");
    // H2's own shutdown hook would race with ours.
    url += embedded ? ";DB_CLOSE_ON_EXIT=FALSE" : "";
    // Only the first connection may create a database, or fail on a setting that needs an admin.
    String existing =
        url.replaceAll("(?i);(IFEXISTS|IGNORE_UNKNOWN_SETTINGS)=[^;]*", "")
            + (url.startsWith("jdbc:h2:") ? ";IFEXISTS=TRUE;IGNORE_UNKNOWN_SETTINGS=TRUE" : "");
    this.clientUrl = CREDENTIALS.matcher(existing).replaceAll("");
    Matcher methods = REQUIRE_AUTH.matcher(url);
    while (server.requirePassword() && methods.find()) {
      if (!PASSWORD_METHODS.containsAll(Splitter.on(',').splitToList(methods.group(1)))) {
        throw authorizationError(
            "with --require-password, requireAuth can only name " + PASSWORD_METHODS);
      }
    }
    this.keepAlive =
        new KeepAliveConnection(
            connectAsOperator(url),
            embedded,
            () -> connectAsOperator(INIT.matcher(existing).replaceAll("")));
  }

  private @Nullable HornbridgeConnection connectAsOperator(String url) throws SQLException {
    try {
      return connect(url, operatorUrl.settings(), new Properties());
    } catch (SQLException e) {
      if (!String.valueOf(e.getSQLState()).matches("28.*|08004")
          || CREDENTIALS.matcher(url).find()) {
        throw e;
      }
      return null;
    }
  }

  KeepAliveConnection keepAlive() {
    return keepAlive;
  }

  /** Of what a client sends, only its credentials and our own settings are used. */
  HornbridgeConnection open(Map<String, String> sent) throws SQLException {
    Properties properties = new Properties();
    properties.setProperty("user", sent.getOrDefault("user", ""));
    properties.setProperty("password", sent.getOrDefault("password", ""));
    if (clientUrl.startsWith("jdbc:postgresql:")) {
      // Otherwise the text of some values changes once a statement has run five times.
      properties.setProperty("binaryTransfer", "false");
      properties.setProperty("binaryTransferDisable", "POINT,BOX");
    }
    HornbridgeConnection connection =
        server.requirePassword()
            ? connectByPassword(settings(sent), properties)
            : connect(clientUrl, settings(sent), properties);
    boolean allowed = false;
    try {
      allowed = server.allowAdmin() || !connection.session().backend().isAdmin();
    } finally {
      if (!allowed) {
        connection.close();
      }
    }
    if (!allowed) {
      throw authorizationError(
          "an admin can read files and run code on the server. Log in as another user, or start the server with --allow-admin.");
    }
    return connection;
  }

  /** PostgreSQL lets a user in with any password if it is set to trust this machine. */
  private HornbridgeConnection connectByPassword(
      Map<ConnectionSetting, String> settings, Properties properties) throws SQLException {
    String password = properties.getProperty("password");
    // For an encrypted file, H2 takes the file's password, a space and then the user's.
    boolean encrypted = clientUrl.matches("(?is).*;CIPHER=.*");
    if (password.substring(encrypted ? password.indexOf(' ') + 1 : 0).isBlank()) {
      throw authorizationError("this server requires a password");
    }
    if (clientUrl.startsWith("jdbc:postgresql:")) {
      properties.setProperty("requireAuth", String.join(",", PASSWORD_METHODS));
    }
    try {
      return connect(clientUrl, settings, properties);
    } catch (SQLException e) {
      throw String.valueOf(e.getMessage()).contains("requireAuth")
          ? authorizationError(
              "this server requires a password, but PostgreSQL did not check it by a method that is allowed. Use scram-sha-256 instead of trust in pg_hba.conf.")
          : e;
    }
  }

  private Map<ConnectionSetting, String> settings(Map<String, String> sent) throws SQLException {
    Properties properties = new Properties();
    properties.putAll(sent);
    Map<ConnectionSetting, String> merged = new HashMap<>(operatorUrl.settings());
    for (Map.Entry<ConnectionSetting, String> requested :
        ConnectionUrl.parse(ConnectionUrl.PREFIX, properties).settings().entrySet()) {
      ToLongFunction<ResourceLimits> budget = LIMIT_SETTINGS.get(requested.getKey());
      boolean lowers =
          budget != null
              && budget.applyAsLong(
                      ConnectionOptions.of(Map.of(requested.getKey(), requested.getValue()))
                          .limits())
                  <= budget.applyAsLong(ConnectionOptions.of(operatorUrl.settings()).limits());
      if (!lowers
          && !UNRESTRICTED_SETTINGS.contains(requested.getKey())
          && !server.allowSettings()) {
        throw authorizationError(
            "a client cannot "
                + (budget == null ? "set " : "raise ")
                + requested.getKey().key()
                + " unless the server has --allow-settings");
      }
      merged.put(requested.getKey(), requested.getValue());
    }
    return merged;
  }

  private static HornbridgeConnection connect(
      String backendUrl, Map<ConnectionSetting, String> settings, Properties properties)
      throws SQLException {
    settings.forEach((setting, value) -> properties.setProperty(setting.key(), value));
    return (HornbridgeConnection)
        requireNonNull(
            new HornbridgeDriver()
                .connect(backendUrl.replaceFirst("^jdbc:", ConnectionUrl.PREFIX), properties));
  }

  private static SQLException authorizationError(String reason) {
    return new SQLInvalidAuthorizationSpecException(reason, "28000");
  }

  @Override
  public void close() {
    keepAlive.close();
  }
}
