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
          .formatted(JavaFunctionBridge.class.getName(), Fold.class.getName());
  private static final ThreadLocal<Serving> SERVING = new ThreadLocal<>();

  private final List<Object> known = new ArrayList<>();

  private record Serving(JavaFunctionBridge calls, Session session) {}

  private record Folded(AggregateOperator operator, Type argument) {}

  JavaFunctionBridge() {}

  /** The SQL for a call; its first argument says which function it is. */
  String spell(Overload function, @Nullable Span span, List<String> arguments) {
    return Stream.concat(
            Stream.of(register(new Called(function, span), function.name())), arguments.stream())
        .collect(joining(", ", "java_call(", ")"));
  }

  String spell(AggregateOperator function, String argument, Type type) {
    return "java_aggregate("
        + register(new Folded(function, type), function.getName())
        + ", "
        + argument
        + ")";
  }

  private record Called(Overload function, @Nullable Span span) {}

  private String register(Object callee, String name) {
    known.add(callee);
    return (known.size() - 1) + " /* " + name.replaceAll("[^\\w+<>=!|\\[\\]-]", " ") + " */";
  }

  <T> T serve(Session session, StatementBudget.Wait<T> work) throws SQLException {
    SERVING.set(new Serving(this, session));
    try {
      return work.call();
    } finally {
      SERVING.remove();
    }
  }

  public static Value call(Value... given) {
    Serving serving = requireNonNull(SERVING.get());
    Called called = (Called) serving.calls.known.get(given[0].getInt());
    @Nullable Object[] arguments = new Object[given.length - 1];
    for (int i = 0; i < arguments.length; i++) {
      arguments[i] =
          H2Types.value(given[i + 1], called.function.parameters().get(i), serving.session);
    }
    try {
      return H2Types.toH2(called.function.call(arguments), serving.session);
    } catch (DatalogException e) {
      throw e.fault().isAboutData() ? e.at(called.span) : e;
    }
  }

  /**
   * Accumulates one group of an aggregate. The group must have a row, because the function's id
   * arrives as an argument.
   */
  public static final class Fold implements org.h2.api.Aggregate {
    private @Nullable Folded folded;
    private AggregateFunction.@Nullable Accumulator state;

    public Fold() {}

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
      Serving serving = requireNonNull(SERVING.get());
      Object[] arguments = (Object[]) given;
      if (folded == null || state == null) {
        folded = (Folded) serving.calls.known.get((Integer) arguments[0]);
        state = folded.operator.function().start(folded.argument);
      }
      state.add(
          H2Types.value(
              ValueToObjectConverter.objectToValue(serving.session, arguments[1], Value.UNKNOWN),
              folded.argument,
              serving.session));
    }

    @Override
    public @Nullable Object getResult() {
      try {
        return state == null
            ? null
            : H2Types.toH2(state.result(), requireNonNull(SERVING.get()).session);
      } catch (DatalogException e) {
        throw e.at(requireNonNull(folded).operator.span());
      }
    }
  }
}
