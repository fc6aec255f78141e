package org.hornbridge.dialect.cozo;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.catalog.TableColumnMetadata;
import org.hornbridge.check.ArgumentPositions;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.diagnostic.SpellingSuggestions;
import org.hornbridge.dialect.syntax.ParserSupport;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.function.ScalarFunction;
import org.hornbridge.grammar.CozoParser;
import org.hornbridge.program.Literal;
import org.hornbridge.program.ParseContext;
import org.hornbridge.program.RelationName;
import org.hornbridge.program.Term;

/** Translates an application of a rule or a stored relation into literals. */
final class AtomReader {
  private final ParserSupport syntax;
  private final TermReader terms;
  private final ParseContext parseContext;
  private final Set<String> ruleNames;
  private int variableCount;

  /** The first literal is the atom. The others decode its stored values to CozoScript values. */
  record TranslatedAtom(List<Literal> literals, List<Term> arguments) {}

  /** {@code ruleNames} has the rules that the query defines. */
  AtomReader(
      ParserSupport syntax, TermReader terms, ParseContext parseContext, Set<String> ruleNames) {
    this.syntax = syntax;
    this.terms = terms;
    this.parseContext = parseContext;
    this.ruleNames = ruleNames;
  }

  Term.Variable freshVariable(Span span) {
    return new Term.Variable("value#" + ++variableCount, span);
  }

  RelationName.Named rule(CozoParser.NameContext name) {
    Span span = syntax.span(name);
    if (!ruleNames.contains(name.getText())) {
      throw new DatalogException(
          ErrorKind.UNKNOWN_RELATION,
          span,
          "no rule is named " + name.getText(),
          SpellingSuggestions.suggest(
              name.getText(), ruleNames, "A stored relation is written *" + name.getText() + "."));
    }
    return new RelationName.Named(null, Identifier.exact(name.getText()), span);
  }

  /** Translates an application, passing each argument through {@code rewriteArgument}. */
  TranslatedAtom read(
      CozoParser.ApplicationContext application, UnaryOperator<Term> rewriteArgument) {
    if (application.stored == null) {
      List<Term> arguments =
          terms.terms(application.expressions()).stream().map(rewriteArgument).toList();
      return new TranslatedAtom(
          List.of(
              Literal.Atom.positional(
                  rule(application.name()), arguments, ConditionOperator.IDENTICAL)),
          arguments);
    }
    return readStored(
        application,
        arguments(application).stream()
            .map(
                each ->
                    new Literal.Argument(
                        each.label(), rewriteArgument.apply(each.term()), each.span()))
            .toList());
  }

  private List<Literal.Argument> arguments(CozoParser.ApplicationContext application) {
    if (application.named == null) {
      return terms.terms(application.expressions()).stream()
          .map(term -> new Literal.Argument(null, term, term.span()))
          .toList();
    }
    return application.field().stream()
        .map(
            field ->
                new Literal.Argument(
                    Identifier.of(field.name().getText()),
                    field.expression() == null
                        ? new Term.Variable(field.name().getText(), syntax.span(field))
                        : terms.term(field.expression()),
                    syntax.span(field)))
        .toList();
  }

  /**
   * Reads every column of a stored relation. For each, adds to {@code names} the name that the
   * application binds it to, or an empty string.
   */
  TranslatedAtom readAllColumns(CozoParser.ApplicationContext application, List<String> names) {
    TableColumnMetadata table = table(application);
    List<Literal.Argument> arguments = arguments(application);
    List<Integer> positions =
        application.named == null || arguments.isEmpty()
            ? IntStream.range(0, arguments.size()).boxed().toList()
            : positions(application, table, arguments);
    Span span = syntax.span(application);
    for (int column = 0; column < table.fields().size(); column++) {
      names.add(
          positions.contains(column)
              ? arguments.get(positions.indexOf(column)).term().span().text()
              : "");
    }
    return readStored(
        application,
        table.fields().stream()
            .map(
                field ->
                    new Literal.Argument(Identifier.exact(field.name()), freshVariable(span), span))
            .toList());
  }

  private TableColumnMetadata table(CozoParser.ApplicationContext application) {
    if (application.validity() != null) {
      throw CozoFrontEnd.unsupported("time travel", syntax.span(application.validity()));
    }
    if (application.relation().index != null && application.named == null) {
      throw new DatalogException(
          ErrorKind.UNSUPPORTED,
          syntax.span(application),
          "an index can be read only by the names of its columns",
          "Write *relation{...}, which uses its indexes anyway.");
    }
    return StoredRelation.require(
        application.relation().table.getText(), syntax.span(application.relation()), parseContext);
  }

  private List<Integer> positions(
      CozoParser.ApplicationContext application,
      TableColumnMetadata table,
      List<Literal.Argument> arguments) {
    try {
      return ArgumentPositions.of(
          application.relation().getText(),
          table.fields().stream().map(TableColumnMetadata.Field::name).toList(),
          arguments);
    } catch (DatalogException e) {
      throw e.at(syntax.span(application));
    }
  }

  private TranslatedAtom readStored(
      CozoParser.ApplicationContext application, List<Literal.Argument> arguments) {
    TableColumnMetadata table = table(application);
    Span span = syntax.span(application.relation());
    List<Integer> positions =
        application.named != null && arguments.isEmpty()
            ? List.of()
            : positions(application, table, arguments);
    List<Term> columns =
        new ArrayList<>(Collections.nCopies(table.fields().size(), new Term.Wildcard(span)));
    List<Literal> literals = new ArrayList<>();
    for (int i = 0; i < arguments.size(); i++) {
      Term term = arguments.get(i).term();
      ScalarFunction reader =
          term instanceof Term.Wildcard
              ? null
              : StoredRelation.column(table.fields().get(positions.get(i)), parseContext).decoder();
      Term column = reader == null ? term : freshVariable(term.span());
      columns.set(positions.get(i), column);
      if (reader != null) {
        literals.add(
            new Literal.Equation(
                term,
                new Term.Call(reader, List.of(column), term.span()),
                ConditionOperator.IDENTICAL,
                term.span()));
      }
    }
    literals.add(
        0,
        Literal.Atom.positional(
            new RelationName.Named(Identifier.STORED_MARKER, table.storedName(), span),
            columns,
            ConditionOperator.IDENTICAL));
    return new TranslatedAtom(literals, arguments.stream().map(Literal.Argument::term).toList());
  }
}
