package org.hornbridge.dialect.racket;

import com.google.common.base.Ascii;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.diagnostic.SpellingSuggestions;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.function.Overload;
import org.hornbridge.function.ScalarFunction;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/** The functions that an external query can call. */
final class ExternalFunctions {
  /** A Racket function, which takes from {@code minArity} to {@code maxArity} arguments. */
  record Builtin(int minArity, int maxArity, Function<List<Object>, Object> body) {}

  static final int VARIADIC = Integer.MAX_VALUE;

  /** Racket has no not-equal function. */
  static final Map<String, ConditionOperator> COMPARISONS =
      Maps.filterValues(
          ConditionOperator.COMPARISONS, logic -> logic != ConditionOperator.NOT_EQUAL);

  private static final Set<String> MODULES =
      Set.of("racket", "racket/base", "racket/math", "racket/string", "racket/list", "racket/bool");
  private static final Map<String, Builtin> BUILTINS =
      ImmutableMap.<String, Builtin>builder()
          .putAll(NumberBuiltins.all())
          .putAll(TextAndListBuiltins.all())
          .buildOrThrow();

  private ExternalFunctions() {}

  /** Rejects an unknown module. Every function is available even if its module is not required. */
  static void checkModule(Span module) {
    if (!MODULES.contains(module.text())) {
      throw new DatalogException(
          ErrorKind.UNSUPPORTED,
          module,
          "the module " + module.text() + " is not supported",
          "Register its functions in Java. Those of racket/base and racket/math that are known need nothing.");
    }
  }

  /**
   * Resolves a name to one function for each value that it returns. User-defined functions take
   * precedence.
   */
  static List<ScalarFunction> resolve(
      String name, Span span, Map<String, ScalarFunction> registered) {
    ScalarFunction userFunction = registered.get(name.toLowerCase(Locale.ROOT));
    if (userFunction != null) {
      return List.of(userFunction);
    }
    if (name.equals("quotient/remainder")) {
      return List.of(function("quotient", span), function("remainder", span));
    }
    return List.of(function(name, span));
  }

  static DatalogException expected(String what, @Nullable Object actual) {
    return new DatalogException(
        ErrorKind.BAD_VALUE,
        "expected "
            + what
            + ", but was given "
            + Ascii.truncate(RacketValues.display(actual), 60, "..."));
  }

  private static ScalarFunction function(String name, Span span) {
    Builtin builtin = BUILTINS.get(name);
    if (builtin == null) {
      throw new DatalogException(
          ErrorKind.UNKNOWN_FUNCTION,
          span,
          "there is no function named " + name,
          SpellingSuggestions.suggest(name, BUILTINS.keySet(), "Register it as a Java function."));
    }
    return ScalarFunction.of(
        name,
        types ->
            types.size() < builtin.minArity || types.size() > builtin.maxArity
                ? null
                : Overload.of(
                        "racket:" + name,
                        Collections.nCopies(types.size(), Type.ANY),
                        Type.ANY,
                        arguments -> {
                          try {
                            return builtin.body.apply(
                                IntStream.range(0, arguments.size())
                                    .mapToObj(arguments::get)
                                    .toList());
                          } catch (DatalogException e) {
                            throw new DatalogException(
                                e.kind(), name + ": " + e.diagnostics().get(0).message());
                          }
                        })
                    .mayFail());
  }
}
