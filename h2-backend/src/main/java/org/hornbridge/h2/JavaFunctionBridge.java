package org.hornbridge.h2;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.h2.engine.Session;
import org.h2.value.Value;
import org.h2.value.ValueToObjectConverter;
import org.hornbridge.algebra.AggregateOperator;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.function.AggregateFunction;
import org.hornbridge.function.Overload;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/**
 * Lets SQL in a scratch database call our own functions, where H2 has none that computes exactly
 * the same. H2 finds the static method and the aggregate class by name, so they are public.
 */
public final class JavaFunctionBridge {
  static final String DEFINITIONS =
      "CREATE ALIAS java_call FOR '%s.call'; CREATE AGGREGATE java_aggregate FOR '%s'"
          .formatted(JavaFunctionBridge.class.getName(), AggregateAdapter.class.getName());
  private static final ThreadLocal<CallContext> CONTEXT = new ThreadLocal<>();

  private final List<Object> callees = new ArrayList<>();

  private record CallContext(JavaFunctionBridge bridge, Session session) {}

  private record AggregateCallee(AggregateOperator operator, Type argument) {}

  JavaFunctionBridge() {}

  /** The SQL for a call; its first argument says which function it is. */
  String callSql(Overload function, @Nullable Span span, List<String> arguments) {
    return Stream.concat(
            Stream.of(register(new FunctionCallee(function, span), function.name())),
            arguments.stream())
        .collect(joining(", ", "java_call(", ")"));
  }

  String callSql(AggregateOperator function, String argument, Type type) {
    return "java_aggregate("
        + register(new AggregateCallee(function, type), function.getName())
        + ", "
        + argument
        + ")";
  }

  private record FunctionCallee(Overload function, @Nullable Span span) {}

  private String register(Object callee, String name) {
    callees.add(callee);
    return (callees.size() - 1) + " /* " + name.replaceAll("[^\\w+<>=!|\\[\\]-]", " ") + " */";
  }

  <T> T runWithCallbacks(Session session, StatementBudget.SqlCallable<T> work) throws SQLException {
    CONTEXT.set(new CallContext(this, session));
    try {
      return work.call();
    } finally {
      CONTEXT.remove();
    }
  }

  public static Value call(Value... given) {
    CallContext context = requireNonNull(CONTEXT.get());
    FunctionCallee callee = (FunctionCallee) context.bridge.callees.get(given[0].getInt());
    @Nullable Object[] arguments = new Object[given.length - 1];
    for (int i = 0; i < arguments.length; i++) {
      arguments[i] =
          H2Types.fromH2(given[i + 1], callee.function.parameters().get(i), context.session);
    }
    try {
      return H2Types.toH2(callee.function.call(arguments), context.session);
    } catch (DatalogException e) {
      throw e.kind().isDataError() ? e.at(callee.span) : e;
    }
  }

  /**
   * Accumulates one group of an aggregate. The group must have a row, because the function's id
   * arrives as an argument.
   */
  public static final class AggregateAdapter implements org.h2.api.Aggregate {
    private @Nullable AggregateCallee callee;
    private AggregateFunction.@Nullable Accumulator state;

    public AggregateAdapter() {}

    /**
     * The SQL casts the call to its real type. With any declared type except JAVA_OBJECT, H2 passes
     * the value through unchanged.
     */
    @Override
    public int getInternalType(int[] arguments) {
      return Value.VARCHAR;
    }

    @Override
    public void add(Object given) {
      CallContext context = requireNonNull(CONTEXT.get());
      Object[] arguments = (Object[]) given;
      if (callee == null || state == null) {
        callee = (AggregateCallee) context.bridge.callees.get((Integer) arguments[0]);
        state = callee.operator.function().newAccumulator(callee.argument);
      }
      state.add(
          H2Types.fromH2(
              ValueToObjectConverter.objectToValue(context.session, arguments[1], Value.UNKNOWN),
              callee.argument,
              context.session));
    }

    @Override
    public @Nullable Object getResult() {
      try {
        return state == null
            ? null
            : H2Types.toH2(state.result(), requireNonNull(CONTEXT.get()).session);
      } catch (DatalogException e) {
        throw e.at(requireNonNull(callee).operator.span());
      }
    }
  }
}
