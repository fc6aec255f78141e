package org.hornbridge.dialect.dh;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.dialect.syntax.ParserSupport;
import org.hornbridge.function.ArithmeticOperator;
import org.hornbridge.function.ScalarFunction;
import org.hornbridge.function.StandardFunctions;
import org.hornbridge.grammar.DhParser;
import org.hornbridge.program.ParseContext;
import org.hornbridge.program.Term;
import org.hornbridge.value.Conversions;
import org.hornbridge.value.JsonValue;
import org.hornbridge.value.Type;

/** Builds terms from parse trees. */
final class TermReader {
  private static final String HELPER_PREFIX = "helper.";
  private final ParserSupport syntax;
  private final ParseContext parseContext;
  private int depth;

  TermReader(ParserSupport syntax, ParseContext parseContext) {
    this.syntax = syntax;
    this.parseContext = parseContext;
  }

  static boolean isHelper(DhParser.NameContext name) {
    return name.getText().startsWith(HELPER_PREFIX);
  }

  Term term(DhParser.ExpressionContext context) {
    Span span = syntax.span(context);
    try {
      if (++depth > ParserSupport.MAX_NESTING) {
        throw ParserSupport.tooDeep(span);
      }
      return build(context, span);
    } catch (DatalogException e) {
      throw e.at(span);
    } finally {
      depth--;
    }
  }

  private Term build(DhParser.ExpressionContext context, Span span) {
    if (context instanceof DhParser.NumberContext
        || (context instanceof DhParser.NegativeContext minus
            && minus.expression() instanceof DhParser.NumberContext)) {
      return Term.Constant.of(
          Conversions.convert(
              context.getText(), context.getText().matches("-?\\d+") ? Type.BIGINT : Type.DOUBLE),
          span);
    } else if (context instanceof DhParser.TextContext) {
      return Term.Constant.of(JsonValue.parse(context.getText().replace("\t", "\\t")), span);
    } else if (context instanceof DhParser.CallContext call) {
      return helperCall(call.atom());
    } else if (context instanceof DhParser.WordContext word) {
      return variableOrConstant(word.name());
    } else if (context instanceof DhParser.GroupContext group) {
      return term(group.expression());
    } else if (context instanceof DhParser.NegativeContext minus) {
      return new Term.Call(StandardFunctions.NEGATE, List.of(term(minus.expression())), span);
    }
    DhParser.BinaryContext binary = (DhParser.BinaryContext) context;
    ArithmeticOperator operator =
        Stream.of(ArithmeticOperator.values())
            .filter(each -> each.symbol().equals(binary.operator.getText()))
            .findFirst()
            .orElseThrow();
    return new Term.Call(operator, binary.expression().stream().map(this::term).toList(), span);
  }

  Term variableOrConstant(DhParser.NameContext name) {
    Span span = syntax.span(name);
    String text = name.getText();
    if (text.contains(".")) {
      throw new DatalogException(
          ErrorKind.SYNTAX,
          span,
          "a variable cannot have a full stop in it",
          "Put text in double quotes, and a space after the end of a rule.");
    }
    return switch (text) {
      case "_" -> new Term.Wildcard(span);
      case "true", "false" -> Term.Constant.of(Boolean.valueOf(text), span);
      default -> new Term.Variable(text, span);
    };
  }

  Term helperCall(DhParser.AtomContext call) {
    String name = call.name().getText().toLowerCase(Locale.ROOT);
    Map<String, ScalarFunction> known = parseContext.functions();
    ScalarFunction function =
        isHelper(call.name())
            ? known.getOrDefault(name, known.get(name.substring(HELPER_PREFIX.length())))
            : null;
    if (function == null) {
      throw new DatalogException(
          ErrorKind.UNKNOWN_FUNCTION,
          syntax.span(call.name()),
          "there is no function named " + call.name().getText(),
          "Register a RuleFunction, and call it as helper.name(...).");
    }
    return new Term.Call(
        function, call.expression().stream().map(this::term).toList(), syntax.span(call));
  }
}
