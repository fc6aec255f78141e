package org.hornbridge.bridge;

import com.google.common.collect.Maps;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.hornbridge.algebra.Column;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Diagnostic;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.lexer.StatementLexer;
import org.hornbridge.program.Program;
import org.hornbridge.program.Query;
import org.hornbridge.program.QueryDestination;
import org.hornbridge.program.RelationName;
import org.hornbridge.session.PreparedProgram;
import org.hornbridge.session.Session;
import org.hornbridge.session.SessionCatalog;
import org.hornbridge.session.SessionRuleViews;
import org.hornbridge.translator.ProgramCompiler;
import org.hornbridge.value.Type;

/**
 * An SQL statement whose rule views, embedded programs and parameters have been resolved against
 * one catalog.
 */
final class BridgedStatement {
  private final SqlTokens tokens;
  private final TableReferences tableReferences;
  private final Session session;
  private final SessionCatalog catalog;
  private final Map<Integer, RuleReference> ruleReferences = new TreeMap<>();
  private final Map<Integer, Integer> parameters = new TreeMap<>();
  private final List<Integer> questionMarks = new ArrayList<>();
  private final List<Program> embedded = new ArrayList<>();
  private final List<Diagnostic> warnings = new ArrayList<>();
  private int parameterCount;

  /** Without {@code hasParameters}, a ? in the SQL itself is part of an operator. */
  BridgedStatement(Span text, Session session, SessionCatalog catalog, boolean hasParameters) {
    this.tokens = new SqlTokens(text);
    this.tableReferences = new TableReferences(tokens, session.casing());
    this.session = session;
    this.catalog = catalog;
    Map<Integer, TableReferences.Mention> starts =
        Maps.uniqueIndex(tableReferences.tables(), TableReferences.Mention::first);
    for (int at = 0; at < tokens.size(); at++) {
      TableReferences.Mention mention = starts.get(at);
      if (tokens.kind(at) == StatementLexer.Kind.PARAMETER && !hasParameters) {
        questionMarks.add(at);
      } else if (tokens.kind(at) == StatementLexer.Kind.PARAMETER) {
        String number = tokens.span(at).text().substring(1);
        int index =
            number.matches("0*[1-9]\\d{0,4}") ? Integer.parseInt(number) - 1 : parameterCount;
        parameters.put(at, index);
        parameterCount = Math.max(parameterCount, index + 1);
      } else if (mention != null && mention.program() != null) {
        resolveEmbeddedProgram(mention, mention.program());
      } else if (mention != null) {
        resolveView(mention);
      }
    }
    if (!ruleReferences.isEmpty()
        && tokens.word(0).matches("CREATE|ALTER")
        && IntStream.range(1, 6)
            .noneMatch(at -> tokens.is(at, "TABLE") && tokens.is(0, "CREATE"))) {
      throw new DatalogException(
          ErrorKind.UNSUPPORTED,
          tokens.span(ruleReferences.keySet().iterator().next()),
          "a view or constraint of the backend cannot read rules",
          "Define it with CREATE RULES, or store the rows with CREATE TABLE ... AS.");
    }
  }

  SqlTokens tokens() {
    return tokens;
  }

  TableReferences tableReferences() {
    return tableReferences;
  }

  SessionCatalog catalog() {
    return catalog;
  }

  Session session() {
    return session;
  }

  List<Diagnostic> warnings() {
    return warnings;
  }

  int parameterCount() {
    return parameterCount;
  }

  /** The rule references, by the index of their first token. */
  Map<Integer, RuleReference> ruleReferences() {
    return ruleReferences;
  }

  /** Maps the index of each parameter token to the parameter's number. */
  Map<Integer, Integer> parameters() {
    return parameters;
  }

  /** The tokens that look like parameters, but are part of an operator. */
  List<Integer> questionMarks() {
    return questionMarks;
  }

  /** The rules of the embedded programs, each in a scope of its own. */
  Program embedded() {
    return Program.of(List.of(), List.of())
        .mergedWith(embedded)
        .withQueries(List.of())
        .withParameterCount(parameterCount);
  }

  private void resolveView(TableReferences.Mention mention) {
    SessionCatalog.ViewName view = catalog.viewName(mention.schema(), mention.name());
    SessionRuleViews hosted = session.ruleViews();
    if (view == null || (hosted != null && hosted.resolves(view, mention.written(), catalog))) {
      return;
    }
    Span span = tokens.span(mention.first()).to(tokens.span(mention.last()));
    if (mention.written()) {
      throw new DatalogException(
          tokens.is(0, "CREATE") ? ErrorKind.ALREADY_EXISTS : ErrorKind.BAD_STATEMENT,
          span,
          span.text()
              + " is a view of the rule set "
              + Identifier.toSourceText(view.set().name())
              + ", so SQL can only read it",
          "Change the tables that it reads, or use CREATE OR REPLACE RULES or DROP RULES.");
    }
    RelationName.Named relation =
        new RelationName.Named(
            Identifier.exact(view.set().schema()), Identifier.exact(view.name()), span);
    ruleReferences.put(
        mention.first(),
        new RuleReference(
            mention.first(),
            mention.last(),
            view.set().schema(),
            view.name(),
            catalog.columns(view),
            relation,
            !mention.aliased()));
  }

  private void resolveEmbeddedProgram(TableReferences.Mention mention, Span text) {
    ProgramCompiler.Parsed parsed =
        session.parse(text, session.options().dialect(), parameterCount);
    Program program = parsed.programs().get(0).inScope("<program " + mention.first() + ">");
    if (parsed.programs().size() > 1
        || program.queries().size() != 1
        || !(program.queries().get(0).destination() instanceof QueryDestination.Result)) {
      throw new DatalogException(
          ErrorKind.BAD_STATEMENT,
          tokens.span(mention.first()),
          "DATALOG(...) takes a program with exactly one query and no writes",
          "End it with ?- ...");
    }
    warnings.addAll(parsed.warnings());
    parameterCount = program.parameterCount();
    embedded.add(program);
    List<Column> columns =
        session
            .casing()
            .toViewColumns(
                new PreparedProgram(program, session).compile(catalog).headings().get(0).columns());
    ruleReferences.put(
        mention.first(),
        new RuleReference(
            mention.first(),
            mention.last(),
            catalog.currentSchema(),
            "DATALOG_" + embedded.size(),
            columns,
            program.queries().get(0).relation(),
            !mention.aliased()));
  }

  /** The types that the embedded programs expect of the statement's parameters. */
  List<Type> parameterTypes() {
    return embedded.isEmpty()
        ? Collections.nCopies(parameterCount, Type.NULL)
        : new PreparedProgram(
                embedded()
                    .withQueries(
                        embedded.stream().map(program -> program.queries().get(0)).toList()),
                session)
            .parameterTypes(catalog);
  }

  /** The query that returns all the rows of a rule reference. */
  Query query(RuleReference reference) {
    return embedded.stream()
        .map(program -> program.queries().get(0))
        .filter(query -> query.relation().equals(reference.relation()))
        .findFirst()
        .orElse(Query.all("", reference.relation(), QueryDestination.RESULT));
  }

  /** Whether the tokens from here on are schema.view.column. */
  boolean qualifiesColumn(int at, RuleReference reference) {
    return tokens.is(at + 1, ".")
        && tokens.is(at + 3, ".")
        && tokens.isName(at)
        && tokens.isName(at + 2)
        && !tokens.is(at - 1, ".")
        && tokens.name(at, session.casing()).matches(reference.schema())
        && tokens.name(at + 2, session.casing()).matches(reference.name());
  }
}
