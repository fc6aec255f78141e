package org.hornbridge.program;

import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.function.Procedure;
import org.hornbridge.value.Type;

/**
 * Declares a derived relation's columns, types and row retention. A declared relation exists even
 * without rules.
 *
 * @param types the least type of each column; NULL leaves it to the rules
 * @param invocations procedure calls that contribute rows, in addition to its rules
 * @param allowsMixedTypes whether a column may hold values of different types, instead of
 *     converting them or reporting a type clash
 */
public record Declaration(
    RelationName.Named relation,
    List<String> columns,
    List<Type> types,
    RowRetention retention,
    List<Invocation> invocations,
    boolean allowsMixedTypes,
    ProofDisplay proofDisplay) {
  public Declaration {
    columns = List.copyOf(columns);
    types = List.copyOf(types);
    invocations = List.copyOf(invocations);
  }

  public Declaration(
      RelationName.Named relation, List<String> columns, List<Type> types, RowRetention retention) {
    this(relation, columns, types, retention, List.of(), false);
  }

  public Declaration(
      RelationName.Named relation,
      List<String> columns,
      List<Type> types,
      RowRetention retention,
      List<Invocation> invocations,
      boolean allowsMixedTypes) {
    this(relation, columns, types, retention, invocations, allowsMixedTypes, ProofDisplay.DEFAULT);
  }

  /**
   * A placeholder declaration, which lets a text that has no effect still count as a complete
   * program.
   */
  public static Declaration placeholder(Span text) {
    return new Declaration(
        RelationName.Named.internal("nothing", text), List.of(), List.of(), RowRetention.DISTINCT);
  }

  public Declaration withProofDisplay(ProofDisplay other) {
    return new Declaration(
        relation, columns, types, retention, invocations, allowsMixedTypes, other);
  }

  /** A call of a procedure on relations that rules define. */
  public record Invocation(
      Procedure procedure, List<RelationName.Named> inputs, List<Argument> arguments, Span span) {}

  /** A term that a procedure evaluates, with the input column that each of its variables names. */
  public record Argument(Term term, Map<String, InputColumn> variables) {}

  /** The position of an input relation, and of a column within it. */
  public record InputColumn(int input, int column) {}

  public Declaration rename(UnaryOperator<RelationName.Named> change) {
    return new Declaration(
        change.apply(relation),
        columns,
        types,
        retention,
        invocations.stream()
            .map(
                call ->
                    new Invocation(
                        call.procedure,
                        call.inputs.stream().map(change).toList(),
                        call.arguments,
                        call.span))
            .toList(),
        allowsMixedTypes,
        proofDisplay);
  }
}
