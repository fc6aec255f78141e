package org.hornbridge.cli.shell;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The rules and facts that were typed without a query. */
final class RememberedRules {
  private static final Pattern WORD = Pattern.compile("`([^`]+)`|[\\p{L}\\p{N}_]+");
  private final List<Entry> entries = new ArrayList<>();

  private record Entry(String text, Set<String> relations) {}

  void add(String text, Stream<String> relations) {
    entries.add(
        new Entry(
            text.strip().replaceFirst(";\\z", ""),
            relations.map(name -> name.toLowerCase(Locale.ROOT)).collect(Collectors.toSet())));
  }

  List<String> texts() {
    return entries.stream().map(Entry::text).toList();
  }

  Set<String> relations() {
    return entries.stream().flatMap(entry -> entry.relations.stream()).collect(Collectors.toSet());
  }

  /** Drops an entry by its number, the entries for a relation, or all. Gives how many. */
  int drop(String which) {
    int before = entries.size();
    if (which.matches("[1-9]\\d{0,8}") && Integer.parseInt(which) <= before) {
      entries.remove(Integer.parseInt(which) - 1);
    } else {
      entries.removeIf(
          entry -> which.equals("all") || entry.relations.contains(which.toLowerCase(Locale.ROOT)));
    }
    return before - entries.size();
  }

  /**
   * The entries that a text may need. Leaving out the rest keeps an unfinished rule from failing
   * every query.
   */
  String neededBy(String text) {
    Set<String> words = new HashSet<>(words(text));
    Set<Entry> needed = new HashSet<>();
    for (int before = -1; before < needed.size(); ) {
      before = needed.size();
      entries.stream()
          .filter(entry -> !Collections.disjoint(entry.relations, words) && needed.add(entry))
          .forEach(entry -> words.addAll(words(entry.text)));
    }
    return entries.stream()
        .filter(needed::contains)
        .map(entry -> "\n" + entry.text)
        .collect(joining());
  }

  private static List<String> words(String text) {
    return WORD.matcher(text.toLowerCase(Locale.ROOT))
        .results()
        .map(word -> requireNonNullElse(word.group(1), word.group()))
        .toList();
  }
}
