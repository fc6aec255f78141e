package org.hornbridge.cli.server;

import static java.util.Objects.requireNonNull;

import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLInvalidAuthorizationSpecException;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.UUID;
import java.util.function.ToLongFunction;
import java.util.regex.Pattern;
import org.hornbridge.budget.Limits;
import org.hornbridge.driver.HornbridgeDriver;
import org.hornbridge.jdbc.HornbridgeConnection;
import org.hornbridge.session.Address;
import org.hornbridge.session.Options;
import org.hornbridge.session.Setting;
import org.jspecify.annotations.Nullable;

/** Opens a connection for each client: to the operator's database, as the client's own user. */
final class Logins implements AutoCloseable {
  private static final Pattern CREDENTIALS =
      Pattern.compile(
          "(?is);(USER|PASSWORD|INIT)=(?:\\\\.|[^;\\\\])*+|(?<=[?&])(user|password)=[^&]*&?");
  private static final Set<Setting> FREE =
      Set.of(Setting.DIALECT, Setting.ENGINE, Setting.CACHE, Setting.WORD_SIZE);
  private static final Map<Setting, ToLongFunction<Limits>> BUDGETS =
      Map.of(
          Setting.TIMEOUT,
          Limits::timeoutMillis,
          Setting.MAX_FACTS,
          Limits::maxFacts,
          Setting.MAX_ITERATIONS,
          Limits::maxIterations,
          Setting.MAX_MEMORY,
          Limits::maxMemory);

  private final ServerSettings server;
  private final Address operator;
  private final String clientUrl;

  /** Keeps the database open between clients, if the operator's URL can log in. */
  private final @Nullable Connection keeper;

  Logins(ServerSettings server) throws SQLException {
    this.server = server;
    this.operator = Address.parse(server.url(), new Properties());
    String url =
        operator
            .backendUrl()
            .replaceFirst("^jdbc:h2:mem:(?=;|$)", "jdbc:h2:mem:" + UUID.randomUUID());
    boolean embedded =
        url.matches("(?is)jdbc:h2:(?!tcp:|ssl:)(?!.*;(AUTO_SERVER|DB_CLOSE_ON_EXIT)=).*");
    // H2's own shutdown hook would race with ours.
    url += embedded ? ";DB_CLOSE_ON_EXIT=FALSE" : "";
    this.keeper = keep(url);
    // A client must not create a database, nor fail on a setting that only an admin may make.
    this.clientUrl =
        CREDENTIALS
                .matcher(url)
                .replaceAll("")
                .replaceAll("(?i);(IFEXISTS|IGNORE_UNKNOWN_SETTINGS)=[^;]*", "")
            + (url.startsWith("jdbc:h2:") ? ";IFEXISTS=TRUE;IGNORE_UNKNOWN_SETTINGS=TRUE" : "");
  }

  private @Nullable Connection keep(String url) throws SQLException {
    try {
      return connect(url, operator.settings(), new Properties());
    } catch (SQLException e) {
      if (!String.valueOf(e.getSQLState()).matches("28.*|08004")
          || CREDENTIALS.matcher(url).find()) {
        throw e;
      }
      return null;
    }
  }

  boolean isHealthy() {
    try {
      return keeper == null || keeper.isValid(5);
    } catch (SQLException e) {
      return false;
    }
  }

  /** Of what a client sends, only its credentials and our own settings are used. */
  Connection open(Map<String, String> sent) throws SQLException {
    Properties credentials = new Properties();
    credentials.setProperty("user", sent.getOrDefault("user", ""));
    credentials.setProperty("password", sent.getOrDefault("password", ""));
    if (server.requirePassword() && credentials.getProperty("password").isBlank()) {
      throw refusal("this server requires a password");
    }
    Connection connection = connect(clientUrl, settings(sent), credentials);
    boolean allowed = false;
    try {
      allowed =
          server.allowAdmin() || !((HornbridgeConnection) connection).session().backend().isAdmin();
    } finally {
      if (!allowed) {
        connection.close();
      }
    }
    if (!allowed) {
      throw refusal(
          "an admin can read files and run code on the server. Log in as another user, or start the server with --allow-admin.");
    }
    return connection;
  }

  private Map<Setting, String> settings(Map<String, String> sent) throws SQLException {
    Properties properties = new Properties();
    properties.putAll(sent);
    Map<Setting, String> merged = new HashMap<>(operator.settings());
    for (Map.Entry<Setting, String> wish :
        Address.parse(Address.PREFIX, properties).settings().entrySet()) {
      ToLongFunction<Limits> budget = BUDGETS.get(wish.getKey());
      boolean lowers =
          budget != null
              && budget.applyAsLong(Options.of(Map.of(wish.getKey(), wish.getValue())).limits())
                  <= budget.applyAsLong(Options.of(operator.settings()).limits());
      if (!lowers && !FREE.contains(wish.getKey()) && !server.allowSettings()) {
        throw refusal(
            "a client cannot "
                + (budget == null ? "set " : "raise ")
                + wish.getKey().key()
                + " unless the server has --allow-settings");
      }
      merged.put(wish.getKey(), wish.getValue());
    }
    return merged;
  }

  private static Connection connect(
      String backendUrl, Map<Setting, String> settings, Properties properties) throws SQLException {
    settings.forEach((setting, value) -> properties.setProperty(setting.key(), value));
    return requireNonNull(
        new HornbridgeDriver()
            .connect(backendUrl.replaceFirst("^jdbc:", Address.PREFIX), properties));
  }

  private static SQLException refusal(String reason) {
    return new SQLInvalidAuthorizationSpecException(reason, "28000");
  }

  @Override
  public void close() {
    Client.closeQuietly(keeper);
  }
}
