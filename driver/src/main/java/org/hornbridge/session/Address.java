package org.hornbridge.session;

import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.regex.Pattern;

/** A {@code jdbc:datalog:} URL and its properties, split into the driver's and the backend's. */
public record Address(
    String backendUrl, Properties backendProperties, Map<Setting, String> settings) {
  public static final String PREFIX = "jdbc:datalog:";

  /** H2 lets a backslash keep a semicolon inside a value. */
  private static final Pattern SEPARATOR = Pattern.compile("(?<!\\\\);");

  /** A setting in the URL wins over one in the properties. */
  public static Address parse(String url, Properties properties) {
    Map<Setting, String> settings = new EnumMap<>(Setting.class);
    Properties rest = new Properties();
    properties.stringPropertyNames().forEach(key -> rest.put(key, properties.getProperty(key)));
    rest.putAll(properties);
    for (Object key : List.copyOf(rest.keySet())) {
      Setting setting = Setting.named(key.toString());
      if (setting != null) {
        settings.put(setting, String.valueOf(rest.remove(key)).strip());
      }
    }
    List<String> kept = new ArrayList<>();
    for (String part : SEPARATOR.split(url.substring(PREFIX.length()), -1)) {
      int equals = part.indexOf('=');
      Setting setting = equals < 0 ? null : Setting.named(part.substring(0, equals));
      if (setting != null) {
        settings.put(setting, part.substring(equals + 1).replace("\\;", ";").strip());
      }
      if (kept.isEmpty() && (setting != null || part.isEmpty())) {
        kept.add("h2:mem:");
      } else if (setting == null && !part.isEmpty()) {
        kept.add(part);
      }
    }
    return new Address(
        "jdbc:" + String.join(";", kept), rest, Collections.unmodifiableMap(settings));
  }

  @Override
  public String toString() {
    // The rest may hold a password.
    return settings.toString();
  }
}
