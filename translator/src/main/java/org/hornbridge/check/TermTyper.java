package org.hornbridge.check;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.function.ArithmeticOperator;
import org.hornbridge.function.Casts;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.function.Overload;
import org.hornbridge.function.ScalarFunction;
import org.hornbridge.program.Term;
import org.hornbridge.value.Conversions;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;
import org.hornbridge.value.Types;

/**
 * Types terms: picks each function's overload, inserts explicit conversions and folds constants.
 */
final class TermTyper {
  private final Map<String, TypedTerm> variables;
  private final ParameterTypes parameters;

  TermTyper(Map<String, TypedTerm> variables, ParameterTypes parameters) {
    this.variables = variables;
    this.parameters = parameters;
  }

  /** Throws {@code DatalogException} if types clash. */
  TypedTerm type(Term term) {
    if (term instanceof Term.Variable variable) {
      return requireNonNull(variables.get(variable.name()));
    }
    Supplier<String> origin = () -> abbreviate(term.span().text());
    if (term instanceof Term.Constant constant) {
      return new TypedTerm(new TypedExpression.Constant(constant.value(), constant.type()), origin);
    }
    if (term instanceof Term.Parameter parameter) {
      int index = parameter.index();
      return new TypedTerm(
          new TypedExpression.Parameter(index, parameters.actual(index)),
          () -> "parameter " + (index + 1));
    }
    Term.Call call = (Term.Call) term;
    List<TypedTerm> arguments = call.arguments().stream().map(this::type).toList();
    return new TypedTerm(apply(call.function(), arguments, call.span()), origin);
  }

  TypedExpression condition(Term term) {
    TypedTerm typed = type(term);
    if (!Types.isSubtype(typed.type(), Type.BOOLEAN)) {
      throw new DatalogException(
          ErrorKind.TYPE_CLASH,
          term.span(),
          "a condition must be BOOLEAN, but this is " + typed.describe(),
          "Compare it with something.");
    }
    return convert(typed.expression(), Type.BOOLEAN);
  }

  TypedExpression apply(ScalarFunction function, List<TypedTerm> given, Span span) {
    List<TypedTerm> arguments = given;
    Overload overload = function.resolve(arguments.stream().map(TypedTerm::type).toList());
    if (overload == null) {
      arguments = given.stream().map(argument -> coerceText(argument, given)).toList();
      overload = function.resolve(arguments.stream().map(TypedTerm::type).toList());
    }
    if (overload == null) {
      throw mismatch(function, given, span);
    }
    List<TypedExpression> converted = new ArrayList<>();
    for (int i = 0; i < arguments.size(); i++) {
      TypedExpression argument = arguments.get(i).expression();
      Type wanted = overload.parameters().get(i);
      parameters.expect(argument, wanted);
      // A backend must not be left to compare values of unlike types in its own way.
      boolean fits =
          !argument.type().isNull()
              && Types.isSubtype(argument.type(), wanted)
              && !(function == ConditionOperator.IDENTICAL && wanted.kind() == TypeKind.ANY);
      converted.add(fits ? argument : convert(argument, wanted));
    }
    ConditionOperator logic = function.asLogicalOperator(overload.parameters());
    return fold(
        overload,
        converted,
        logic != null
            ? new TypedExpression.Logical(logic, converted)
            : new TypedExpression.Apply(overload, converted, span));
  }

  /** The expression as exactly {@code type}, which must hold it. */
  static TypedExpression convert(TypedExpression expression, Type type) {
    if (expression.type().equals(type)) {
      return expression;
    }
    if (expression.type().isNull()) {
      return new TypedExpression.Constant(null, type);
    }
    Overload cast = Casts.between(expression.type(), type);
    List<TypedExpression> argument = List.of(expression);
    return fold(cast, argument, new TypedExpression.Apply(cast, argument, null));
  }

  private static TypedExpression fold(
      Overload overload, List<TypedExpression> arguments, TypedExpression call) {
    if (overload.hasTrait(Overload.Trait.VOLATILE)
        || overload.hasTrait(Overload.Trait.GENERATOR)
        || !arguments.stream().allMatch(TypedExpression.Constant.class::isInstance)) {
      return call;
    }
    try {
      Object[] values =
          arguments.stream().map(a -> ((TypedExpression.Constant) a).value()).toArray();
      return new TypedExpression.Constant(overload.call(values), overload.result());
    } catch (DatalogException e) {
      if (!e.kind().isDataError()) {
        throw e;
      }
      // The call is left unfolded: it is an error only if it is evaluated for some row.
      return call;
    }
  }

  /** As in SQL, a text constant used with a date, a time or a UUID is coerced to that type. */
  private static TypedTerm coerceText(TypedTerm argument, List<TypedTerm> others) {
    Type wanted =
        others.stream()
            .map(other -> other.type().element())
            .filter(type -> type.kind().isTemporal() || type.kind() == TypeKind.UUID)
            .findFirst()
            .orElse(null);
    if (wanted == null
        || !(argument.expression() instanceof TypedExpression.Constant constant)
        || !constant.type().element().kind().isText()) {
      return argument;
    }
    try {
      // Text with a time of day keeps its full precision, even if the other type is a date or a
      // coarser time.
      String text = String.valueOf(constant.value());
      Type element =
          wanted.kind() == TypeKind.DATE && text.contains(":")
              ? Type.TIMESTAMP
              : wanted.precision() != Type.UNSPECIFIED && text.contains(".")
                  ? Type.of(wanted.kind(), Type.TIME.precision())
                  : wanted;
      Type type = constant.type().kind() == TypeKind.LIST ? Type.listOf(element) : element;
      Object value = Conversions.convert(constant.value(), type);
      return new TypedTerm(new TypedExpression.Constant(value, type), argument.origin());
    } catch (DatalogException e) {
      return argument;
    }
  }

  private static DatalogException mismatch(
      ScalarFunction function, List<TypedTerm> given, Span span) {
    String types = given.stream().map(TypedTerm::describe).collect(joining(" and "));
    if (function instanceof ConditionOperator logic && logic.isComparison()) {
      return clash("cannot compare " + types, span);
    }
    String name = function.name();
    if (function instanceof ConditionOperator logic) {
      name = logic.symbol();
    } else if (function instanceof ArithmeticOperator arithmetic) {
      name = arithmetic.symbol();
    }
    return new DatalogException(
        ErrorKind.TYPE_CLASH,
        span,
        "type clash: " + name + " cannot take " + (given.isEmpty() ? "no arguments" : types),
        "Check the number of arguments, or convert with text(...), integer(...) or the like.");
  }

  static DatalogException clash(String message, Span span) {
    return new DatalogException(
        ErrorKind.TYPE_CLASH,
        span,
        "type clash: " + message,
        "Convert one of them with text(...), integer(...), date(...) or the like.");
  }

  private static String abbreviate(String text) {
    String line = text.replaceAll("\\s+", " ");
    return line.length() <= 40 ? line : line.substring(0, 37) + "...";
  }
}
