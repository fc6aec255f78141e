package org.hornbridge.program;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.function.Overload;
import org.hornbridge.value.Conversions;
import org.hornbridge.value.Type;
import org.hornbridge.value.Types;
import org.jspecify.annotations.Nullable;

/** Evaluates a term without variables at compile time, such as an option or a column's default. */
public final class ConstantEvaluator {
  private ConstantEvaluator() {}

  /** The value of a term without variables or parameters. */
  public static @Nullable Object evaluate(Term term) {
    if (term instanceof Term.Constant constant) {
      return constant.value();
    }
    if (!(term instanceof Term.Call call)) {
      throw unbound(term);
    }
    CancellationCheck.poll();
    if (isConditional(call)) {
      return evaluate(
          call.arguments().get(Boolean.TRUE.equals(evaluate(call.arguments().get(0))) ? 1 : 2));
    }
    List<@Nullable Object> values = new ArrayList<>();
    call.arguments().forEach(argument -> values.add(evaluate(argument)));
    Overload overload = resolve(call, values.stream().map(Types::ofDynamic).toList());
    try {
      return overload.call(
          IntStream.range(0, values.size())
              .mapToObj(i -> Conversions.convert(values.get(i), overload.parameters().get(i)))
              .toArray());
    } catch (DatalogException e) {
      throw e.kind().isDataError() ? e.at(call.span()) : e;
    }
  }

  /** The type of a term. It throws if the term has a variable, or if types clash in it. */
  public static Type typeOf(Term term) {
    if (term instanceof Term.Constant constant) {
      return constant.type();
    }
    if (!(term instanceof Term.Call call)) {
      throw unbound(term);
    }
    return resolve(call, call.arguments().stream().map(ConstantEvaluator::typeOf).toList())
        .result();
  }

  /**
   * Whether a call is a conditional. It is resolved with NULL branch types, because the branches
   * have not been evaluated.
   */
  private static boolean isConditional(Term.Call call) {
    Overload overload =
        call.arguments().size() == 3
            ? call.function().resolve(List.of(Type.BOOLEAN, Type.NULL, Type.NULL))
            : null;
    return overload != null && overload.hasTrait(Overload.Trait.CONDITIONAL);
  }

  private static Overload resolve(Term.Call call, List<Type> arguments) {
    Overload overload = call.function().resolve(arguments);
    if (overload == null) {
      throw new DatalogException(
          ErrorKind.TYPE_CLASH,
          call.span(),
          "type clash: " + call.function().name() + " cannot take " + arguments,
          null);
    }
    return overload;
  }

  private static DatalogException unbound(Term term) {
    return new DatalogException(
        ErrorKind.UNBOUND_VARIABLE,
        term.span(),
        term.span().text() + " is unbound: nothing gives it a value here",
        null);
  }
}
