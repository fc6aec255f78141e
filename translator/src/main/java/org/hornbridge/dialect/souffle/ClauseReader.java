package org.hornbridge.dialect.souffle;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.antlr.v4.runtime.Token;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.dialect.souffle.AstNode.Kind;
import org.hornbridge.dialect.syntax.ParserSupport;
import org.hornbridge.grammar.SouffleLexer;
import org.hornbridge.grammar.SouffleParser;
import org.jspecify.annotations.Nullable;

/** Builds the syntax trees of clauses from parse trees. */
final class ClauseReader {
  private final ParserSupport syntax;
  private int depth;

  ClauseReader(ParserSupport syntax) {
    this.syntax = syntax;
  }

  /** Returns one clause for each head. */
  List<AstNode> clauses(SouffleParser.ClauseContext clause) {
    Span span = syntax.span(clause);
    AstNode body = clause.body() == null ? AstNode.leaf(Kind.AND, "", span) : body(clause.body());
    List<AstNode> plans =
        clause.plan().stream()
            .flatMap(plan -> plan.order().stream())
            .map(
                order ->
                    new AstNode(
                        Kind.PLAN,
                        order.NUMBER(0).getText(),
                        order.NUMBER().stream()
                            .skip(1)
                            .map(number -> AstNode.leaf(Kind.WORD, number.getText(), span))
                            .toList(),
                        syntax.span(order)))
            .toList();
    List<AstNode> heads = clause.atom().stream().map(this::atom).toList();
    if (clause.subsumes != null) {
      return List.of(
          clause(
              Kind.SUBSUMPTION,
              heads.get(0),
              new AstNode(Kind.AND, "", List.of(heads.get(1), body), span),
              plans,
              span));
    }
    return heads.stream().map(head -> clause(Kind.CLAUSE, head, body, plans, span)).toList();
  }

  private static AstNode clause(
      Kind kind, AstNode head, AstNode body, List<AstNode> plans, Span span) {
    return new AstNode(
        kind, "", Stream.concat(Stream.of(head, body), plans.stream()).toList(), span);
  }

  private AstNode body(SouffleParser.BodyContext body) {
    List<AstNode> branches =
        body.conjunction().stream()
            .map(
                each ->
                    new AstNode(
                        Kind.AND,
                        "",
                        each.term().stream().map(this::term).toList(),
                        syntax.span(each)))
            .toList();
    return branches.size() == 1
        ? branches.get(0)
        : new AstNode(Kind.OR, "", branches, syntax.span(body));
  }

  private AstNode term(SouffleParser.TermContext term) {
    Span span = syntax.span(term);
    if (term instanceof SouffleParser.MatchedContext matched) {
      return atom(matched.atom());
    } else if (term instanceof SouffleParser.NegatedContext negated) {
      return new AstNode(Kind.NOT, "", List.of(term(negated.term())), span);
    } else if (term instanceof SouffleParser.ComparedContext compared) {
      return new AstNode(
          Kind.COMPARISON, compared.operator.getText(), arguments(compared.argument()), span);
    } else if (term instanceof SouffleParser.GroupedContext grouped) {
      return body(grouped.body());
    }
    return new AstNode(
        Kind.COMPARISON,
        term.getText().equals("true") ? "=" : "!=",
        List.of(AstNode.leaf(Kind.NUMBER, "0", span), AstNode.leaf(Kind.NUMBER, "0", span)),
        span);
  }

  private AstNode atom(SouffleParser.AtomContext atom) {
    return new AstNode(
        Kind.ATOM, atom.name().getText(), arguments(atom.arguments()), syntax.span(atom));
  }

  AstNode typeName(SouffleParser.NameContext name) {
    return AstNode.leaf(Kind.TYPE_NAME, name.getText(), syntax.span(name));
  }

  private List<AstNode> arguments(SouffleParser.@Nullable ArgumentsContext arguments) {
    return arguments == null ? List.of() : arguments(arguments.argument());
  }

  private List<AstNode> arguments(List<SouffleParser.ArgumentContext> arguments) {
    if (!arguments.isEmpty() && depth > ParserSupport.MAX_NESTING) {
      throw ParserSupport.tooDeep(syntax.span(arguments.get(0)));
    }
    depth++;
    List<AstNode> nodes = new ArrayList<>();
    for (SouffleParser.ArgumentContext argument : arguments) {
      nodes.add(argument(argument, syntax.span(argument)));
    }
    depth--;
    return nodes;
  }

  private AstNode argument(SouffleParser.ArgumentContext argument, Span span) {
    List<AstNode> operands =
        new ArrayList<>(arguments(argument.getRuleContexts(SouffleParser.ArgumentContext.class)));
    operands.addAll(arguments(argument.getRuleContext(SouffleParser.ArgumentsContext.class, 0)));
    if (argument instanceof SouffleParser.SimpleContext simple) {
      return leafArgument(simple.value, span);
    } else if (argument instanceof SouffleParser.OperationContext operation) {
      AstNode first = operands.get(0);
      // The sign is folded into the literal, since the minimum integer has no positive counterpart.
      boolean negative =
          operands.size() == 1
              && operation.operator.getText().equals("-")
              && first.is(Kind.NUMBER)
              && !first.text().matches("-.*|.*u");
      return negative
          ? AstNode.leaf(Kind.NUMBER, "-" + first.text(), span)
          : new AstNode(Kind.OPERATION, operation.operator.getText(), operands, span);
    } else if (argument instanceof SouffleParser.AppliedContext applied) {
      return new AstNode(Kind.OPERATION, applied.operator.getText(), operands, span);
    } else if (argument instanceof SouffleParser.ConstructedContext constructed) {
      return new AstNode(Kind.BRANCH_INIT, constructed.name().getText(), operands, span);
    } else if (argument instanceof SouffleParser.PackedContext) {
      return new AstNode(Kind.RECORD, "", operands, span);
    } else if (argument instanceof SouffleParser.CounterContext) {
      return AstNode.leaf(Kind.OPERATION, "autoinc", span);
    } else if (argument instanceof SouffleParser.CastContext cast) {
      return new AstNode(Kind.CAST, "", List.of(operands.get(0), typeName(cast.name())), span);
    } else if (argument instanceof SouffleParser.ExternalContext external) {
      return new AstNode(Kind.USER_FUNCTOR_CALL, external.IDENT().getText(), operands, span);
    } else if (argument instanceof SouffleParser.AggregatedContext aggregated) {
      String function = aggregated.operator.getText();
      if (operands.isEmpty() != function.equals("count")) {
        throw new DatalogException(
            ErrorKind.BAD_AGGREGATE,
            span,
            operands.isEmpty()
                ? function + " needs a value before the colon"
                : "count takes no value before the colon",
            null);
      }
      operands.add(
          0, aggregated.body() != null ? body(aggregated.body()) : atom(aggregated.atom()));
      return new AstNode(Kind.AGGREGATE, function, operands, span);
    } else if (argument instanceof SouffleParser.UnsupportedContext) {
      throw new DatalogException(
          ErrorKind.UNSUPPORTED, span, "a user-defined aggregate is not supported", null);
    }
    return operands.get(0);
  }

  private AstNode leafArgument(Token token, Span span) {
    String text = token.getText();
    return switch (token.getType()) {
      case SouffleLexer.STRING -> AstNode.leaf(Kind.STRING, unquoted(token), span);
      case SouffleLexer.IDENT -> AstNode.leaf(Kind.VARIABLE, text, span);
      case SouffleLexer.ADDRESS -> {
        if (!com.google.common.net.InetAddresses.isInetAddress(
            text.replaceAll("\\b0+(?=\\d)", ""))) {
          throw new DatalogException(ErrorKind.SYNTAX, span, text + " is not an IP address", null);
        }
        yield AstNode.leaf(
            Kind.NUMBER,
            String.valueOf(
                Stream.of(text.split("\\."))
                    .mapToInt(Integer::parseInt)
                    .reduce(0, (high, low) -> high << 8 | low)),
            span);
      }
      default ->
          AstNode.leaf(
              text.equals("_") ? Kind.WILDCARD : text.equals("nil") ? Kind.NIL : Kind.NUMBER,
              text,
              span);
    };
  }

  String unquoted(Token token) {
    String quoted = token.getText();
    if (token.getType() != SouffleLexer.STRING) {
      return quoted;
    }
    StringBuilder text = new StringBuilder();
    for (int at = 1; at < quoted.length() - 1; at++) {
      boolean escaped = quoted.charAt(at) == '\\';
      int escape = escaped ? "\"'\\abfnrtv\n".indexOf(quoted.charAt(++at)) : 0;
      if (escape < 0) {
        throw new DatalogException(
            ErrorKind.SYNTAX,
            syntax.span(token),
            "there is no escape \\" + quoted.charAt(at),
            "Write \\\\ for a backslash.");
      }
      if (escape < 10) {
        text.append(escaped ? "\"'\\\007\b\f\n\r\t\013".charAt(escape) : quoted.charAt(at));
      }
    }
    return text.toString();
  }

  AstNode argument(SouffleParser.ArgumentContext argument) {
    return argument(argument, syntax.span(argument));
  }
}
