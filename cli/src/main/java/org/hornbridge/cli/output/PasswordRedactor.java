package org.hornbridge.cli.output;

import java.util.regex.Pattern;

/** Keeps passwords out of messages and logs. */
public final class PasswordRedactor {
  private static final Pattern IN_URL = Pattern.compile("(?i)(password=)(?:\\\\;|[^;&\"\\s])*+");
  private static final Pattern IN_SQL =
      Pattern.compile(
          "(?is)(\\bpassword(?:\\s|\\[\\*]|/\\*.*?\\*/)*+)(?:(?:U&|N)?'(?:[^']++|'')*+'?|\\$\\$.*?(?:\\$\\$|\\z)|\"[^\"]*+\"?)");

  private PasswordRedactor() {}

  public static String redact(String text) {
    return IN_SQL.matcher(IN_URL.matcher(text).replaceAll("$1***")).replaceAll("$1'***'");
  }
}
