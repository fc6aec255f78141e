package org.hornbridge.command;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.hornbridge.backend.Backend;
import org.hornbridge.backend.RuleViewDefinition;
import org.hornbridge.backend.TableName;
import org.hornbridge.backend.TransactionMonitor;
import org.hornbridge.bridge.SqlTokens;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.SourceText;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.diagnostic.SpellingSuggestions;
import org.hornbridge.dialect.Dialect;
import org.hornbridge.lexer.StatementLexer;
import org.hornbridge.link.Linker;
import org.hornbridge.link.RuleLibrary;
import org.hornbridge.program.Program;
import org.hornbridge.program.Query;
import org.hornbridge.program.QueryDestination;
import org.hornbridge.program.RelationName;
import org.hornbridge.session.Command;
import org.hornbridge.session.InvariantQueries;
import org.hornbridge.session.Session;
import org.hornbridge.session.SessionCatalog;
import org.hornbridge.session.SessionRuleViews;
import org.hornbridge.session.StoredRuleSet;
import org.hornbridge.session.TransactionManager;
import org.hornbridge.translator.ProgramCompiler;
import org.hornbridge.value.ValueText;
import org.jspecify.annotations.Nullable;

/** CREATE RULES and DROP RULES. Like any write, they are part of the session's transaction. */
final class RuleSetCommand implements Command {
  private static final String SYNTAX_ADVICE =
      "Write CREATE [OR REPLACE] RULES name [DIALECT dialect] AS $$ ... $$, or DROP RULES [IF EXISTS] name.";
  private final Span statement;
  private final Session session;

  /**
   * The parts of the statement. {@code text} is null for DROP, and {@code lenient} means OR REPLACE
   * or IF EXISTS.
   */
  private record ParsedStatement(
      @Nullable Identifier schema,
      Identifier name,
      Dialect dialect,
      @Nullable Span text,
      boolean lenient) {}

  RuleSetCommand(Span statement, Session session) {
    this.statement = statement;
    this.session = session;
  }

  @Override
  public Description describe() {
    parseStatement();
    return new Description(List.of(), List.of());
  }

  @Override
  public Outcome execute(List<@Nullable Object> parameters, RunContext run) throws SQLException {
    return execute(parseStatement());
  }

  /** Does what CREATE RULES would with these parts. */
  static void store(String schema, RuleViewDefinition.RuleSetText set, Session session)
      throws SQLException {
    Span text =
        new SourceText("rule set " + Identifier.toSourceText(set.name()), set.text())
            .span(0, set.text().length());
    Dialect dialect = Dialect.named(SourceText.of(set.dialect()).span(0, set.dialect().length()));
    new RuleSetCommand(text, session)
        .execute(
            new ParsedStatement(
                Identifier.exact(schema), Identifier.exact(set.name()), dialect, text, false));
  }

  private Outcome execute(ParsedStatement parts) throws SQLException {
    Span text = parts.text;
    ProgramCompiler.Parsed parsed =
        text == null ? null : session.parseRules(text, parts.dialect, schemaOf(parts));
    if (text == null && findExisting(parts) == null) {
      if (parts.lenient) {
        return Outcome.of(new UpdateCount(0));
      }
      throw new DatalogException(
          ErrorKind.UNKNOWN_RELATION,
          "there is no rule set named " + parts.name.text(),
          SpellingSuggestions.suggest(
              parts.name.text(),
              session.catalog().sets().stream().map(StoredRuleSet::name).toList(),
              "HORNBRIDGE.RULE_SETS lists them."));
    }
    session.checkWritable();
    boolean hasInvariants =
        parsed != null && !InvariantQueries.of(parsed.programs().get(0)).isEmpty();
    // This commits separately, so that other connections start checking before an invariant exists.
    session.ruleStore().ensureTables(hasInvariants, session::publishRuleViews);
    TransactionManager transactions = session.transactions();
    Session.Work<Boolean> change =
        () -> {
          session.ruleStore().lock();
          applyChange(parts, parsed);
          return true;
        };
    if (parsed == null) {
      // Not checked, so that a set can be dropped when its invariants can no longer be evaluated.
      transactions.run(change, TransactionManager.Completion.COMMIT_UNCHECKED);
    } else {
      transactions.inTransaction(
          TransactionMonitor.Isolation.LATEST,
          () -> transactions.run(change, TransactionManager.Completion.COMMIT_CHECKED));
    }
    dropOrphanStubs();
    return new Outcome(List.of(new UpdateCount(0)), parsed == null ? List.of() : parsed.warnings());
  }

  private void applyChange(ParsedStatement parts, ProgramCompiler.@Nullable Parsed parsed)
      throws SQLException {
    SessionRuleViews views = session.ruleViews();
    StoredRuleSet old = findExisting(parts);
    if (old != null && parsed != null && !parts.lenient) {
      throw new DatalogException(
          ErrorKind.ALREADY_EXISTS,
          "the rule set " + Identifier.toSourceText(old.name()) + " exists already",
          "Write CREATE OR REPLACE RULES.");
    }
    List<StoredRuleSet> dependents = old == null ? List.of() : dependents(old);
    if (parsed == null && !dependents.isEmpty()) {
      throw new DatalogException(
          ErrorKind.HAS_DEPENDENTS,
          "the rule set %s is needed by %s"
              .formatted(
                  Identifier.toSourceText(parts.name.text()),
                  dependents.stream()
                      .map(set -> Identifier.toSourceText(set.name()))
                      .collect(joining(", "))),
          "Drop or change those first.");
    }
    if (old != null && parsed == null) {
      session.ruleStore().delete(old);
    } else if (old != null) {
      session.ruleStore().beginReplacement(old);
    }
    if (parsed != null) {
      StoredRuleSet set = create(parts, parsed.programs(), old);
      if (Stream.concat(Stream.of(set), dependents.stream())
              .anyMatch(each -> !each.invariants().isEmpty())
          && !session.transactions().seesLatest()) {
        throw new DatalogException(
            ErrorKind.UNSUPPORTED,
            "this transaction cannot see all that is committed, so it cannot show that a new invariant holds",
            "Create the rule set with autocommit, or at READ COMMITTED.");
      }
      SessionCatalog catalog = session.catalog();
      // The new set is checked from the statement's text, so that its errors point there.
      RuleLibrary.RuleSet written =
          new RuleLibrary.RuleSet(set.schema(), set.name(), parsed.programs().get(0));
      Stream.concat(Stream.of(written), dependents.stream().map(catalog::parse))
          .forEach(
              each ->
                  ProgramCompiler.translate(
                      Linker.link(each, catalog).program(), catalog, List.of()));
      if (views != null) {
        new SqlViewDependents(views.host(), catalog).checkAcyclic(set);
        views.recordDefiner(set);
      }
    }
    if (old != null && views != null) {
      new SqlViewDependents(views.host(), session.catalog()).checkKept(old);
    }
  }

  /**
   * On a server, the file may have stored views for rules that are gone, and they would keep their
   * names taken.
   */
  private void dropOrphanStubs() throws SQLException {
    Backend backend = session.backend();
    if (backend.ruleViewHost() != null || backend.inTransaction()) {
      return;
    }
    Set<TableName> orphans = new HashSet<>(backend.ruleViewObjects());
    session.catalog().allViews().forEach(view -> orphans.remove(view.tableName()));
    for (TableName view : orphans) {
      try {
        backend.executeDdl(
            List.of(
                "DROP VIEW IF EXISTS "
                    + backend.syntax().quote(view.schema())
                    + "."
                    + backend.syntax().quote(view.table())));
      } catch (SQLException e) {
        // It is not this user's to drop. The next embedded connection will do it.
      }
    }
  }

  private StoredRuleSet create(
      ParsedStatement parts, List<Program> programs, @Nullable StoredRuleSet old)
      throws SQLException {
    Span text = requireNonNull(parts.text);
    Program program = programs.get(0);
    Span misplaced =
        programs.stream()
            .flatMap(p -> p.queries().stream())
            .map(Query::relation)
            .filter(asked -> asked.name().text().matches("<(query|write) .*"))
            .map(RelationName::span)
            .findFirst()
            .orElse(null);
    if (misplaced != null || programs.size() > 1 || program.parameterCount() > 0) {
      throw new DatalogException(
          ErrorKind.BAD_STATEMENT,
          misplaced,
          "a rule set holds no queries, writes or parameters",
          "Give what you ask a head, which then becomes a view.");
    }
    SessionCatalog catalog = session.catalog();
    String homeSchema = schemaOf(parts);
    List<String> views = new ArrayList<>();
    program
        .views()
        .forEach(
            (name, relation) -> {
              String view = session.casing().fold(name);
              SessionCatalog.ViewName taken =
                  catalog.viewName(Identifier.exact(homeSchema), Identifier.of(view));
              if (taken != null
                  || views.contains(view)
                  || catalog.tableNames(Identifier.exact(homeSchema)).stream()
                      .anyMatch(view::equalsIgnoreCase)) {
                throw new DatalogException(
                    ErrorKind.ALREADY_EXISTS,
                    relation.span(),
                    name
                        + " is already the name of "
                        + (taken == null
                            ? "a table or view"
                            : "a view of the rule set "
                                + Identifier.toSourceText(taken.set().name())),
                    "Rename the relation.");
              }
              views.add(view);
            });
    // The dialect is stored, so that better detection cannot change what a stored text means.
    StoredRuleSet set =
        new StoredRuleSet(
            homeSchema,
            old == null ? parts.name.text() : old.name(),
            parts.dialect.of(text).label(),
            text.text(),
            views,
            InvariantQueries.of(program).stream()
                .map(query -> ((QueryDestination.InvariantCheck) query.destination()).invariant())
                .toList());
    session.ruleStore().insert(set, old == null ? List.of() : old.views());
    return set;
  }

  private List<StoredRuleSet> dependents(StoredRuleSet needed) throws SQLException {
    SessionCatalog catalog = session.catalog();
    return catalog.sets().stream().filter(set -> catalog.mayUse(set, needed)).toList();
  }

  private @Nullable StoredRuleSet findExisting(ParsedStatement parts) throws SQLException {
    String homeSchema = schemaOf(parts);
    return session.catalog().sets().stream()
        .filter(set -> set.schema().equals(homeSchema) && parts.name.matches(set.name()))
        .findFirst()
        .orElse(null);
  }

  private String schemaOf(ParsedStatement parts) throws SQLException {
    if (parts.schema == null) {
      return session.catalog().currentSchema();
    }
    try (ResultSet schemas = session.backend().connection().getMetaData().getSchemas()) {
      while (schemas.next()) {
        if (parts.schema.matches(schemas.getString(1))) {
          return schemas.getString(1);
        }
      }
    }
    throw new DatalogException(
        ErrorKind.UNKNOWN_RELATION, "there is no schema named " + parts.schema.text());
  }

  private ParsedStatement parseStatement() {
    SqlTokens tokens = new SqlTokens(statement);
    boolean creates = tokens.is(0, "CREATE");
    boolean lenient = creates ? tokens.is(1, "OR") : tokens.is(2, "IF") && tokens.is(3, "EXISTS");
    int at = lenient ? 4 : 2;
    Identifier schema = tokens.is(at + 1, ".") ? name(tokens, at) : null;
    at += schema == null ? 0 : 2;
    Identifier name = name(tokens, at++);
    Dialect dialect = session.options().dialect();
    Span text = null;
    if (creates) {
      if (tokens.is(at, "DIALECT")) {
        dialect = Dialect.named(tokens.span(at + 1));
        at += 2;
      }
      expect(tokens.is(at, "AS"), tokens, at);
      expect(tokens.kind(at + 1) == StatementLexer.Kind.TEXT, tokens, at + 1);
      text = tokens.content(at + 1);
      at += 2;
    }
    expect(at + (tokens.is(at, ";") ? 1 : 0) == tokens.size(), tokens, at);
    return new ParsedStatement(schema, name, dialect, text, lenient);
  }

  private Identifier name(SqlTokens tokens, int at) {
    expect(tokens.isName(at), tokens, at);
    return tokens.name(at, session.casing());
  }

  private static void expect(boolean found, SqlTokens tokens, int at) {
    if (!found) {
      throw new DatalogException(
          ErrorKind.SYNTAX,
          tokens.span(at),
          "syntax error: "
              + (at < tokens.size()
                  ? "unexpected " + ValueText.brief(tokens.span(at).text())
                  : "the text ends too soon"),
          SYNTAX_ADVICE);
    }
  }

  @Override
  public boolean mayReturnRows() {
    return false;
  }
}
