package org.hornbridge.dialect.racket;

import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.dialect.syntax.DialectStorageTable;
import org.hornbridge.program.Literal;
import org.hornbridge.program.ParseContext;
import org.hornbridge.program.Term;

/**
 * The state of the theory at one point in a text: its rules, and which predicates may have facts.
 * The facts themselves stay in the table.
 */
final class Theory {
  static final DialectStorageTable TABLE =
      new DialectStorageTable(
          "racket_theory", List.of("is_rule", "predicate", "clause"), List.of());

  /** The clauses, keyed by predicate and then by stored text. */
  private final Map<String, Map<String, RacketStatement.Clause>> clauses = new LinkedHashMap<>();

  private final Set<String> predicatesWithFacts = new HashSet<>();
  private final boolean isPersistent;
  private boolean hasTable;

  /** Loads the stored theory. A rule set starts empty instead, and keeps its facts as clauses. */
  Theory(ParseContext parseContext, Span span) {
    this.isPersistent = !parseContext.isRuleSet();
    this.hasTable = isPersistent && TABLE.exists(parseContext);
    if (hasTable) {
      Term.Variable found = new Term.Variable("found", span);
      List<Literal> rules =
          List.of(
              TABLE.atom(
                  List.of(Term.Constant.of(true, span), new Term.Wildcard(span), found), span));
      List<Literal> facts =
          List.of(TABLE.atom(List.of(Term.Constant.of(false, span), found), span));
      TABLE.lookUp(parseContext, List.of(found), List.of(rules), span).stream()
          .map(row -> String.valueOf(row.get(0)))
          .sorted()
          .forEach(text -> apply(SexpStatementReader.parseStored(text)));
      TABLE
          .lookUp(parseContext, List.of(found), List.of(facts), span)
          .forEach(row -> predicatesWithFacts.add(String.valueOf(row.get(0))));
    }
  }

  void apply(RacketStatement.Clause clause) {
    String predicate = clause.head().predicate();
    hasTable |= isPersistent && clause.asserts();
    if (isPersistent && clause.body().isEmpty()) {
      if (clause.asserts()) {
        predicatesWithFacts.add(predicate);
      }
    } else if (clause.asserts()) {
      clauses
          .computeIfAbsent(predicate, same -> new LinkedHashMap<>())
          .put(RacketValues.toSource(clause), clause);
    } else if (clauses.containsKey(predicate)) {
      clauses.get(predicate).remove(RacketValues.toSource(clause));
    }
  }

  /** Whether the table will exist at this point in the text. */
  boolean hasTable() {
    return hasTable;
  }

  boolean hasStoredFacts(String predicate) {
    return predicatesWithFacts.contains(predicate);
  }

  Collection<RacketStatement.Clause> clauses(String predicate) {
    return clauses.getOrDefault(predicate, Map.of()).values();
  }

  /** The first clause of each predicate that has any in memory. */
  List<RacketStatement.Clause> firstClauses() {
    return clauses.values().stream().flatMap(own -> own.values().stream().limit(1)).toList();
  }
}
