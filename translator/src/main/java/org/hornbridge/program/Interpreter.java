package org.hornbridge.program;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.hornbridge.diagnostic.Checkpoint;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Fault;
import org.hornbridge.function.Overload;
import org.hornbridge.value.Conversions;
import org.hornbridge.value.Type;
import org.hornbridge.value.Types;
import org.jspecify.annotations.Nullable;

/**
 * Computes a term outside any plan: an option, a default, or a condition that a fixed rule tests.
 */
public final class Interpreter {
  private Interpreter() {}

  /** The value of a term without variables or parameters. */
  public static @Nullable Object constant(Term term) {
    return value(term, Map.of());
  }

  public static @Nullable Object value(Term term, Map<String, @Nullable Object> variables) {
    if (term instanceof Term.Constant constant) {
      return constant.value();
    }
    if (term instanceof Term.Variable variable && variables.containsKey(variable.name())) {
      return variables.get(variable.name());
    }
    if (!(term instanceof Term.Call call)) {
      throw unbound(term);
    }
    Checkpoint.reach();
    if (call.function().name().equals("if") && call.arguments().size() == 3) {
      return value(
          call.arguments()
              .get(Boolean.TRUE.equals(value(call.arguments().get(0), variables)) ? 1 : 2),
          variables);
    }
    List<@Nullable Object> values = new ArrayList<>();
    call.arguments().forEach(argument -> values.add(value(argument, variables)));
    Overload overload = resolve(call, values.stream().map(Types::ofMixed).toList());
    try {
      return overload.call(
          IntStream.range(0, values.size())
              .mapToObj(i -> Conversions.convert(values.get(i), overload.parameters().get(i)))
              .toArray());
    } catch (DatalogException e) {
      throw e.fault().isAboutData() ? e.at(call.span()) : e;
    }
  }

  /** The type of a term. It throws if the term has another variable, or does not fit together. */
  public static Type type(Term term, Map<String, Type> variables) {
    if (term instanceof Term.Constant constant) {
      return constant.type();
    }
    if (term instanceof Term.Variable variable && variables.containsKey(variable.name())) {
      return variables.get(variable.name());
    }
    if (!(term instanceof Term.Call call)) {
      throw unbound(term);
    }
    return resolve(
            call, call.arguments().stream().map(argument -> type(argument, variables)).toList())
        .result();
  }

  private static Overload resolve(Term.Call call, List<Type> arguments) {
    Overload overload = call.function().resolve(arguments);
    if (overload == null) {
      throw new DatalogException(
          Fault.TYPE_CLASH,
          call.span(),
          "type clash: " + call.function().name() + " cannot take " + arguments,
          null);
    }
    return overload;
  }

  private static DatalogException unbound(Term term) {
    return new DatalogException(
        Fault.UNBOUND_VARIABLE,
        term.span(),
        term.span().text() + " is unbound: nothing gives it a value here",
        null);
  }
}
