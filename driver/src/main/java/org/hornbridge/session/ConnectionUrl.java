package org.hornbridge.session;

import com.google.common.base.Splitter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A {@code jdbc:datalog:} URL and its properties, split into the driver's and the backend's. */
public record ConnectionUrl(
    String backendUrl, Properties backendProperties, Map<ConnectionSetting, String> settings) {
  public static final String PREFIX = "jdbc:datalog:";

  /** H2 lets a backslash keep a semicolon inside a value. */
  private static final Pattern SEPARATOR = Pattern.compile("(?<!\\\\);");

  private static final Pattern WITH_QUERY =
      Pattern.compile("(?s)(" + PREFIX + "(?!h2:)\\w+:[^;?]*+)\\?([^;]*+)(.*)");

  /** A setting in the URL wins over one in the properties. */
  public static ConnectionUrl parse(String url, Properties properties) {
    Map<ConnectionSetting, String> settings = new EnumMap<>(ConnectionSetting.class);
    Properties rest = new Properties();
    properties.stringPropertyNames().forEach(key -> rest.put(key, properties.getProperty(key)));
    rest.putAll(properties);
    for (Object key : List.copyOf(rest.keySet())) {
      ConnectionSetting setting = ConnectionSetting.named(key.toString());
      if (setting != null) {
        settings.put(setting, String.valueOf(rest.remove(key)).strip());
      }
    }
    List<String> kept = new ArrayList<>();
    for (String part :
        SEPARATOR.split(withoutQuerySettings(url, settings).substring(PREFIX.length()), -1)) {
      int equals = part.indexOf('=');
      ConnectionSetting setting =
          equals < 0 ? null : ConnectionSetting.named(part.substring(0, equals));
      if (setting != null) {
        settings.put(setting, part.substring(equals + 1).replace("\\;", ";").strip());
      }
      if (kept.isEmpty() && (setting != null || part.isEmpty())) {
        kept.add("h2:mem:");
      } else if (setting == null && !part.isEmpty()) {
        kept.add(part);
      }
    }
    return new ConnectionUrl(
        "jdbc:" + String.join(";", kept), rest, Collections.unmodifiableMap(settings));
  }

  /**
   * A URL such as PostgreSQL's may have our settings among those after its question mark, where its
   * driver would ignore them.
   */
  private static String withoutQuerySettings(String url, Map<ConnectionSetting, String> settings) {
    Matcher parts = WITH_QUERY.matcher(url);
    if (!parts.matches()) {
      return url;
    }
    List<String> kept = new ArrayList<>();
    for (String pair : Splitter.on('&').split(parts.group(2))) {
      List<String> sides = Splitter.on('=').limit(2).splitToList(pair);
      ConnectionSetting setting = sides.size() == 2 ? ConnectionSetting.named(sides.get(0)) : null;
      if (setting == null) {
        kept.add(pair);
      } else {
        settings.put(setting, sides.get(1).strip());
      }
    }
    return parts.group(1) + (kept.isEmpty() ? "" : "?" + String.join("&", kept)) + parts.group(3);
  }

  @Override
  public String toString() {
    // The rest may hold a password.
    return settings.toString();
  }
}
