package org.hornbridge.sql;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * SQL in which {@code {0}}, {@code {1}} and so on stand for other SQL, and {@code {*}} for all of
 * it with commas between.
 */
public final class SqlTemplate {
  private static final Pattern PLACEHOLDER = Pattern.compile("\\{(\\d|\\*)}");

  private SqlTemplate() {}

  /**
   * Fills in a template, or returns null if the template is null. It makes one pass, so
   * placeholders inside the parts are left alone.
   */
  public static @Nullable String fill(@Nullable String template, List<String> parts) {
    return template == null
        ? null
        : PLACEHOLDER
            .matcher(template)
            .replaceAll(
                placeholder ->
                    Matcher.quoteReplacement(
                        placeholder.group(1).equals("*")
                            ? String.join(", ", parts)
                            : parts.get(Integer.parseInt(placeholder.group(1)))));
  }
}
