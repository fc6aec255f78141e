package org.hornbridge.check;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.diagnostic.Diagnostics;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Plurals;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.function.AggregateFunction;
import org.hornbridge.program.Declaration;
import org.hornbridge.program.RelationName;
import org.hornbridge.program.RelationSymbolTable;
import org.hornbridge.program.RowRetention;
import org.hornbridge.program.Rule;
import org.hornbridge.program.Term;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/** The relations that a program's rules define. Checks that the heads of each agree. */
final class DefinedRelations {
  private final RelationSymbolTable<Predicate.Derived> relations = new RelationSymbolTable<>();
  private final Diagnostics diagnostics;

  DefinedRelations(List<Declaration> declarations, List<Rule> rules, Diagnostics diagnostics) {
    this.diagnostics = diagnostics;
    Map<List<String>, List<Rule>> grouped = new LinkedHashMap<>();
    rules.forEach(
        rule -> grouped.computeIfAbsent(key(rule.relation()), k -> new ArrayList<>()).add(rule));
    for (Declaration declared : declarations) {
      List<Rule> own = grouped.getOrDefault(key(declared.relation()), List.of());
      relations.define(declared.relation(), () -> define(declared.relation(), declared, own));
    }
    grouped
        .values()
        .forEach(
            own ->
                relations.define(
                    own.get(0).relation(), () -> define(own.get(0).relation(), null, own)));
  }

  Collection<Predicate.Derived> all() {
    return relations.all();
  }

  Predicate.@Nullable Derived find(RelationName.Named relation) {
    return relations.find(relation);
  }

  Predicate.Derived get(RelationName.Named relation) {
    return requireNonNull(find(relation));
  }

  private static List<String> key(RelationName.Named name) {
    return List.of(name.scope(), name.key());
  }

  private Predicate.Derived define(
      RelationName.Named first, @Nullable Declaration declared, List<Rule> rules) {
    int arity = declared != null ? declared.columns().size() : rules.get(0).head().size();
    Map<Integer, String> labels = new HashMap<>();
    SortedMap<Integer, AggregateFunction> aggregates = new TreeMap<>();
    List<Rule> fitting = rules.stream().filter(rule -> hasArity(rule, arity, first)).toList();
    for (Rule rule : fitting) {
      for (int i = 0; i < arity; i++) {
        Rule.Output output = rule.head().get(i);
        if (output.label() != null) {
          addLabel(labels, i, output.label(), output.span());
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
        declared != null
            ? declared
            : new Declaration(
                first,
                columnNames(fitting, labels),
                Collections.nCopies(arity, Type.NULL),
                RowRetention.DISTINCT),
        aggregates);
  }

  private boolean hasArity(Rule rule, int arity, RelationName.Named first) {
    if (rule.head().size() == arity) {
      return true;
    }
    diagnostics.error(
        ErrorKind.ARITY,
        rule.relation().span(),
        "%s has %s here, but %s at %s"
            .formatted(
                rule.relation(),
                Plurals.count(rule.head().size(), "column"),
                arity,
                first.span().position()),
        "Give all its rules the same columns, or rename one of the relations.");
    return false;
  }

  private void addLabel(Map<Integer, String> labels, int column, Identifier label, Span span) {
    String earlier = labels.get(column);
    if (earlier == null && labels.values().stream().noneMatch(label::matches)) {
      labels.put(column, label.text());
    } else if (earlier == null || !label.matches(earlier)) {
      diagnostics.error(
          ErrorKind.AMBIGUOUS_NAME,
          span,
          earlier == null
              ? "another column is already labelled " + label
              : "an earlier rule labels column %s %s, not %s".formatted(column + 1, earlier, label),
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
                ErrorKind.BAD_AGGREGATE,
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
