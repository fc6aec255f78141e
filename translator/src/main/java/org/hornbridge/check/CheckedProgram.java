package org.hornbridge.check;

import java.util.List;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.function.Procedure;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/**
 * A program that has passed every check, reduced to the relations that its queries depend on.
 *
 * @param strata groups of mutually recursive relations, in evaluation order
 * @param parameterTypes the type that each parameter's context expects, or NULL
 */
public record CheckedProgram(
    List<List<Definition>> strata, List<TypedQuery> queries, List<Type> parameterTypes) {

  /**
   * A relation with its clauses.
   *
   * @param inputTypes the types that the clauses give, before aggregation
   * @param types the types of the relation's columns
   * @param allowsDuplicates whether duplicate rows may be kept, because they cannot affect any
   *     reader
   */
  public record Definition(
      Predicate.Derived predicate,
      List<Type> inputTypes,
      List<Type> types,
      List<TypedClause> clauses,
      List<TypedInvocation> calls,
      boolean allowsDuplicates) {
    /** A relation without aggregates or procedure calls. */
    public static Definition of(
        Predicate.Derived predicate, List<Type> types, List<TypedClause> clauses) {
      return new Definition(predicate, types, types, clauses, List.of(), false);
    }

    public Definition with(Predicate.Derived name, List<TypedClause> others) {
      return new Definition(name, inputTypes, types, others, calls, allowsDuplicates);
    }
  }

  /** A procedure call that contributes rows to a relation. */
  public record TypedInvocation(
      Procedure procedure,
      List<Predicate.Derived> inputs,
      List<TypedExpression> arguments,
      Span span) {}

  /** A query. The slots in its sort keys are the relation's columns. */
  public record TypedQuery(
      String name,
      Predicate.Derived predicate,
      List<SortKey> order,
      @Nullable TypedExpression limit,
      @Nullable TypedExpression offset) {}

  /** One key of an order. */
  public record SortKey(TypedExpression key, boolean descending) {}
}
