package org.hornbridge.catalog;

import com.google.common.base.CharMatcher;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.jspecify.annotations.Nullable;

/**
 * The name of a relation, schema or column as a program writes it.
 *
 * @param exact whether case matters
 */
public record Identifier(String text, boolean exact) {
  private static final Pattern UNQUOTED = Pattern.compile("\\p{L}[\\p{L}\\p{N}_]*");

  /**
   * A marker schema: a name that it qualifies means a table or view, even if a rule defines that
   * name too.
   */
  public static final Identifier STORED_MARKER = exact("");

  public static Identifier of(String text) {
    return new Identifier(text, false);
  }

  public static Identifier exact(String text) {
    return new Identifier(text, true);
  }

  /** How the standard dialect would write the stored name of a table or column. */
  public static String toSourceText(String stored) {
    String lower = stored.toLowerCase(Locale.ROOT);
    return UNQUOTED.matcher(stored).matches() && lower.equalsIgnoreCase(stored)
        ? lower
        : exact(stored).toString();
  }

  public boolean matches(String candidate) {
    return matchesSpelling(candidate) || matchesFolded(candidate);
  }

  private boolean matchesSpelling(String candidate) {
    return exact ? text.equals(candidate) : text.equalsIgnoreCase(candidate);
  }

  /** SQL stores straße as STRASSE, which differs in more than case. */
  private boolean matchesFolded(String candidate) {
    return !exact
        && candidate.length() > text.length()
        && !CharMatcher.ascii().matchesAllOf(text)
        && (text.toUpperCase(Locale.ROOT).equals(candidate)
            || text.toLowerCase(Locale.ROOT).equals(candidate));
  }

  /**
   * The one candidate that this name matches, or null if there is none.
   *
   * @throws DatalogException if several differ only in case
   */
  public @Nullable String findIn(Collection<String> candidates) {
    List<String> found = candidates.stream().filter(this::matchesSpelling).limit(2).toList();
    if (found.size() > 1) {
      throw new DatalogException(
          ErrorKind.AMBIGUOUS_NAME,
          "%s could be %s or %s".formatted(text, exact(found.get(0)), exact(found.get(1))),
          "Write the one you mean in backticks, or give the columns distinct names.");
    }
    return found.isEmpty()
        ? candidates.stream().filter(this::matchesFolded).findFirst().orElse(null)
        : found.get(0);
  }

  @Override
  public String toString() {
    return exact ? "`" + text.replace("`", "``") + "`" : text;
  }
}
