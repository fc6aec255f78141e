package org.hornbridge.catalog;

import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Fault;
import org.jspecify.annotations.Nullable;

/**
 * The name of a relation, schema or column as a program writes it.
 *
 * @param exact whether case matters
 */
public record Name(String text, boolean exact) {
  private static final Pattern PLAIN = Pattern.compile("\\p{L}[\\p{L}\\p{N}_]*");

  /** As a schema, this says that a name means a table or view even if a rule defines it too. */
  public static final Name STORED = exact("");

  public static Name of(String text) {
    return new Name(text, false);
  }

  public static Name exact(String text) {
    return new Name(text, true);
  }

  /** How the standard dialect would write the stored name of a table or column. */
  public static String written(String stored) {
    return PLAIN.matcher(stored).matches()
        ? stored.toLowerCase(Locale.ROOT)
        : exact(stored).toString();
  }

  public boolean matches(String candidate) {
    return exact ? text.equals(candidate) : text.equalsIgnoreCase(candidate);
  }

  /**
   * The one candidate that this name matches, or null if there is none.
   *
   * @throws DatalogException if several differ only in case
   */
  public @Nullable String choose(Collection<String> candidates) {
    List<String> found = candidates.stream().filter(this::matches).limit(2).toList();
    if (found.size() > 1) {
      throw new DatalogException(
          Fault.AMBIGUOUS_NAME,
          "%s could be %s or %s".formatted(text, exact(found.get(0)), exact(found.get(1))),
          "Write the one you mean in backticks, or give the columns distinct names.");
    }
    return found.isEmpty() ? null : found.get(0);
  }

  @Override
  public String toString() {
    return exact ? "`" + text.replace("`", "``") + "`" : text;
  }
}
