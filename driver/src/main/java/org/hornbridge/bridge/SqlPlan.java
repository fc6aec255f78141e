package org.hornbridge.bridge;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.RepeatUnion;
import org.apache.calcite.rel.type.RelDataTypeField;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.hornbridge.algebra.Column;
import org.hornbridge.algebra.RelTypes;
import org.hornbridge.backend.BackendSql;
import org.hornbridge.diagnostic.Checkpoint;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Diagnostic;
import org.hornbridge.diagnostic.Fault;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.function.ListFunctions;
import org.hornbridge.function.Logic;
import org.hornbridge.program.Destination;
import org.hornbridge.program.Literal;
import org.hornbridge.program.Program;
import org.hornbridge.program.Query;
import org.hornbridge.program.RelationName;
import org.hornbridge.program.Rule;
import org.hornbridge.program.Term;
import org.hornbridge.session.PreparedProgram;
import org.hornbridge.value.Kind;
import org.hornbridge.value.Type;
import org.hornbridge.value.Types;
import org.jspecify.annotations.Nullable;

/** How an SQL statement gets its rows: one program, with a query for each site that is needed. */
final class SqlPlan {
  private final SqlStatement statement;
  private final Demands demands;

  /** The sites that remain once recursions have been taken over, those included. */
  private final List<Site> sites = new ArrayList<>();

  private final Set<Site> recursions = new HashSet<>();
  private final Map<Site, List<Demands.Restriction>> restrictions = new HashMap<>();
  private final Map<Boolean, PreparedProgram> programs = new HashMap<>();
  private final List<Diagnostic> warnings;
  private Program rules;

  SqlPlan(SqlStatement statement) {
    this.statement = statement;
    this.rules = statement.embedded();
    this.warnings = new ArrayList<>(statement.warnings());
    SqlPlanner planner = new SqlPlanner(statement);
    RelNode query = planner.plan();
    this.demands = new Demands(planner, query);
    sites.addAll(statement.sites().values());
    boolean plainText =
        statement
            .schema()
            .describe(
                "SELECT CAST(NULL AS "
                    + statement.session().backend().sql().columnType(Type.TEXT)
                    + ")")
            .columns()
            .get(0)
            .plain();
    for (Mentions.Common common : statement.mentions().commons()) {
      if (query == null
          && statement.tokens().is(0, "WITH")
          && statement.tokens().is(1, "RECURSIVE")) {
        leave(common, "syntax that only the backend knows");
      }
      demands.recursions().stream()
          .filter(each -> common.name().matches(RecursionRules.name(each)))
          .findFirst()
          .ifPresent(each -> takeOver(common, each, planner, plainText));
    }
    for (Site site : sites) {
      restrictions.put(
          site,
          recursions.contains(site) || !statement.isRelation(site)
              ? List.of()
              : demands.restrictions(site.first()).stream()
                  .filter(
                      each ->
                          plainText || !site.columns().get(each.column()).type().kind().isText())
                  .toList());
    }
  }

  SqlStatement statement() {
    return statement;
  }

  List<Diagnostic> warnings() {
    return warnings;
  }

  List<Site> sites() {
    return sites;
  }

  /** The sites that the program's queries are for, in their order. */
  List<Site> needed() {
    return sites.stream()
        .filter(site -> recursions.contains(site) || !demands.isUnused(site.first()))
        .toList();
  }

  private void takeOver(
      Mentions.Common common, RepeatUnion recursion, SqlPlanner planner, boolean plainText) {
    try {
      if (!plainText
          || statement.mentions().commons().stream()
                  .filter(other -> other.name().equals(common.name()))
                  .count()
              > 1) {
        throw new DatalogException(
            Fault.UNSUPPORTED,
            plainText ? "a name that another WITH query has too" : "the database's collation");
      }
      RecursionRules writer =
          new RecursionRules(statement, planner, statement.tokens().span(common.open()));
      RelationName.Named relation = writer.define(recursion);
      Program extended = rules.with(List.of(writer.program()));
      List<Column> ours =
          new PreparedProgram(
                  extended.withQueries(List.of(Query.all("", relation, Destination.RESULT))),
                  statement.session())
              .compile(statement.schema())
              .headings()
              .get(0)
              .columns();
      // Our integers compute as BIGINT, and SQL's keep their size.
      List<Column> columns =
          IntStream.range(0, ours.size())
              .mapToObj(
                  i -> {
                    RelDataTypeField field = recursion.getRowType().getFieldList().get(i);
                    return new Column(
                        field.getName(),
                        SqlTypeUtil.isIntType(field.getType())
                                && ours.get(i).type().kind().isInteger()
                            ? RelTypes.of(field.getType())
                            : ours.get(i).type());
                  })
              .toList();
      Site site =
          new Site(
              common.open() + 1,
              common.close() - 1,
              statement.schema().current(),
              "WITH_" + common.open(),
              columns,
              relation,
              true);
      sites.removeIf(inner -> inner.first() > common.open() && inner.last() < common.close());
      sites.add(site);
      recursions.add(site);
      rules = extended;
    } catch (DatalogException e) {
      Checkpoint.reach();
      leave(common, e.diagnostics().get(0).cause());
    }
  }

  private void leave(Mentions.Common common, String reason) {
    warnings.add(
        new Diagnostic(
            Fault.WARNING,
            statement.tokens().span(common.open()),
            "the backend runs the WITH query "
                + common.name().text()
                + " itself, because of "
                + reason,
            "If it recurses over a cycle, it may never end there. Write it as rules."));
  }

  /** Whether the restrictions mean, for these values, what the backend would take them to mean. */
  boolean canRestrict(List<@Nullable Object> parameters) {
    for (Site site : sites) {
      for (Demands.Restriction restriction : requireNonNull(restrictions.get(site))) {
        Kind column = site.columns().get(restriction.column()).type().kind();
        for (Term term : restriction.values()) {
          Kind value =
              Types.of(
                      term instanceof Term.Parameter parameter
                          ? parameters.get(parameter.index())
                          : ((Term.Constant) term).value())
                  .kind();
          boolean exact =
              column.isNumber() && value.isNumber() && !column.isFloating() && !value.isFloating();
          if (!(value == Kind.NULL
              || exact
              || (value == column && column != Kind.LIST && column != Kind.ANY))) {
            return false;
          }
        }
      }
    }
    return true;
  }

  /** The columns to give from the one query's rows, if that is all that the statement asks. */
  @Nullable List<Integer> lookup() {
    Demands.Lookup lookup = demands.lookup();
    return lookup != null
            && statement.tokens().is(0, "SELECT")
            && sites.size() == 1
            && sites.get(0).first() == lookup.site()
            && demands.restrictions(lookup.site()).equals(restrictions.get(sites.get(0)))
        ? lookup.columns()
        : null;
  }

  PreparedProgram program(boolean restricted) {
    return programs.computeIfAbsent(
        restricted,
        r -> {
          List<Rule> asking = new ArrayList<>();
          List<Query> queries = new ArrayList<>();
          for (Site site : needed()) {
            List<Demands.Restriction> own =
                restricted ? requireNonNull(restrictions.get(site)) : List.of();
            if (!own.isEmpty()) {
              asking.add(ask(site, own));
            }
            queries.add(
                own.isEmpty()
                    ? statement.query(site)
                    : Query.all("", asking.get(asking.size() - 1).relation(), Destination.RESULT));
          }
          return new PreparedProgram(
              rules.with(List.of(Program.of(asking, queries))), statement.session());
        });
  }

  private static Rule ask(Site site, List<Demands.Restriction> restrictions) {
    Span span = site.relation().span();
    List<Term> row =
        IntStream.range(0, site.columns().size())
            .<Term>mapToObj(i -> new Term.Variable("V" + i, span))
            .toList();
    List<Literal> body =
        new ArrayList<>(List.of(Literal.Atom.positional(site.relation(), row, Logic.EQUAL)));
    for (Demands.Restriction each : restrictions) {
      body.add(
          each.values().size() == 1
              ? new Literal.Equation(
                  row.get(each.column()), each.values().get(0), Logic.EQUAL, span)
              : new Literal.Member(
                  row.get(each.column()),
                  new Term.Call(ListFunctions.LIST, each.values(), span),
                  ListFunctions.IN,
                  true,
                  span));
    }
    return new Rule(
        RelationName.Named.internal("sql " + site.first(), span),
        row.stream().map(Rule.Output::of).toList(),
        body,
        span);
  }

  /** The statement for the backend, and the number of each of its parameters. */
  record Text(String sql, List<Integer> parameters) {}

  /** Puts a table in the place of each site. */
  Text text(Map<Site, String> tables) {
    BackendSql sql = statement.session().backend().sql();
    Map<Integer, SqlTokens.Edit> edits = new HashMap<>();
    for (Site site : sites) {
      String table = requireNonNull(tables.get(site));
      boolean named = table.equals(sql.quote(site.schema()) + "." + sql.quote(site.name()));
      String from = table + (site.needsAlias() && !named ? " AS " + sql.quote(site.name()) : "");
      boolean explicit = statement.tokens().is(site.first() - 1, "TABLE");
      edits.put(
          site.first() - (explicit ? 1 : 0),
          new SqlTokens.Edit(
              site.last(), recursions.contains(site) || explicit ? "SELECT * FROM " + from : from));
    }
    for (Site site : sites) {
      // The table that stands for a view has no schema to qualify its columns with.
      IntStream.range(0, statement.tokens().size())
          .filter(at -> statement.qualifiesColumn(at, site))
          .forEach(at -> edits.putIfAbsent(at, new SqlTokens.Edit(at + 1, "")));
    }
    List<Integer> parameters = new ArrayList<>();
    statement
        .parameters()
        .forEach(
            (at, index) -> {
              if (sites.stream().noneMatch(site -> site.first() <= at && at <= site.last())) {
                edits.put(at, new SqlTokens.Edit(at, "?"));
                parameters.add(index);
              }
            });
    return new Text(statement.tokens().rewrite(0, edits), parameters);
  }
}
