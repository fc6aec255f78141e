package org.hornbridge.rewrite;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.hornbridge.check.CheckedProgram.Definition;
import org.hornbridge.check.Predicate;
import org.hornbridge.check.TypedClause;
import org.hornbridge.check.TypedExpression;
import org.hornbridge.function.AggregateFunction;
import org.hornbridge.function.LogicalOperator;
import org.hornbridge.value.Type;
import org.hornbridge.value.Types;
import org.jspecify.annotations.Nullable;

/**
 * A relation restricted by some of its columns. It has only true rows, and all of those whose
 * values in these columns are in its demand.
 */
record AdornedPredicate(
    Definition whole, List<Integer> columns, Predicate.Derived rows, Predicate.Derived demand) {
  /** A clause for a relation, and the relation in its body that restricts it. */
  record Body(Predicate.Derived head, TypedClause clause, @Nullable Predicate guard) {}

  static AdornedPredicate of(Definition whole, List<Integer> columns) {
    Predicate.Derived name = whole.predicate();
    List<String> names = columns.stream().map(name.columns()::get).toList();
    return new AdornedPredicate(
        whole,
        columns,
        name.twin(),
        Predicate.Derived.helper("demand for " + name.name(), names, name.span()));
  }

  /** The columns of a call that its relation can be restricted by. */
  static List<Integer> columnsFor(AdornedAtom call, Definition callee) {
    List<Integer> columns = new ArrayList<>();
    call.given()
        .forEach(
            (position, given) -> {
              int column = call.read().columns().get(position);
              if (Types.holdsAsIs(
                      given.origin().type(), TypedExpressions.widest(call.types().get(position)))
                  && isKey(column, callee)) {
                columns.add(column);
              }
            });
    // Where a recursion hands some of them down unchanged, those alone make a demand that never
    // grows.
    List<Integer> steady =
        columns.stream()
            .filter(
                column ->
                    callee.clauses().stream()
                        .allMatch(clause -> handsDown(clause, column, callee.predicate())))
            .toList();
    return steady.isEmpty() ? columns : steady;
  }

  /** Whether each read of a relation by its own clause has the head's value in a column. */
  private static boolean handsDown(TypedClause clause, int column, Predicate own) {
    for (int i = 0; i < clause.steps().size(); i++) {
      if (clause.steps().get(i) instanceof TypedClause.Read read
          && read.predicate().equals(own)
          && !(clause.head().get(column) instanceof TypedExpression.Slot slot
              && read.columns().contains(column)
              && slot.index()
                  == TypedClauses.slotAt(clause.steps(), i) + read.columns().indexOf(column))) {
        return false;
      }
    }
    return true;
  }

  /** A constant beside an aggregate does not group, and its row exists even without a match. */
  private static boolean isKey(int column, Definition definition) {
    Map<Integer, AggregateFunction> aggregates = definition.predicate().aggregates();
    return aggregates.isEmpty()
        || (!aggregates.containsKey(column)
            && !definition.clauses().stream()
                .allMatch(clause -> clause.head().get(column) instanceof TypedExpression.Constant));
  }

  List<Type> keyTypes() {
    return columns.stream().map(whole.types()::get).toList();
  }

  List<Type> demandTypes() {
    return keyTypes().stream().map(TypedExpressions::widest).toList();
  }

  List<TypedExpression> key(TypedClause clause) {
    return columns.stream().map(clause.head()::get).toList();
  }

  /** The clause, for the demanded values only. A fact is cheaper to keep than to guard. */
  Body guarded(TypedClause clause) {
    return clause.steps().isEmpty()
        ? new Body(rows, clause, null)
        : new Body(rows, restricted(clause, clause.head()), demand);
  }

  /** The clause's body joined with the demand, under any head. */
  TypedClause restricted(TypedClause clause, List<TypedExpression> head) {
    return TypedClauses.joining(
        clause,
        demand,
        same(TypedClauses.nextSlots(clause.steps(), demandTypes()), key(clause)),
        head);
  }

  static List<TypedExpression> same(List<TypedExpression> left, List<TypedExpression> right) {
    return IntStream.range(0, left.size())
        .mapToObj(i -> TypedExpressions.compare(LogicalOperator.SAME, left.get(i), right.get(i)))
        .toList();
  }
}
