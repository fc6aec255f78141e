package org.hornbridge.diagnostic;

import java.util.Collection;
import java.util.Locale;
import java.util.TreeSet;
import org.apache.commons.text.similarity.LevenshteinDistance;

/** Finds the name that a user probably meant. */
public final class SpellingSuggestions {
  private SpellingSuggestions() {}

  /** "Did you mean x?" for the nearest candidate, or {@code otherwise} if none is near. */
  public static String suggest(String name, Collection<String> candidates, String otherwise) {
    String wanted = name.toLowerCase(Locale.ROOT);
    int allowed = wanted.length() < 4 ? 1 : Math.max(2, wanted.length() / 3);
    LevenshteinDistance distance = new LevenshteinDistance(allowed);
    String best = null;
    int bestDistance = Integer.MAX_VALUE;
    for (String candidate : new TreeSet<>(candidates)) {
      int edits = distance.apply(wanted, candidate.toLowerCase(Locale.ROOT).replace("`", ""));
      if (edits >= 0 && edits < bestDistance) {
        best = candidate;
        bestDistance = edits;
      }
    }
    return best == null ? otherwise : "Did you mean " + best + "?";
  }
}
