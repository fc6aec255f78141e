package org.hornbridge.dialect.standard;

import static java.util.Objects.requireNonNull;

import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.antlr.v4.runtime.Token;
import org.antlr.v4.runtime.tree.ParseTree;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.diagnostic.SpellingSuggestions;
import org.hornbridge.dialect.syntax.ParserSupport;
import org.hornbridge.function.ArithmeticOperator;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.function.ListFunctions;
import org.hornbridge.function.ScalarFunction;
import org.hornbridge.function.StandardAggregate;
import org.hornbridge.function.StandardFunctions;
import org.hornbridge.grammar.StandardLexer;
import org.hornbridge.grammar.StandardParser;
import org.hornbridge.program.ParseContext;
import org.hornbridge.program.Term;
import org.hornbridge.value.Conversions;
import org.hornbridge.value.TemporalValues;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/** Builds terms from parse trees. */
final class TermReader {
  /** The built-in functions that can be used as a body literal, like an atom. */
  private static final Set<String> BOOLEAN_FUNCTIONS =
      Set.of("starts_with", "ends_with", "contains", "like", "regexp_like");

  private final ParserSupport syntax;
  private final Map<Integer, Integer> parameters = new HashMap<>();
  private int depth;

  private final ParseContext parseContext;

  TermReader(ParserSupport syntax, ParseContext parseContext) {
    this.syntax = syntax;
    this.parseContext = parseContext;
  }

  int parameterCount() {
    return parseContext.firstParameter() + parameters.size();
  }

  /** Numbers a statement's parameters in source order, as JDBC does. */
  void numberParameters(ParseTree statement) {
    Deque<ParseTree> pending = new ArrayDeque<>(List.of(statement));
    while (!pending.isEmpty()) {
      ParseTree tree = pending.pop();
      if (tree instanceof StandardParser.ParameterContext parameter) {
        parameters.put(parameter.getStart().getStartIndex(), parameterCount());
      }
      for (int i = tree.getChildCount() - 1; i >= 0; i--) {
        pending.push(tree.getChild(i));
      }
    }
  }

  Term argument(StandardParser.ArgumentContext argument) {
    if (argument.expression() == null) {
      throw new DatalogException(
          ErrorKind.SYNTAX,
          syntax.span(argument),
          "* stands only in count(*)",
          "Write _ for any value.");
    }
    return term(argument.expression());
  }

  Term rowCount(StandardParser.CountContext count) {
    return count.parameter() != null
        ? parameter(count.parameter())
        : number(count.getText(), syntax.span(count));
  }

  Term term(StandardParser.ExpressionContext context) {
    try {
      if (++depth > ParserSupport.MAX_NESTING) {
        throw ParserSupport.tooDeep(syntax.span(context));
      }
      return build(context, syntax.span(context));
    } finally {
      depth--;
    }
  }

  private Term build(StandardParser.ExpressionContext context, Span span) {
    if (context instanceof StandardParser.CalledContext called) {
      return called.call().OPEN() == null
          ? variableOrConstant(called.getStart(), span)
          : call(called.call(), span);
    } else if (context instanceof StandardParser.NumberContext) {
      return number(context.getText(), span);
    } else if (context instanceof StandardParser.TextContext text) {
      return text(text, span);
    } else if (context instanceof StandardParser.BoundContext bound) {
      return parameter(bound.parameter());
    } else if (context instanceof StandardParser.GroupContext group) {
      return combine(
          ConditionOperator.OR,
          group.body().stream()
              .map(b -> combine(ConditionOperator.AND, terms(b.expression()), span))
              .toList(),
          span);
    } else if (context instanceof StandardParser.NegativeContext negative
        && negative.expression() instanceof StandardParser.NumberContext) {
      return number(context.getText(), span);
    }
    List<Term> operands = terms(context.getRuleContexts(StandardParser.ExpressionContext.class));
    Term call = new Term.Call(operator(context), operands, span);
    boolean negated = context instanceof StandardParser.ComparisonContext c && c.NOT() != null;
    return negated ? new Term.Call(ConditionOperator.NOT, List.of(call), span) : call;
  }

  private static ScalarFunction operator(StandardParser.ExpressionContext context) {
    if (context instanceof StandardParser.ListContext) {
      return ListFunctions.LIST;
    } else if (context instanceof StandardParser.NegativeContext) {
      return StandardFunctions.NEGATE;
    } else if (context instanceof StandardParser.NotContext) {
      return ConditionOperator.NOT;
    } else if (context instanceof StandardParser.NullTestContext test) {
      return test.NOT() == null ? ConditionOperator.IS_NULL : ConditionOperator.IS_NOT_NULL;
    } else if (context instanceof StandardParser.ComparisonContext comparison) {
      return comparison(comparison.operator);
    }
    return switch (((StandardParser.BinaryContext) context).operator.getText()) {
      case "+" -> ArithmeticOperator.ADD;
      case "-" -> ArithmeticOperator.SUBTRACT;
      case "*" -> ArithmeticOperator.MULTIPLY;
      case "/" -> ArithmeticOperator.DIVIDE;
      default -> StandardFunctions.CONCATENATE;
    };
  }

  static ScalarFunction comparison(Token operator) {
    return switch (operator.getText()) {
      case "<>" -> ConditionOperator.NOT_EQUAL;
      case "in" -> ListFunctions.IN;
      case "like" -> requireNonNull(StandardFunctions.byName().get("like"));
      default -> requireNonNull(ConditionOperator.COMPARISONS.get(operator.getText()));
    };
  }

  private List<Term> terms(List<StandardParser.ExpressionContext> contexts) {
    return contexts.stream().map(this::term).toList();
  }

  private static Term combine(ConditionOperator connective, List<Term> parts, Span span) {
    return parts.size() == 1 ? parts.get(0) : new Term.Call(connective, parts, span);
  }

  private Term parameter(StandardParser.ParameterContext parameter) {
    int index = requireNonNull(parameters.get(parameter.getStart().getStartIndex()));
    return new Term.Parameter(index, syntax.span(parameter));
  }

  private static Term variableOrConstant(Token token, Span span) {
    String text = token.getText();
    if (token.getType() == StandardLexer.VARIABLE) {
      return text.equals("_") ? new Term.Wildcard(span) : new Term.Variable(text, span);
    }
    if (token.getType() == StandardLexer.EXACT_NAME
        || token.getType() == StandardLexer.QUALIFIED_NAME) {
      throw new DatalogException(
          ErrorKind.SYNTAX,
          span,
          text + " names a relation, but a value is needed here",
          "Put text in double quotes, and a space after a full stop.");
    }
    return switch (text) {
      case "true", "false" -> Term.Constant.of(Boolean.valueOf(text), span);
      case "null" -> Term.Constant.of(null, span);
      default -> Term.Constant.of(text, span);
    };
  }

  private static Term number(String text, Span span) {
    try {
      return Term.Constant.of(TokenValues.number(text), span);
    } catch (DatalogException e) {
      throw e.at(span);
    }
  }

  private static Term text(StandardParser.TextContext context, Span span) {
    String text = TokenValues.text(context.quoted.getText());
    if (context.WORD() == null) {
      return Term.Constant.of(text, span);
    }
    String prefix = context.WORD().getText();
    Object time = TemporalValues.parse(text);
    Type type =
        switch (prefix) {
          case "date" -> Type.DATE;
          case "time" -> time instanceof OffsetTime ? Type.TIME_TZ : Type.TIME;
          case "timestamp" -> time instanceof OffsetDateTime ? Type.TIMESTAMP_TZ : Type.TIMESTAMP;
          case "uuid" -> Type.UUID;
          default ->
              throw new DatalogException(
                  ErrorKind.SYNTAX,
                  span,
                  "syntax error: " + prefix + " is not a kind of literal",
                  "Use date, time, timestamp or uuid, or put a comma or an operator between them.");
        };
    try {
      return Term.Constant.of(Conversions.convert(text, type), span);
    } catch (DatalogException e) {
      throw e.at(span);
    }
  }

  private Term call(StandardParser.CallContext call, Span span) {
    String name = call.name().getText();
    if (aggregate(call) != null) {
      throw new DatalogException(
          ErrorKind.BAD_AGGREGATE,
          span,
          name + " is an aggregate, so it can only be a whole column of a rule's head",
          "Write a rule such as total(Key, " + name + "(X)) :- ..., and use its result here.");
    }
    ScalarFunction function = function(call);
    if (function == null || call.argument().stream().anyMatch(a -> a.name() != null)) {
      throw new DatalogException(
          ErrorKind.UNKNOWN_FUNCTION,
          syntax.span(call.name()),
          function == null ? "there is no function named " + name : name + " takes no labels",
          SpellingSuggestions.suggest(
              name,
              StandardFunctions.byName().keySet(),
              "An atom cannot stand inside an expression."));
    }
    return new Term.Call(function, call.argument().stream().map(this::argument).toList(), span);
  }

  @Nullable ScalarFunction function(StandardParser.CallContext call) {
    // User-defined functions take precedence, so that a new built-in never changes a program.
    return parseContext
        .functions()
        .getOrDefault(lowerCaseName(call), StandardFunctions.byName().get(lowerCaseName(call)));
  }

  boolean canBeCondition(StandardParser.CallContext call) {
    return BOOLEAN_FUNCTIONS.contains(lowerCaseName(call))
        || parseContext.functions().containsKey(lowerCaseName(call));
  }

  static @Nullable StandardAggregate aggregate(StandardParser.CallContext call) {
    return Stream.of(StandardAggregate.values())
        .filter(aggregate -> call.OPEN() != null && aggregate.label().equals(lowerCaseName(call)))
        .findFirst()
        .orElse(null);
  }

  static boolean hasWildcard(Term term) {
    return term instanceof Term.Wildcard
        || (term instanceof Term.Call call
            && call.arguments().stream().anyMatch(TermReader::hasWildcard));
  }

  private static String lowerCaseName(StandardParser.CallContext call) {
    return call.name().getText().toLowerCase(Locale.ROOT);
  }
}
