package org.hornbridge.h2;

import java.util.Locale;
import java.util.Properties;
import java.util.UUID;
import java.util.regex.Pattern;

/** An H2 URL and its properties. */
record H2Address(String url, Properties properties) {
  private static final Pattern PRIVATE = Pattern.compile("(?s)jdbc:h2:mem:(;.*)?");
  private static final Pattern INIT = Pattern.compile("(?is);INIT=(?:\\\\.|[^;\\\\])*+");

  /**
   * Whether only one session may use what this opens: the database is private, or INIT must run for
   * each.
   */
  boolean isUnshared() {
    return PRIVATE.matcher(url).matches() || has("INIT");
  }

  boolean isEncrypted() {
    return has("CIPHER");
  }

  /**
   * Gives a private database a name that only we know, so that a second session can open it. H2
   * takes the last part as the catalog's name.
   */
  H2Address named() {
    return PRIVATE.matcher(url).matches()
        ? new H2Address(
            url.replaceFirst("mem:", "mem:" + UUID.randomUUID() + ":UNNAMED")
                .replaceAll("(?i);DB_CLOSE_DELAY=[^;]*", ""),
            without("DB_CLOSE_DELAY"))
        : this;
  }

  H2Address withoutInit() {
    return new H2Address(INIT.matcher(url).replaceAll(""), without("INIT"));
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
