package org.hornbridge.fixed;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.function.Procedure;
import org.hornbridge.function.RowExpression;
import org.hornbridge.program.Declaration;
import org.hornbridge.program.FixedRuleArguments;
import org.hornbridge.program.FixedRuleDefinition;
import org.hornbridge.value.RowSink;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;
import org.hornbridge.value.Types;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/**
 * Implements a built-in fixed rule as a {@link Procedure}. It sorts the inputs first, so that no
 * result depends on the order in which their rows were computed.
 */
record BuiltInProcedure(
    String name,
    BiFunction<List<List<Type>>, List<Type>, List<Type>> types,
    UnaryOperator<List<List<Type>>> rows,
    BodyWithArguments body,
    boolean isDeterministic)
    implements Procedure {
  /**
   * A placeholder among the result types for the node type, which comes from the first two columns
   * of the first input.
   */
  static final Type NODE = Type.of(TypeKind.NULL, 1);

  /** A placeholder for the type of a list of nodes. */
  static final Type PATH = Type.listOf(NODE);

  interface Body {
    void run(List<List<List<@Nullable Object>>> inputs, RowSink out);
  }

  interface BodyWithArguments {
    void run(List<List<List<@Nullable Object>>> inputs, List<RowExpression> arguments, RowSink out);
  }

  /** Creates a procedure that takes no arguments. */
  BuiltInProcedure(
      String name,
      Function<List<List<Type>>, List<Type>> types,
      Body body,
      boolean isDeterministic) {
    this(
        name,
        (inputs, none) -> types.apply(inputs),
        inputs -> inputs,
        (inputs, none, out) -> body.run(inputs, out),
        isDeterministic);
  }

  static FixedRuleDefinition.Bound of(FixedRuleArguments call, List<Type> columns, Body body) {
    return new FixedRuleDefinition.Bound(
        columns.size(), new BuiltInProcedure(call.ruleName(), inputs -> columns, body, false));
  }

  /** An algorithm whose first input has edges, and whose other inputs each start with a node. */
  static FixedRuleDefinition.Bound onGraph(
      FixedRuleArguments call, boolean deterministic, List<Type> columns, Body body) {
    return new FixedRuleDefinition.Bound(
        columns.size(),
        new BuiltInProcedure(
            call.ruleName(),
            inputs -> withNodeType(columns, nodeType(call, inputs)),
            body,
            deterministic));
  }

  /**
   * The same, with arguments. They may be evaluated on a node that occurs in the edges but not in
   * the other input, so the first column of every input gets the common node type.
   */
  static FixedRuleDefinition.Bound onGraph(
      FixedRuleArguments call,
      List<Type> columns,
      List<Declaration.Argument> arguments,
      BodyWithArguments body) {
    UnaryOperator<List<List<Type>>> rows =
        inputs -> {
          Type node = nodeType(call, inputs);
          return inputs.stream()
              .map(input -> Stream.concat(Stream.of(node), input.stream().skip(1)).toList())
              .toList();
        };
    return new FixedRuleDefinition.Bound(
        columns.size(),
        new BuiltInProcedure(
            call.ruleName(),
            (inputs, types) -> withNodeType(columns, nodeType(call, inputs)),
            rows,
            body,
            false),
        arguments);
  }

  private static Type nodeType(FixedRuleArguments call, List<List<Type>> inputs) {
    if (inputs.get(0).size() < 2 || inputs.stream().anyMatch(List::isEmpty)) {
      throw call.error(
          call.span(), "needs edges of at least two columns, and a node in each other input");
    }
    return inputs.stream()
        .map(input -> input.get(0))
        .reduce(inputs.get(0).get(1), Types::leastSupertype);
  }

  private static List<Type> withNodeType(List<Type> columns, Type node) {
    return columns.stream()
        .map(type -> type.equals(NODE) ? node : type.equals(PATH) ? Type.listOf(node) : type)
        .toList();
  }

  static void emit(RowSink out, @Nullable Object... row) {
    out.add(Arrays.asList(row));
  }

  @Override
  public List<Type> resultTypes(List<List<Type>> inputs, List<Type> arguments) {
    return types.apply(inputs, arguments);
  }

  @Override
  public List<List<Type>> rowTypes(List<List<Type>> inputs) {
    return rows.apply(inputs);
  }

  @Override
  public void run(
      List<List<List<@Nullable Object>>> inputs, List<RowExpression> arguments, RowSink out) {
    Comparator<List<@Nullable Object>> order =
        (left, right) -> {
          CancellationCheck.poll();
          return Values.compare(left, right);
        };
    body.run(
        inputs.stream().map(input -> input.stream().sorted(order).toList()).toList(),
        arguments,
        out);
  }
}
