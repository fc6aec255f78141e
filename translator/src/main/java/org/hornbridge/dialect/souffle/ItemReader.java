package org.hornbridge.dialect.souffle;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.antlr.v4.runtime.ListTokenSource;
import org.antlr.v4.runtime.Token;
import org.antlr.v4.runtime.tree.TerminalNode;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.dialect.souffle.AstNode.Kind;
import org.hornbridge.dialect.syntax.ParserSupport;
import org.hornbridge.dialect.syntax.SpannedToken;
import org.hornbridge.grammar.SouffleLexer;
import org.hornbridge.grammar.SouffleParser;
import org.jspecify.annotations.Nullable;

/** Builds the syntax trees of a program's items from parse trees. */
final class ItemReader {
  private final ParserSupport syntax;
  private final ClauseReader bodyReader;

  private ItemReader(ParserSupport syntax) {
    this.syntax = syntax;
    this.bodyReader = new ClauseReader(syntax);
  }

  static List<AstNode> read(List<SpannedToken> tokens, Span text) {
    ParserSupport syntax = new ParserSupport(text.source());
    SouffleParser parser = new SouffleParser(null);
    syntax.configure(parser, new ListTokenSource(tokens), ItemReader::advice);
    ItemReader reader = new ItemReader(syntax);
    List<AstNode> items = new ArrayList<>();
    while (parser.getCurrentToken().getType() != Token.EOF) {
      CancellationCheck.poll();
      items.addAll(reader.item(parser.item(), false));
    }
    return items;
  }

  private static String advice(Token token, @Nullable Token before) {
    if (token.getText().equals("/*") || token.getText().equals("\"")) {
      return "Nothing closes this.";
    }
    if (token.getType() != SouffleLexer.IDENT && token.getText().matches("[a-z_]+")) {
      return token.getText() + " is a keyword, and can stand only where the grammar has it.";
    }
    return before == null
        ? "A program is made of declarations, directives, facts and rules."
        : "A comma, a bracket or a full stop may be missing after " + before.getText() + ".";
  }

  private List<AstNode> item(SouffleParser.ItemContext item, boolean inComponent) {
    Span span = syntax.span(item);
    if (item instanceof SouffleParser.ClauseContext clause) {
      return bodyReader.clauses(clause);
    } else if (item instanceof SouffleParser.RelationContext relation) {
      return relations(relation);
    } else if (item instanceof SouffleParser.DirectiveContext directive) {
      List<AstNode> parts =
          new ArrayList<>(List.of(word(directive.kind.getText().substring(1), directive.kind)));
      directive
          .option()
          .forEach(
              option ->
                  parts.add(
                      namedNode(
                          Kind.OPTION,
                          option.IDENT(0),
                          List.of(word(bodyReader.unquoted(option.value), option.value)))));
      return directive.name().stream()
          .map(name -> new AstNode(Kind.DIRECTIVE, name.getText(), parts, syntax.span(name)))
          .toList();
    } else if (item instanceof SouffleParser.TemplateContext template) {
      List<AstNode> parts =
          new ArrayList<>(template.component().stream().map(this::reference).toList());
      template.item().forEach(inner -> parts.addAll(item(inner, true)));
      return List.of(namedNode(Kind.COMPONENT, template.component(0).IDENT(0), parts));
    } else if (item instanceof SouffleParser.InstanceContext instance) {
      return List.of(
          namedNode(Kind.INSTANCE, instance.IDENT(), List.of(reference(instance.component()))));
    } else if (item instanceof SouffleParser.OverrideContext override && inComponent) {
      return List.of(namedNode(Kind.OVERRIDE, override.IDENT(), List.of()));
    } else if (item instanceof SouffleParser.PragmaContext pragma && !inComponent) {
      Token value = pragma.STRING(pragma.STRING().size() - 1).getSymbol();
      return List.of(
          new AstNode(
              Kind.OPTION,
              bodyReader.unquoted(pragma.STRING(0).getSymbol()),
              List.of(word(pragma.STRING().size() == 1 ? "" : bodyReader.unquoted(value), value)),
              span));
    } else if (item instanceof SouffleParser.FunctorContext functor && !inComponent) {
      List<AstNode> parts =
          new ArrayList<>(
              Stream.concat(
                      functor.parameter().stream().map(SouffleParser.ParameterContext::name),
                      Stream.of(functor.name()))
                  .map(bodyReader::typeName)
                  .toList());
      if (functor.stateful != null) {
        parts.add(word("stateful", functor.stateful));
      }
      return List.of(namedNode(Kind.FUNCTOR, functor.IDENT(), parts));
    }
    return List.of(type(item, span));
  }

  private AstNode type(SouffleParser.ItemContext item, Span span) {
    if (item instanceof SouffleParser.SubsetContext subset) {
      return namedNode(
          Kind.SUBSET_TYPE, subset.IDENT(), List.of(bodyReader.typeName(subset.name())));
    } else if (item instanceof SouffleParser.UnionContext union) {
      return namedNode(
          Kind.UNION_TYPE, union.IDENT(), union.name().stream().map(bodyReader::typeName).toList());
    } else if (item instanceof SouffleParser.RecordContext record) {
      return namedNode(Kind.RECORD_TYPE, record.IDENT(), attributes(record.attributes()));
    } else if (item instanceof SouffleParser.SumContext sum) {
      return namedNode(
          Kind.SUM_TYPE,
          sum.IDENT(),
          sum.branch().stream()
              .map(
                  branch -> namedNode(Kind.BRANCH, branch.IDENT(), attributes(branch.attributes())))
              .toList());
    } else if (item instanceof SouffleParser.OldTypeContext old) {
      return namedNode(
          Kind.SUBSET_TYPE,
          old.IDENT(),
          List.of(
              AstNode.leaf(
                  Kind.TYPE_NAME,
                  old.kind.getType() == SouffleLexer.NUMBER_TYPE ? "number" : "symbol",
                  span)));
    } else if (item instanceof SouffleParser.LatticeContext lattice) {
      List<AstNode> parts =
          new ArrayList<>(List.of(namedNode(Kind.TYPE_NAME, lattice.IDENT(), List.of())));
      lattice
          .latticeOperator()
          .forEach(
              operator ->
                  parts.add(
                      namedNode(
                          Kind.LATTICE_OPERATOR,
                          operator.IDENT(),
                          List.of(bodyReader.argument(operator.argument())))));
      return namedNode(Kind.LATTICE, lattice.IDENT(), parts);
    } else if (item instanceof SouffleParser.DebugDeltaContext) {
      throw new DatalogException(
          ErrorKind.UNSUPPORTED, span, item.getStop().getText() + " is not supported", null);
    }
    throw new DatalogException(
        ErrorKind.SYNTAX,
        span,
        item.getStart().getText()
            + (item instanceof SouffleParser.OverrideContext ? " can stand only" : " cannot stand")
            + " inside a component",
        null);
  }

  private List<AstNode> relations(SouffleParser.RelationContext relation) {
    List<AstNode> parts = new ArrayList<>(attributes(relation.attributes()));
    Set<String> seen = new HashSet<>();
    List<AstNode> directives = new ArrayList<>();
    for (Token tag : relation.tags) {
      if (!seen.add(tag.getType() == SouffleLexer.STORAGE ? "" : tag.getText())) {
        throw new DatalogException(
            ErrorKind.DUPLICATE,
            syntax.span(tag),
            tag.getType() == SouffleLexer.STORAGE
                ? "a relation can have only one storage qualifier"
                : "the qualifier " + tag.getText() + " is given twice",
            "Remove one.");
      }
      parts.add(word(tag.getText(), tag));
      if (tag.getText().matches("input|output|printsize")) {
        relation
            .IDENT()
            .forEach(
                name ->
                    directives.add(
                        namedNode(Kind.DIRECTIVE, name, List.of(word(tag.getText(), tag)))));
      }
    }
    relation
        .key()
        .forEach(
            key ->
                parts.add(
                    new AstNode(Kind.CHOICE_DOMAIN, "", words(key.IDENT()), syntax.span(key))));
    return Stream.concat(
            relation.IDENT().stream().map(name -> namedNode(Kind.RELATION, name, parts)),
            directives.stream())
        .toList();
  }

  private List<AstNode> attributes(SouffleParser.@Nullable AttributesContext attributes) {
    return attributes == null
        ? List.of()
        : attributes.attribute().stream().map(this::attribute).toList();
  }

  private AstNode attribute(SouffleParser.AttributeContext attribute) {
    AstNode type = bodyReader.typeName(attribute.name());
    return namedNode(
        Kind.ATTRIBUTE,
        attribute.IDENT(),
        attribute.isLattice == null
            ? List.of(type)
            : List.of(type, word("lattice", attribute.isLattice)));
  }

  private AstNode reference(SouffleParser.ComponentContext component) {
    return namedNode(
        Kind.COMPONENT_REFERENCE,
        component.IDENT(0),
        words(component.IDENT().subList(1, component.IDENT().size())));
  }

  private List<AstNode> words(List<TerminalNode> names) {
    return names.stream().map(name -> word(name.getText(), name.getSymbol())).toList();
  }

  private AstNode word(String text, Token token) {
    return AstNode.leaf(Kind.WORD, text, syntax.span(token));
  }

  private AstNode namedNode(Kind kind, TerminalNode name, List<AstNode> children) {
    return new AstNode(kind, name.getText(), children, syntax.span(name.getSymbol()));
  }
}
