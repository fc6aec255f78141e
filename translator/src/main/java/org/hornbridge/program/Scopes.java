package org.hornbridge.program;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The relations that each scope defines, and something about each. */
public final class Scopes<T> {
  private final Map<String, Map<String, T>> byScope = new LinkedHashMap<>();

  public T define(RelationName.Named head, Supplier<T> value) {
    return byScope
        .computeIfAbsent(head.scope(), scope -> new LinkedHashMap<>())
        .computeIfAbsent(head.key(), key -> value.get());
  }

  /** What an atom's name means in its scope, or null if no rule there defines it. */
  public @Nullable T find(RelationName.Named name) {
    Map<String, T> scope = byScope.get(name.scope());
    if (scope == null || name.schema() != null) {
      return null;
    }
    T found = scope.get(name.key());
    // An exact name can only be its own key, which spares a search.
    return found != null || name.name().exact()
        ? found
        : scope.get(name.name().choose(scope.keySet()));
  }

  public List<T> all() {
    return byScope.values().stream().flatMap(scope -> scope.values().stream()).toList();
  }
}
