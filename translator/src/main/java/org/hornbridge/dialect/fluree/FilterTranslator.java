package org.hornbridge.dialect.fluree;

import static java.util.Objects.requireNonNull;

import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiPredicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Diagnostic;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Plurals;
import org.hornbridge.diagnostic.SourceText;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.dialect.syntax.ParserSupport;
import org.hornbridge.dialect.syntax.Sexp;
import org.hornbridge.dialect.syntax.SexpParser;
import org.hornbridge.function.ArithmeticOperator;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.function.Overload;
import org.hornbridge.function.ScalarFunction;
import org.hornbridge.program.Term;
import org.hornbridge.value.CompoundValue;
import org.hornbridge.value.Conversions;
import org.hornbridge.value.TemporalValues;
import org.hornbridge.value.Type;
import org.hornbridge.value.ValueText;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/**
 * Translates a filter. As in SPARQL, an operator with operands of the wrong type has no result, and
 * the filter then rejects the solution.
 */
record FilterTranslator(WhereTranslator where, JsonLdContext context, SpannedJson filter) {
  static final ScalarFunction DECODE =
      ScalarFunction.of(
          Overload.of(
              "rdf_value",
              List.of(Type.TEXT, Type.TEXT),
              Type.ANY,
              arguments -> RdfTerms.decode(arguments.text(0), arguments.text(1))));

  private static final ScalarFunction EFFECTIVE_BOOLEAN_VALUE =
      function(
          "truth",
          1,
          Type.BOOLEAN,
          arguments ->
              arguments.get(0) instanceof Boolean truth
                  ? truth
                  : arguments.get(0) instanceof Number number
                      ? (Object) (number.doubleValue() != 0)
                      : arguments.get(0) instanceof String text ? (Object) !text.isEmpty() : null);

  private static final Map<String, ArithmeticOperator> ARITHMETIC =
      Map.of(
          "+",
          ArithmeticOperator.ADD,
          "-",
          ArithmeticOperator.SUBTRACT,
          "*",
          ArithmeticOperator.MULTIPLY,
          "/",
          ArithmeticOperator.DIVIDE);
  private static final Map<String, ScalarFunction> FUNCTIONS =
      Stream.of(
              function("str", 1, Type.TEXT, arguments -> lexical(arguments.get(0))),
              function(
                  "strlen",
                  1,
                  Type.BIGINT,
                  arguments ->
                      string(arguments.get(0)) == null
                          ? null
                          : (Object) lexical(arguments.get(0)).codePoints().count()),
              onStrings("contains", String::contains),
              onStrings("strstarts", String::startsWith),
              onStrings("strends", String::endsWith),
              function(
                  "isiri",
                  1,
                  Type.BOOLEAN,
                  arguments ->
                      isNode(arguments.get(0)) && !lexical(arguments.get(0)).startsWith("_:")),
              function(
                  "isblank",
                  1,
                  Type.BOOLEAN,
                  arguments ->
                      isNode(arguments.get(0)) && lexical(arguments.get(0)).startsWith("_:")),
              function("isliteral", 1, Type.BOOLEAN, arguments -> !isNode(arguments.get(0))))
          .collect(Collectors.toUnmodifiableMap(ScalarFunction::name, each -> each));

  Term condition() {
    try {
      return call(EFFECTIVE_BOOLEAN_VALUE, term(toSexp(filter)));
    } catch (DatalogException e) {
      // A position inside a JSON string is not one in the source, so report the whole filter.
      Diagnostic inner = e.diagnostics().get(0);
      throw new DatalogException(e.kind(), filter.span(), inner.message(), inner.advice());
    }
  }

  /** An expression is an S-expression in a string, or the equivalent nested JSON arrays. */
  private Sexp toSexp(SpannedJson node) {
    if (node.value() instanceof List<?>) {
      List<SpannedJson> items = node.items();
      return new Sexp.Group(
          IntStream.range(0, items.size())
              .mapToObj(
                  i ->
                      i > 0
                              && items.get(i).value() instanceof String text
                              && !text.startsWith("?")
                              && !text.startsWith("(")
                          ? new Sexp.Text(text, node.span())
                          : toSexp(items.get(i)))
              .toList(),
          node.span());
    }
    String text = node.value() instanceof String string ? string : node.span().text();
    SexpParser parser = new SexpParser(SourceText.of(text).span(0, text.length()));
    Sexp form = parser.next();
    if (form == null || parser.next() != null) {
      throw node.error("a filter is one expression, such as (> ?age 21)");
    }
    return form;
  }

  private Term term(Sexp form) {
    Span span = filter.span();
    if (form instanceof Sexp.Text text) {
      return Term.Constant.of(text.value(), span);
    }
    if (form instanceof Sexp.Word word) {
      return variableOrConstant(word.text());
    }
    Sexp.Group group = (Sexp.Group) form;
    String name = group.operator().toLowerCase(Locale.ROOT);
    if (name.equals("bound")
        && group.operands().size() == 1
        && group.operands().get(0) instanceof Sexp.Word word
        && word.text().startsWith("?")) {
      RdfTerms.Value value = where.find(word.text(), span);
      return value == null
          ? Term.Constant.of(false, span)
          : call(ConditionOperator.IS_NOT_NULL, value.text());
    }
    List<Term> operands = group.operands().stream().map(this::term).toList();
    if (operands.size() > ParserSupport.MAX_NESTING) {
      throw ParserSupport.tooDeep(span);
    }
    if ((name.matches("and|or") && !operands.isEmpty())
        || (name.equals("not") && operands.size() == 1)) {
      return new Term.Call(
          ConditionOperator.valueOf(name.toUpperCase(Locale.ROOT)),
          operands.stream().map(operand -> call(EFFECTIVE_BOOLEAN_VALUE, operand)).toList(),
          span);
    }
    ConditionOperator comparison = ConditionOperator.COMPARISONS.get(name);
    if (comparison != null && operands.size() > 1) {
      ScalarFunction test =
          function(
              name,
              2,
              Type.BOOLEAN,
              arguments -> compare(comparison, arguments.get(0), arguments.get(1)));
      return new Term.Call(
          ConditionOperator.AND,
          IntStream.range(1, operands.size())
              .mapToObj(i -> call(test, operands.get(i - 1), operands.get(i)))
              .toList(),
          span);
    }
    ArithmeticOperator operator = ARITHMETIC.get(name);
    if (operator != null && operands.size() > (name.equals("/") ? 1 : 0)) {
      ScalarFunction step =
          function(
              name,
              2,
              Type.ANY,
              arguments -> compute(operator, arguments.get(0), arguments.get(1)));
      return operands.size() == 1 && name.equals("-")
          ? call(step, Term.Constant.of(0L, span), operands.get(0))
          : operands.stream().reduce((left, right) -> call(step, left, right)).orElseThrow();
    }
    ScalarFunction function = FUNCTIONS.get(name);
    if (function == null
        || function.resolve(Collections.nCopies(operands.size(), Type.ANY)) == null) {
      throw new DatalogException(
          ErrorKind.UNKNOWN_FUNCTION,
          "there is no filter operator "
              + group.operator()
              + " with "
              + Plurals.count(operands.size(), "operand"),
          "The operators are = != < <= > >= and or not + - * / str strlen contains strstarts strends isIRI isBlank isLiteral bound.");
    }
    return new Term.Call(function, operands, span);
  }

  private Term variableOrConstant(String text) {
    Span span = filter.span();
    if (text.startsWith("?")) {
      RdfTerms.Value value = where.require(text, span);
      return call(DECODE, value.text(), value.datatype());
    }
    if (text.matches("true|false")) {
      return Term.Constant.of(Boolean.valueOf(text), span);
    }
    if (text.matches("[+-]?\\d+(\\.\\d+)?([eE][+-]?\\d+)?")) {
      return new Term.Constant(
          RdfTerms.decode(text, RdfTerms.XSD + (text.matches(".*[eE].*") ? "double" : "decimal")),
          Type.ANY,
          span);
    }
    if (!text.contains(":")) {
      throw new DatalogException(
          ErrorKind.SYNTAX,
          text + " is not a variable, a number or an IRI",
          "Put a string in \\\"quotes\\\".");
    }
    return new Term.Constant(
        RdfTerms.decode(
            text.matches("<.*>")
                ? text.substring(1, text.length() - 1)
                : context.expandIdentifier(text),
            RdfTerms.IRI),
        Type.ANY,
        span);
  }

  private Term call(ScalarFunction function, Term... operands) {
    return new Term.Call(function, List.of(operands), filter.span());
  }

  /**
   * Terms of different kinds are unequal and unordered. A date or a time may be compared with a
   * string that parses as one.
   */
  private static @Nullable Boolean compare(
      ConditionOperator comparison, Object left, Object right) {
    if (left instanceof Number a && right instanceof Number b) {
      Type common = a instanceof Double || b instanceof Double ? Type.DOUBLE : Type.DECIMAL;
      return comparison.holds(
          Values.compare(Conversions.convert(a, common), Conversions.convert(b, common)));
    }
    Object first = isTime(left) || isTime(right) ? time(left) : null;
    Object second = first == null ? null : time(right);
    if (first != null && second != null && first.getClass() == second.getClass()) {
      return comparison.holds(Values.compare(first, second));
    }
    if (comparison == ConditionOperator.EQUAL || comparison == ConditionOperator.NOT_EQUAL) {
      return left.equals(right) == (comparison == ConditionOperator.EQUAL);
    }
    return (left.getClass() == right.getClass() && !(left instanceof CompoundValue))
        ? (Boolean) comparison.holds(Values.compare(left, right))
        : null;
  }

  private static boolean isTime(Object value) {
    return value instanceof CompoundValue literal
        && literal.tag().matches(Pattern.quote(RdfTerms.XSD) + "(date|dateTime|time)");
  }

  private static @Nullable Object time(Object value) {
    Object time =
        isTime(value) || value instanceof String ? TemporalValues.parse(lexical(value)) : null;
    return TemporalValues.toLocalDateTime(time) == null
        ? time
        : TemporalValues.toLocalDateTime(time);
  }

  /** Exact numbers are computed as decimals, so they neither overflow nor truncate. */
  private static @Nullable Object compute(ArithmeticOperator operator, Object left, Object right) {
    if (!(left instanceof Number && right instanceof Number)) {
      return null;
    }
    Type type = left instanceof Double || right instanceof Double ? Type.DOUBLE : Type.DECIMAL;
    try {
      return requireNonNull(operator.resolve(List.of(type, type)))
          .call(Conversions.convert(left, type), Conversions.convert(right, type));
    } catch (DatalogException e) {
      return null;
    }
  }

  private static boolean isNode(Object value) {
    return value instanceof CompoundValue term && term.tag().equals(RdfTerms.IRI);
  }

  private static String lexical(Object value) {
    return value instanceof CompoundValue term
        ? String.valueOf(term.fields().get(0))
        : value instanceof Boolean ? value.toString() : ValueText.plain(value);
  }

  /** The text of a plain or language-tagged string, or null for any other value. */
  private static @Nullable String string(Object value) {
    return value instanceof String
            || (value instanceof CompoundValue term && term.tag().endsWith("@"))
        ? lexical(value)
        : null;
  }

  private static ScalarFunction onStrings(String name, BiPredicate<String, String> test) {
    return function(
        name,
        2,
        Type.BOOLEAN,
        arguments ->
            string(arguments.get(0)) == null || string(arguments.get(1)) == null
                ? null
                : (Object) test.test(lexical(arguments.get(0)), lexical(arguments.get(1))));
  }

  private static ScalarFunction function(String name, int arity, Type result, Overload.Body body) {
    Overload overload =
        Overload.of("rdf:" + name, Collections.nCopies(arity, Type.ANY), result, body);
    return ScalarFunction.of(name, types -> types.size() == arity ? overload : null);
  }
}
