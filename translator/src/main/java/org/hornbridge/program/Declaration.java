package org.hornbridge.program;

import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.function.Procedure;
import org.hornbridge.value.Type;

/**
 * Says what a derived relation is like. A declared relation exists even without rules.
 *
 * @param types the least type of each column; NULL leaves it to the rules
 * @param invocations procedures that give it rows, beside those of its rules
 * @param mixes whether values of unlike types stay as they are in one column, instead of being
 *     converted or clashing
 */
public record Declaration(
    RelationName.Named relation,
    List<String> columns,
    List<Type> types,
    RowRetention retention,
    List<Invocation> invocations,
    boolean mixes,
    ProofDisplay appearance) {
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
      boolean mixes) {
    this(relation, columns, types, retention, invocations, mixes, ProofDisplay.USUAL);
  }

  /** Marks a text that does nothing as a whole program all the same. */
  public static Declaration nothing(Span text) {
    return new Declaration(
        RelationName.Named.internal("nothing", text), List.of(), List.of(), RowRetention.DISTINCT);
  }

  public Declaration shownAs(ProofDisplay other) {
    return new Declaration(relation, columns, types, retention, invocations, mixes, other);
  }

  /** A call of a procedure on relations that rules define. */
  public record Invocation(
      Procedure procedure, List<RelationName.Named> inputs, List<Argument> arguments, Span span) {}

  /** A term that a procedure evaluates, with the input column that each of its variables names. */
  public record Argument(Term term, Map<String, InputColumn> variables) {}

  /** Both are positions. */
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
        mixes,
        appearance);
  }
}
