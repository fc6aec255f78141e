package org.hornbridge.check;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.hornbridge.catalog.Catalog;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.catalog.StoredColumn;
import org.hornbridge.catalog.StoredTable;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Diagnostics;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.diagnostic.SpellingSuggestions;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.program.Literal;
import org.hornbridge.program.RelationName;
import org.hornbridge.program.Rule;
import org.hornbridge.program.Term;
import org.jspecify.annotations.Nullable;

/** Resolves each atom's name to a derived relation or a table, and its arguments to columns. */
final class ResolveNames {
  private final DefinedRelations definitions;
  private final Catalog catalog;
  private final Diagnostics diagnostics;

  ResolveNames(DefinedRelations definitions, Catalog catalog, Diagnostics diagnostics) {
    this.definitions = definitions;
    this.catalog = catalog;
    this.diagnostics = diagnostics;
  }

  void warnOfHiddenTables(List<Rule> rules) {
    Set<Predicate.Derived> seen = new HashSet<>();
    for (Rule rule : rules) {
      RelationName.Named head = rule.relation();
      if (head.scope().isEmpty()
          && !head.name().exact()
          && seen.add(definitions.get(head))
          && catalog.tableNames(null).stream().anyMatch(head.name()::matches)) {
        diagnostics.warn(
            head.span(),
            "these rules hide the table " + head + " for this statement",
            "Rename the relation, or name the table with its schema to read it.");
      }
    }
  }

  /** Turns atoms that name no relation, but do name a function, into conditions. */
  List<Literal> resolveFunctionCalls(List<Literal> body) {
    return body.stream().map(this::resolveFunctionCalls).toList();
  }

  private Literal resolveFunctionCalls(Literal literal) {
    if (literal instanceof Literal.Disjunction either) {
      return new Literal.Disjunction(
          either.branches().stream().map(this::resolveFunctionCalls).toList(), either.span());
    }
    if (literal instanceof Literal.Negation negation
        && resolveFunctionCalls(negation.atom()) instanceof Literal.Condition condition) {
      return new Literal.Condition(
          new Term.Call(ConditionOperator.NOT, List.of(condition.term()), negation.span()));
    }
    if (literal instanceof Literal.Atom atom && atom.fallbackCall() != null) {
      return lookUp((RelationName.Named) atom.relation()) == null
          ? new Literal.Condition(atom.fallbackCall())
          : new Literal.Atom(atom.relation(), atom.arguments(), atom.equality(), null, atom.span());
    }
    return literal;
  }

  /** The rule as a clause, or null if a name is wrong. */
  @Nullable ResolvedClause resolve(Rule rule) {
    Predicate.Derived head = definitions.get(rule.relation());
    ResolvedClause clause =
        resolve(
            head,
            rule.head().stream().map(Rule.Output::term).toList(),
            rule.body(),
            List.of(),
            rule.span());
    return head.columns().size() == rule.head().size() ? clause : null;
  }

  private @Nullable ResolvedClause resolve(
      Predicate.Derived head,
      List<Term> terms,
      List<Literal> body,
      List<Term.Variable> outerVariables,
      Span span) {
    List<ResolvedClause.ResolvedAtom> atoms = new ArrayList<>();
    List<ResolvedClause.ResolvedAtom> negations = new ArrayList<>();
    List<Literal> constraints = new ArrayList<>();
    IdentityHashMap<Literal.Nested, ResolvedClause> nested = new IdentityHashMap<>();
    boolean resolved = true;
    for (Literal literal : body) {
      try {
        if (literal instanceof Literal.Atom atom) {
          atoms.add(resolve(atom));
        } else if (literal instanceof Literal.Negation negation) {
          negations.add(resolve(negation.atom()));
        } else if (literal instanceof Literal.Disjunction) {
          throw new DatalogException(
              ErrorKind.UNSUPPORTED,
              "a disjunction cannot stand inside an aggregate or a negation",
              "Give it a relation of its own.");
        } else {
          constraints.add(literal);
          if (literal instanceof Literal.Nested inner) {
            ResolvedClause clause =
                resolve(
                    head,
                    inner instanceof Literal.Aggregation aggregation
                        ? List.of(aggregation.value())
                        : List.of(),
                    inner.body(),
                    inner.shared(),
                    span);
            nested.put(inner, clause);
            resolved &= clause != null;
          }
        }
      } catch (DatalogException e) {
        diagnostics.add(e, literal.span());
        resolved = false;
      }
    }
    return resolved
        ? new ResolvedClause(
            head,
            terms,
            List.copyOf(atoms),
            List.copyOf(negations),
            List.copyOf(constraints),
            nested.isEmpty() ? Map.of() : nested,
            outerVariables,
            span)
        : null;
  }

  private ResolvedClause.ResolvedAtom resolve(Literal.Atom atom) {
    Predicate predicate = predicate(atom.relation());
    List<Integer> positions =
        ArgumentPositions.of(predicate.name(), predicate.columns(), atom.arguments());
    SortedMap<Integer, Term> terms = new TreeMap<>();
    for (int i = 0; i < positions.size(); i++) {
      checkReadable(predicate, positions.get(i), atom.arguments().get(i));
      terms.put(positions.get(i), atom.arguments().get(i).term());
    }
    terms.values().removeIf(Term.Wildcard.class::isInstance);
    return new ResolvedClause.ResolvedAtom(predicate, terms, atom.equality(), atom.span());
  }

  private static void checkReadable(Predicate predicate, int index, Literal.Argument argument) {
    if (predicate instanceof Predicate.Stored stored
        && !(argument.term() instanceof Term.Wildcard)) {
      StoredColumn column = stored.table().columns().get(index);
      if (column.type() == null) {
        throw new DatalogException(
            ErrorKind.UNSUPPORTED,
            argument.span(),
            "rules cannot read %s.%s, whose type is %s"
                .formatted(
                    predicate.name(),
                    Identifier.toSourceText(column.name()),
                    column.declaredType()),
            "Write _ for it, or cast it in a view or in sql(...).");
      }
    }
  }

  private Predicate predicate(RelationName relation) {
    if (relation instanceof RelationName.Sql sql) {
      return new Predicate.Stored(catalog.describe(sql.query()));
    }
    RelationName.Named named = (RelationName.Named) relation;
    Predicate found = lookUp(named);
    if (found != null) {
      return found;
    }
    List<String> known = new ArrayList<>();
    catalog.tableNames(named.schema()).forEach(table -> known.add(Identifier.toSourceText(table)));
    if (named.schema() == null) {
      definitions.all().forEach(derived -> known.add(derived.name()));
    }
    throw new DatalogException(
        ErrorKind.UNKNOWN_RELATION,
        named.span(),
        "no rule, table or view is named " + named,
        SpellingSuggestions.suggest(
            named.name().text(),
            known,
            named.name().matches("sql")
                ? "The query of sql(...) stands between dollar quotes: $$SELECT ...$$. Inside CREATE RULES, quote the rules with another tag, such as $r$."
                : "Define it with a rule or a fact, or create the table."));
  }

  private @Nullable Predicate lookUp(RelationName.Named named) {
    Predicate derived = definitions.find(named);
    if (derived != null) {
      return derived;
    }
    StoredTable table = catalog.find(named.schema(), named.name());
    return table == null ? null : new Predicate.Stored(table);
  }
}
