package org.hornbridge.rewrite;

import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.hornbridge.check.CheckedProgram.Definition;
import org.hornbridge.check.Predicate;
import org.hornbridge.check.TypedClause;
import org.hornbridge.check.TypedExpression;
import org.hornbridge.function.AggregateFunction;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/**
 * A relation specialised for one set of bound columns. The rows of {@code predicate} are a subset
 * of the original relation, and include every row whose bound columns are in the magic predicate.
 */
record AdornedPredicate(
    Definition original,
    List<Integer> boundColumns,
    Predicate.Derived predicate,
    Predicate.Derived magicPredicate) {
  /**
   * A rewritten clause with its head, and the guard: the relation in its body that restricts it, if
   * any.
   */
  record Body(Predicate.Derived head, TypedClause clause, @Nullable Predicate guard) {}

  static AdornedPredicate of(Definition original, List<Integer> columns) {
    Predicate.Derived name = original.predicate();
    List<String> names = columns.stream().map(name.columns()::get).toList();
    return new AdornedPredicate(
        original,
        columns,
        name.copy(),
        Predicate.Derived.helper("demand for " + name.name(), names, name.span()));
  }

  static List<Integer> restrictableColumns(
      AdornedAtom atom,
      Definition callee,
      Supplier<List<Integer>> invariant,
      BindingPolicy policy) {
    List<Integer> columns =
        atom.keyColumns().stream().filter(column -> canRestrict(column, callee)).toList();
    if (columns.size() < 2) {
      return columns;
    }
    return LineariseShortestPaths.of(callee) != null
        ? columns.subList(0, 1)
        : policy.choose(columns, columns.stream().filter(invariant.get()::contains).toList());
  }

  /** The columns that a relation's recursion passes on unchanged. */
  static List<Integer> invariantColumns(Definition definition) {
    return IntStream.range(0, definition.types().size())
        .filter(
            column ->
                definition.clauses().stream()
                    .allMatch(clause -> passesThrough(clause, column, definition.predicate())))
        .boxed()
        .toList();
  }

  /** Whether every recursive read in a clause has the same variable in a column as the head has. */
  private static boolean passesThrough(TypedClause clause, int column, Predicate own) {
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

  /**
   * Whether a column may be restricted. In an aggregate it must be a grouping key, which a constant
   * is not: its row exists even without a match.
   */
  private static boolean canRestrict(int column, Definition definition) {
    Map<Integer, AggregateFunction> aggregates = definition.predicate().aggregates();
    return aggregates.isEmpty()
        || (!aggregates.containsKey(column)
            && !definition.clauses().stream()
                .allMatch(clause -> clause.head().get(column) instanceof TypedExpression.Constant));
  }

  List<Type> keyTypes() {
    return boundColumns.stream().map(original.types()::get).toList();
  }

  List<Type> magicTypes() {
    return keyTypes().stream().map(TypedExpressions::widest).toList();
  }

  List<TypedExpression> key(TypedClause clause) {
    return boundColumns.stream().map(clause.head()::get).toList();
  }

  /**
   * The clause guarded by the magic predicate. A fact is left as it is, since keeping it is cheaper
   * than guarding it.
   */
  Body guarded(TypedClause clause) {
    return clause.steps().isEmpty()
        ? new Body(predicate, clause, null)
        : new Body(predicate, joinMagic(clause, clause.head()), magicPredicate);
  }

  /** The clause's body joined with the magic predicate, with the given head. */
  TypedClause joinMagic(TypedClause clause, List<TypedExpression> head) {
    return TypedClauses.appendRead(
        clause,
        magicPredicate,
        notDistinct(TypedClauses.nextSlots(clause.steps(), magicTypes()), key(clause)),
        head);
  }

  static List<TypedExpression> notDistinct(
      List<TypedExpression> left, List<TypedExpression> right) {
    return IntStream.range(0, left.size())
        .mapToObj(i -> TypedExpressions.compare(ConditionOperator.SAME, left.get(i), right.get(i)))
        .toList();
  }
}
