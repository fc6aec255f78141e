package org.hornbridge.h2;

import java.sql.SQLException;
import java.util.Locale;
import java.util.Properties;
import java.util.regex.Pattern;
import org.h2.engine.ConnectionInfo;
import org.h2.message.DbException;
import org.jspecify.annotations.Nullable;

/** An H2 URL and its properties. */
record H2Url(String url, Properties properties) {
  private static final Pattern PRIVATE = Pattern.compile("(?s)jdbc:h2:mem:(;.*)?");
  private static final Pattern SERVER = Pattern.compile("jdbc:h2:(tcp|ssl):");
  private static final Pattern INIT = Pattern.compile("(?is);INIT=(?:\\\\.|[^;\\\\])*+");

  /**
   * Whether a session can be reused by later connections. It cannot if the database is private, if
   * INIT must run for each connection, or if only a login can tell whether the password is still
   * valid.
   */
  boolean isPoolable() {
    return !PRIVATE.matcher(url).matches()
        && !SERVER.matcher(url).lookingAt()
        && !has("INIT")
        && !has("AUTHREALM");
  }

  boolean isEncrypted() {
    return has("CIPHER");
  }

  /** The value of a setting, as H2 would read it. */
  @Nullable String setting(String name) throws SQLException {
    try {
      return has(name)
          ? new ConnectionInfo(url, properties, null, null).getProperty(name, null)
          : null;
    } catch (DbException e) {
      throw e.getSQLException();
    }
  }

  H2Url withoutInit() {
    return new H2Url(INIT.matcher(url).replaceAll(""), without("INIT"));
  }

  private Properties without(String setting) {
    Properties rest = new Properties();
    rest.putAll(properties);
    rest.keySet().removeIf(key -> key.toString().equalsIgnoreCase(setting));
    return rest;
  }

  private boolean has(String setting) {
    return url.toUpperCase(Locale.ROOT).contains(";" + setting + "=")
        || properties.stringPropertyNames().stream().anyMatch(setting::equalsIgnoreCase);
  }

  @Override
  public String toString() {
    return "an address, which may hold a password";
  }
}
