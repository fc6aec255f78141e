package org.hornbridge.bridge;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.hornbridge.bridge.ViewFilterPushdown.Restriction;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.function.ListFunctions;
import org.hornbridge.program.Literal;
import org.hornbridge.program.Program;
import org.hornbridge.program.Query;
import org.hornbridge.program.QueryDestination;
import org.hornbridge.program.RelationName;
import org.hornbridge.program.Rule;
import org.hornbridge.program.Term;

/** The rows of one rule reference that a statement can use. With no part, it is all of them. */
record Demand(
    RuleReference reference,
    List<Restriction> restrictions,
    List<KeyList> keyLists,
    List<ViewKey> viewKeys) {
  /**
   * A column must be in the list that a parameter holds, or with {@code isSingle} equal its value.
   */
  record KeyList(int column, int parameter, boolean isSingle) {}

  /** A column must equal a column of the rows that are demanded of another reference. */
  record ViewKey(int column, Demand other, int otherColumn) {}

  boolean isEmpty() {
    return restrictions.isEmpty() && keyLists.isEmpty() && viewKeys.isEmpty();
  }

  /** A program with a query for each demand, in their order. */
  static Program program(
      BridgedStatement statement, Map<RuleReference, Demand> demands, int parameterCount) {
    List<Rule> rules = new ArrayList<>();
    List<Query> queries = new ArrayList<>();
    for (Demand demand : demands.values()) {
      if (demand.isEmpty()) {
        queries.add(statement.query(demand.reference));
        continue;
      }
      Span span = demand.reference.relation().span();
      List<Literal> body = new ArrayList<>();
      List<Term> row = demand.addTo(body);
      Rule rule =
          new Rule(
              RelationName.Named.internal("sql " + demand.reference.first(), span),
              row.stream().map(Rule.Output::of).toList(),
              body,
              span);
      rules.add(rule);
      queries.add(Query.all("", rule.relation(), QueryDestination.RESULT));
    }
    return statement
        .embedded()
        .mergedWith(List.of(Program.of(rules, queries)))
        .withParameterCount(parameterCount);
  }

  /** Adds the literals that match the demanded rows, and returns a variable for each column. */
  private List<Term> addTo(List<Literal> body) {
    Span span = reference.relation().span();
    List<Term> row =
        IntStream.range(0, reference.columns().size())
            .<Term>mapToObj(i -> new Term.Variable("V" + reference.first() + "_" + i, span))
            .toList();
    body.add(Literal.Atom.positional(reference.relation(), row, ConditionOperator.EQUAL));
    for (Restriction each : restrictions) {
      boolean isSingle = each.values().size() == 1;
      body.add(
          match(
              row.get(each.column()),
              isSingle
                  ? each.values().get(0)
                  : new Term.Call(ListFunctions.LIST, each.values(), span),
              isSingle));
    }
    keyLists.forEach(
        each ->
            body.add(
                match(
                    row.get(each.column),
                    new Term.Parameter(each.parameter, span),
                    each.isSingle)));
    viewKeys.forEach(
        each ->
            body.add(
                match(row.get(each.column), each.other.addTo(body).get(each.otherColumn), true)));
    return row;
  }

  private static Literal match(Term column, Term value, boolean isSingle) {
    return isSingle
        ? new Literal.Equation(column, value, ConditionOperator.EQUAL, column.span())
        : new Literal.Member(column, value, ListFunctions.IN, true, column.span());
  }
}
