package org.hornbridge.dialect.cozo;

import static java.util.Objects.requireNonNull;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.primitives.Longs;
import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.antlr.v4.runtime.Token;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Plurals;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.diagnostic.SpellingSuggestions;
import org.hornbridge.dialect.syntax.ParserSupport;
import org.hornbridge.function.ScalarFunction;
import org.hornbridge.grammar.CozoLexer;
import org.hornbridge.grammar.CozoParser;
import org.hornbridge.program.ConstantEvaluator;
import org.hornbridge.program.ParseContext;
import org.hornbridge.program.Term;
import org.hornbridge.value.Conversions;
import org.hornbridge.value.Type;
import org.hornbridge.value.Types;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/** Builds terms from parse trees. */
final class TermReader {
  private static final Map<String, String> OPERATORS =
      Splitter.on(", ")
          .withKeyValueSeparator(' ')
          .split(
              "-> maybe_get, ~ coalesce, ^ pow, * mul, / div, + add, - sub, ++ concat, % mod, == eq, != neq, < lt, <= le, > gt, >= ge, && and, || or");

  private static final Pattern ESCAPE = Pattern.compile("\\\\(u\\p{XDigit}{4}|.)", Pattern.DOTALL);
  private static final Pattern UNSUPPORTED_FUNCTIONS =
      Pattern.compile("(rand_|is_)?vec|l2_normalize|(l2|ip|cos)_dist|t2s|validity");

  private final ParserSupport syntax;
  private final ParseContext parseContext;
  private final List<String> parameterNames;
  private final @Nullable List<@Nullable Object> parameterValues;
  private int depth;

  /**
   * {@code parameterNames} is in positional order. If {@code parameterValues} is not null,
   * parameters are replaced by those constants.
   */
  TermReader(
      ParserSupport syntax,
      ParseContext parseContext,
      List<String> parameterNames,
      @Nullable List<@Nullable Object> parameterValues) {
    this.syntax = syntax;
    this.parseContext = parseContext;
    this.parameterNames = parameterNames;
    this.parameterValues = parameterValues;
  }

  /** Evaluates a constant expression at parse time. */
  @Nullable Object evaluate(CozoParser.ExpressionContext context) {
    return ConstantEvaluator.evaluate(term(context));
  }

  Term term(CozoParser.ExpressionContext context) {
    try {
      if (++depth > ParserSupport.MAX_NESTING) {
        throw ParserSupport.tooDeep(syntax.span(context));
      }
      CancellationCheck.poll();
      return build(context, syntax.span(context));
    } finally {
      depth--;
    }
  }

  List<Term> terms(CozoParser.@Nullable ExpressionsContext context) {
    return context == null ? List.of() : context.expression().stream().map(this::term).toList();
  }

  private Term build(CozoParser.ExpressionContext context, Span span) {
    if (context instanceof CozoParser.LiteralContext literal) {
      return constant(literal(literal.value, "", span), span);
    } else if (context instanceof CozoParser.VariableContext) {
      return context.getText().equals("_")
          ? new Term.Wildcard(span)
          : new Term.Variable(context.getText(), span);
    } else if (context instanceof CozoParser.ParameterContext) {
      return parameter(context.getText(), span);
    } else if (context instanceof CozoParser.BracketsContext brackets) {
      return term(brackets.expression());
    } else if (context instanceof CozoParser.CallContext call) {
      return call(call.name().getText(), terms(call.expressions()), span);
    } else if (context instanceof CozoParser.ListContext list) {
      return call("list", terms(list.expressions()), span);
    } else if (context instanceof CozoParser.UnaryContext unary) {
      boolean minus = unary.operator.getText().equals("-");
      return minus
              && unary.expression() instanceof CozoParser.LiteralContext literal
              && literal.NUMBER() != null
          ? constant(literal(literal.value, "-", span), span)
          : call(minus ? "minus" : "negate", List.of(term(unary.expression())), span);
    }
    List<Term> operands =
        context.getRuleContexts(CozoParser.ExpressionContext.class).stream()
            .map(this::term)
            .toList();
    return call(
        context instanceof CozoParser.BinaryContext binary
            ? requireNonNull(OPERATORS.get(binary.operator.getText()))
            : "json_object",
        operands,
        span);
  }

  /** Null is an ordinary value in CozoScript, so its type is ANY. */
  static Term constant(@Nullable Object value, Span span) {
    return new Term.Constant(value, value == null ? Type.ANY : Types.ofDynamic(value), span);
  }

  static Term condition(Term term) {
    return term instanceof Term.Call call
            && call.function() instanceof BuiltinFunction builtin
            && builtin.name().matches("n?eq|[lg][te]|and|or|negate")
        ? term
        : new Term.Call(BuiltinFunctions.CONDITION, List.of(term), term.span());
  }

  private Term parameter(String name, Span span) {
    int index = parameterNames.indexOf(name);
    if (index < 0) {
      throw new DatalogException(
          ErrorKind.UNSUPPORTED,
          span,
          "a parameter cannot stand here",
          "Use it in the body of an inline rule, or write its value.");
    }
    if (parameterValues == null) {
      return new Term.Call(
          BuiltinFunctions.FROM_SQL,
          List.of(new Term.Parameter(parseContext.firstParameter() + index, span)),
          span);
    }
    return constant(withoutDecimals(parameterValues.get(index)), span);
  }

  private static @Nullable Object withoutDecimals(@Nullable Object value) {
    return value instanceof List<?> list
        ? list.stream().map(TermReader::withoutDecimals).toList()
        : value instanceof BigDecimal
            ? Conversions.convert(value, BuiltinFunctions.withoutDecimals(Types.of(value)))
            : value;
  }

  private Term call(String name, List<Term> arguments, Span span) {
    if (name.equals("if")
        ? arguments.size() == 2 || arguments.size() == 3
        : name.equals("cond") && !arguments.isEmpty() && arguments.size() % 2 == 0) {
      return conditional(arguments, span);
    }
    BuiltinFunction builtin = BuiltinFunctions.byName().get(name);
    if (builtin == null) {
      return new Term.Call(userFunction(name, span), arguments, span);
    }
    if (arguments.size() < builtin.minArity() || arguments.size() > builtin.maxArity()) {
      throw new DatalogException(
          ErrorKind.ARITY,
          span,
          name + " cannot take " + Plurals.count(arguments.size(), "argument"),
          null);
    }
    if (name.equals("list") && arguments.stream().allMatch(Term.Constant.class::isInstance)) {
      return constant(
          arguments.stream().map(element -> ((Term.Constant) element).value()).toList(), span);
    }
    if (parameterValues != null && name.matches("now|rand_.*")) {
      parseContext.singleUse().set(true);
    }
    return new Term.Call(
        builtin, name.matches("list|coalesce") ? withUntypedNulls(arguments) : arguments, span);
  }

  private ScalarFunction userFunction(String name, Span span) {
    ScalarFunction registered = parseContext.functions().get(name.toLowerCase(Locale.ROOT));
    if (registered != null) {
      return registered;
    }
    if (name.matches("if|cond")) {
      throw new DatalogException(
          ErrorKind.ARITY, span, name + " needs a value for each condition", null);
    }
    if (UNSUPPORTED_FUNCTIONS.matcher(name).matches()) {
      throw new DatalogException(
          ErrorKind.UNSUPPORTED,
          span,
          name + " is not supported, for vectors, full text and time travel are not",
          null);
    }
    throw new DatalogException(
        ErrorKind.UNKNOWN_FUNCTION,
        span,
        "there is no function named " + name,
        SpellingSuggestions.suggest(
            name,
            BuiltinFunctions.byName().keySet(),
            "An aggregation can stand only in a head, and a rule is applied with square brackets."));
  }

  /** Builds nested conditionals from pairs of a condition and a value, and an optional default. */
  private static Term conditional(List<Term> parts, Span span) {
    if (parts.size() < 2) {
      return parts.isEmpty() ? constant(null, span) : parts.get(0);
    }
    List<Term> branches =
        withUntypedNulls(List.of(parts.get(1), conditional(parts.subList(2, parts.size()), span)));
    return new Term.Call(
        BuiltinFunctions.IF,
        List.of(condition(parts.get(0)), branches.get(0), branches.get(1)),
        span);
  }

  /** Makes null constants untyped, so that they take the type of the other terms, if any. */
  private static List<Term> withUntypedNulls(List<Term> terms) {
    java.util.function.Predicate<Term> isNull =
        term -> term instanceof Term.Constant constant && constant.value() == null;
    return terms.stream().allMatch(isNull)
        ? terms
        : terms.stream()
            .map(term -> isNull.test(term) ? Term.Constant.of(null, term.span()) : term)
            .toList();
  }

  private static @Nullable Object literal(Token token, String sign, Span span) {
    String text = token.getText();
    return switch (token.getType()) {
      case CozoLexer.NUMBER -> number(sign, text.replace("_", ""), span);
      case CozoLexer.RAW_TEXT -> text.substring(text.indexOf('"') + 1, text.lastIndexOf('"'));
      case CozoLexer.TEXT ->
          ESCAPE
              .matcher(text.substring(1, text.length() - 1))
              .replaceAll(escape -> Matcher.quoteReplacement(unescape(escape.group(1), span)));
      case CozoLexer.NULL -> null;
      default -> Boolean.valueOf(text);
    };
  }

  private static Object number(String sign, String digits, Span span) {
    int radix =
        digits.startsWith("0x")
            ? 16
            : digits.startsWith("0o") ? 8 : digits.startsWith("0b") ? 2 : 10;
    if (radix == 10 && !CharMatcher.inRange('0', '9').matchesAllOf(digits)) {
      return Values.normaliseZero(Double.parseDouble(sign + digits));
    }
    Long number = Longs.tryParse(sign + digits.substring(radix == 10 ? 0 : 2), radix);
    if (number == null) {
      throw new DatalogException(
          ErrorKind.OVERFLOW,
          span,
          "this integer does not fit in 64 bits",
          "Add a point to make it a float.");
    }
    return number;
  }

  private static String unescape(String escape, Span span) {
    if (escape.length() == 5) {
      return String.valueOf((char) Integer.parseInt(escape.substring(1), 16));
    }
    int index = "\"'\\/bfnrt".indexOf(escape);
    if (index < 0) {
      throw new DatalogException(
          ErrorKind.SYNTAX,
          span,
          "syntax error: \\" + escape + " is not an escape",
          "Double the backslash, or write a raw string: _\"...\"_.");
    }
    return String.valueOf("\"'\\/\b\f\n\r\t".charAt(index));
  }
}
