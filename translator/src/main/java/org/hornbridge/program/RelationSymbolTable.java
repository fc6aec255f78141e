package org.hornbridge.program;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A symbol table that maps each defined relation, by scope and name, to a value. */
public final class RelationSymbolTable<T> {
  private final Map<String, Map<String, T>> byScope = new LinkedHashMap<>();

  /**
   * A case-insensitive index of each scope's keys, so that a miss, as for a table's name, needs no
   * linear search.
   */
  private final Map<String, Map<String, List<String>>> keysIgnoringCase = new HashMap<>();

  public T define(RelationName.Named head, Supplier<T> value) {
    return byScope
        .computeIfAbsent(head.scope(), scope -> new LinkedHashMap<>())
        .computeIfAbsent(
            head.key(),
            key -> {
              keysIgnoringCase
                  .computeIfAbsent(
                      head.scope(), scope -> new TreeMap<>(String.CASE_INSENSITIVE_ORDER))
                  .computeIfAbsent(key, same -> new ArrayList<>())
                  .add(key);
              return value.get();
            });
  }

  /** What an atom's name means in its scope, or null if no rule there defines it. */
  public @Nullable T find(RelationName.Named name) {
    Map<String, T> scope = byScope.get(name.scope());
    if (scope == null || name.schema() != null) {
      return null;
    }
    T found = scope.get(name.key());
    return found != null || name.name().exact()
        ? found
        : scope.get(
            name.name()
                .findIn(
                    requireNonNull(keysIgnoringCase.get(name.scope()))
                        .getOrDefault(name.name().text(), List.of())));
  }

  public List<T> all() {
    return byScope.values().stream().flatMap(scope -> scope.values().stream()).toList();
  }
}
