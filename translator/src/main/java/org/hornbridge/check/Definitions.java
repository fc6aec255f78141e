package org.hornbridge.check;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.hornbridge.catalog.Name;
import org.hornbridge.diagnostic.Diagnostics;
import org.hornbridge.diagnostic.Fault;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.diagnostic.Spelling;
import org.hornbridge.function.AggregateFunction;
import org.hornbridge.program.RelationName;
import org.hornbridge.program.Rule;
import org.hornbridge.program.Term;
import org.jspecify.annotations.Nullable;

/** The relations that a program's rules define. Checks that the heads of each agree. */
final class Definitions {
  private final Map<String, Predicate.Derived> byKey = new LinkedHashMap<>();
  private final Diagnostics diagnostics;

  Definitions(List<Rule> rules, Diagnostics diagnostics) {
    this.diagnostics = diagnostics;
    Map<String, List<Rule>> grouped = new LinkedHashMap<>();
    for (Rule rule : rules) {
      grouped.computeIfAbsent(key(rule.relation().name()), k -> new ArrayList<>()).add(rule);
    }
    grouped.forEach((key, group) -> byKey.put(key, define(key, group)));
  }

  Collection<Predicate.Derived> all() {
    return byKey.values();
  }

  Predicate.@Nullable Derived find(RelationName.Named relation) {
    if (relation.schema() != null) {
      return null;
    }
    Predicate.Derived found = byKey.get(key(relation.name()));
    return found != null ? found : byKey.get(relation.name().choose(byKey.keySet()));
  }

  Predicate.Derived get(RelationName.Named relation) {
    return requireNonNull(byKey.get(key(relation.name())));
  }

  private static String key(Name name) {
    return name.exact() ? name.text() : name.text().toLowerCase(Locale.ROOT);
  }

  private Predicate.Derived define(String key, List<Rule> rules) {
    Rule first = rules.get(0);
    int arity = first.head().size();
    Map<Integer, String> labels = new HashMap<>();
    SortedMap<Integer, AggregateFunction> aggregates = new TreeMap<>();
    List<Rule> fitting = rules.stream().filter(rule -> hasArity(rule, first)).toList();
    for (Rule rule : fitting) {
      for (int i = 0; i < arity; i++) {
        Rule.Output output = rule.head().get(i);
        if (output.label() != null) {
          label(labels, i, output.label(), output.span());
        }
        if (output.aggregate() != null) {
          aggregates.putIfAbsent(i, output.aggregate());
        }
      }
    }
    if (!aggregates.isEmpty()) {
      fitting.forEach(rule -> checkAggregates(rule, aggregates));
    }
    return new Predicate.Derived(
        key, columnNames(fitting, labels), aggregates, first.relation().span());
  }

  private boolean hasArity(Rule rule, Rule first) {
    if (rule.head().size() == first.head().size()) {
      return true;
    }
    diagnostics.error(
        Fault.ARITY,
        rule.relation().span(),
        "%s has %s here, but %d at %s"
            .formatted(
                rule.relation(),
                Spelling.count(rule.head().size(), "column"),
                first.head().size(),
                first.relation().span().position()),
        "Give all its rules the same columns, or rename one of the relations.");
    return false;
  }

  private void label(Map<Integer, String> labels, int column, Name label, Span span) {
    String earlier = labels.get(column);
    if (earlier == null && labels.values().stream().noneMatch(label::matches)) {
      labels.put(column, label.text());
    } else if (earlier == null || !label.matches(earlier)) {
      diagnostics.error(
          Fault.AMBIGUOUS_NAME,
          span,
          earlier == null
              ? "another column is already labelled " + label
              : "an earlier rule labels column %d %s, not %s".formatted(column + 1, earlier, label),
          "Give every rule the same distinct labels in the same order.");
    }
  }

  private void checkAggregates(Rule rule, SortedMap<Integer, AggregateFunction> aggregates) {
    aggregates.forEach(
        (column, wanted) -> {
          Rule.Output output = rule.head().get(column);
          // A plain value is a fine candidate for a minimum, but ambiguous as part of a count.
          if (output.aggregate() == null
              ? !wanted.isLattice()
              : !wanted.equals(output.aggregate())) {
            diagnostics.error(
                Fault.BAD_AGGREGATE,
                output.span(),
                "another rule for %s has %s(...) in this column"
                    .formatted(rule.relation(), wanted.label()),
                "Give all its rules the same aggregates, or aggregate in a relation of its own.");
          }
        });
  }

  /** A column's label, or else the first variable that a rule puts there. */
  private static List<String> columnNames(List<Rule> rules, Map<Integer, String> labels) {
    Set<String> taken = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
    taken.addAll(labels.values());
    List<String> names = new ArrayList<>();
    for (int i = 0; i < rules.get(0).head().size(); i++) {
      int column = i;
      String name = labels.get(column);
      if (name == null) {
        String stem =
            rules.stream()
                .map(rule -> rule.head().get(column).term())
                .flatMap(t -> t instanceof Term.Variable v ? Stream.of(v.name()) : Stream.empty())
                .findFirst()
                .orElse("column" + (column + 1));
        name = stem;
        for (int suffix = 2; !taken.add(name); suffix++) {
          name = stem + "_" + suffix;
        }
      }
      names.add(name);
    }
    return names;
  }
}
