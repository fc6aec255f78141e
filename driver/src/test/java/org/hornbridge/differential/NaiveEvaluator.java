package org.hornbridge.differential;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hornbridge.differential.RandomProgram.Atom;
import org.hornbridge.differential.RandomProgram.Clause;
import org.hornbridge.differential.RandomProgram.Comparison;
import org.hornbridge.differential.RandomProgram.Derived;
import org.hornbridge.differential.RandomProgram.Sum;
import org.hornbridge.differential.RandomProgram.Variable;

/** The meaning of a program, by the most direct method. It uses no code of the product. */
public final class NaiveEvaluator {
  private final Map<String, Collection<List<Object>>> rows = new HashMap<>();

  public NaiveEvaluator(RandomProgram program) {
    program.tables().forEach(table -> rows.put(table.name(), table.rows()));
    program.relations().forEach(relation -> rows.put(relation.name(), Set.of()));
    for (List<Derived> stratum :
        program.relations().stream()
            .collect(Collectors.groupingBy(Derived::stratum, TreeMap::new, Collectors.toList()))
            .values()) {
      for (boolean changed = true; changed; ) {
        changed = false;
        for (Derived relation : stratum) {
          Set<List<Object>> next = derive(relation);
          changed |= !next.equals(rows.put(relation.name(), next));
        }
      }
    }
  }

  public Collection<List<Object>> rows(String relation) {
    return rows.get(relation);
  }

  /** Numbers are the same whatever their type or scale. */
  public static Object canonical(Object value) {
    return value instanceof Number ? new BigDecimal(value.toString()).stripTrailingZeros() : value;
  }

  private Set<List<Object>> derive(Derived relation) {
    List<List<Object>> heads = new ArrayList<>();
    for (Clause clause : relation.clauses()) {
      matches(clause)
          .forEach(
              match -> heads.add(clause.head().stream().map(term -> value(term, match)).toList()));
    }
    int keys = Collections.frequency(relation.aggregates(), "");
    if (keys == relation.aggregates().size()) {
      return new HashSet<>(heads);
    }
    Map<List<Object>, List<List<Object>>> groups =
        new HashMap<>(heads.stream().collect(Collectors.groupingBy(head -> head.subList(0, keys))));
    boolean recursive =
        relation.clauses().stream()
            .flatMap(c -> c.atoms().stream())
            .anyMatch(atom -> atom.relation().equals(relation.name()));
    if (keys == 0 && !recursive) {
      groups.putIfAbsent(List.of(), List.of());
    }
    Set<List<Object>> result = new HashSet<>();
    groups.forEach(
        (key, members) ->
            result.add(
                IntStream.range(0, relation.aggregates().size())
                    .mapToObj(
                        i ->
                            i < keys
                                ? key.get(i)
                                : canonical(
                                    aggregate(
                                        relation.aggregates().get(i),
                                        members.stream()
                                            .map(row -> (BigDecimal) row.get(i))
                                            .filter(Objects::nonNull))))
                    .toList()));
    return result;
  }

  private static Object aggregate(String function, Stream<BigDecimal> values) {
    return switch (function) {
      case "count" -> values.count();
      case "count_distinct" -> values.distinct().count();
      case "sum" -> values.reduce(BigDecimal::add).orElse(null);
      case "min" -> values.reduce(BigDecimal::min).orElse(null);
      default -> values.reduce(BigDecimal::max).orElse(null);
    };
  }

  /** Each way to satisfy a body, as the values of its variables. */
  public List<Map<String, Object>> matches(Clause clause) {
    List<Map<String, Object>> matches = List.of(new HashMap<>());
    Set<Object> computed = clause.sums().stream().map(Sum::target).collect(Collectors.toSet());
    // Atoms that use a sum wait for it, if it can be computed without them.
    for (boolean late : List.of(false, true)) {
      for (Atom atom : clause.atoms()) {
        if (!atom.negated() && atom.terms().stream().anyMatch(computed::contains) == late) {
          matches = matches.stream().flatMap(match -> extend(match, atom)).toList();
        }
      }
      for (Map<String, Object> match : matches) {
        for (Sum sum : clause.sums()) {
          if (!(sum.left() instanceof Variable left) || match.containsKey(left.name())) {
            match.put(
                sum.target().name(),
                value(sum.left(), match) instanceof BigDecimal number
                        && value(sum.right(), match) instanceof BigDecimal other
                    ? canonical(number.add(other))
                    : null);
          }
        }
      }
    }
    return matches.stream()
        .filter(match -> clause.comparisons().stream().allMatch(test -> holds(test, match)))
        .filter(
            match ->
                clause.atoms().stream()
                    .filter(Atom::negated)
                    .allMatch(atom -> extend(match, atom).findAny().isEmpty()))
        .toList();
  }

  private Stream<Map<String, Object>> extend(Map<String, Object> match, Atom atom) {
    return rows.get(atom.relation()).stream()
        .map(
            row -> {
              Map<String, Object> longer = new HashMap<>(match);
              for (int i = 0; i < row.size(); i++) {
                if (atom.terms().get(i) instanceof Variable variable
                    && (variable.name().equals("_") || !longer.containsKey(variable.name()))) {
                  longer.put(variable.name(), canonical(row.get(i)));
                } else if (row.get(i) == null
                    || !canonical(row.get(i)).equals(value(atom.terms().get(i), longer))) {
                  return null;
                }
              }
              return longer;
            })
        .filter(Objects::nonNull);
  }

  private static boolean holds(Comparison test, Map<String, Object> match) {
    Object left = value(test.left(), match);
    Object right = value(test.right(), match);
    if (test.operator().startsWith("is")) {
      return (left == null) == test.operator().equals("is");
    }
    if (left == null || right == null) {
      return false;
    }
    int order =
        left instanceof String text
            ? Arrays.compare(text.codePoints().toArray(), ((String) right).codePoints().toArray())
            : ((BigDecimal) left).compareTo((BigDecimal) right);
    return test.operator().equals("!=")
        ? order != 0
        : test.operator().contains(order < 0 ? "<" : order > 0 ? ">" : "=");
  }

  public static Object value(Object term, Map<String, Object> match) {
    return term instanceof Variable variable ? match.get(variable.name()) : canonical(term);
  }
}
