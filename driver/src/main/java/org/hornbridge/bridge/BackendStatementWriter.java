package org.hornbridge.bridge;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.hornbridge.backend.BackendSqlWriter;
import org.hornbridge.backend.DecomposedRecursiveCte;
import org.hornbridge.bridge.SqlTokens.Edit;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.session.IdentifierCasing;
import org.jspecify.annotations.Nullable;

/**
 * Rewrites a statement for the backend, replacing its rule references and recursive CTEs with
 * transient tables.
 */
final class BackendStatementWriter {
  private final BridgedStatement statement;
  private final SqlTokens tokens;
  private final BackendSqlWriter sql;
  private final Map<Integer, Edit> edits = new HashMap<>();

  /** Some SQL, and the number in the statement of each of its parameters. */
  record RewrittenSql(String sql, List<Integer> parameters) {}

  BackendStatementWriter(BridgedStatement statement) {
    this.statement = statement;
    this.tokens = statement.tokens();
    this.sql = statement.session().backend().syntax();
    for (int at : statement.questionMarks()) {
      // ?? is JDBC's escape for a ? that is not a parameter. A space after it would split ?| in
      // two.
      edits.put(at, new Edit(at, "?" + tokens.span(at).text()));
    }
  }

  void replace(RuleReference reference, String table) {
    // The table that stands for a view has no schema to qualify its columns with.
    int[] qualified =
        IntStream.range(0, tokens.size())
            .filter(at -> statement.qualifiesColumn(at, reference))
            .toArray();
    String alias =
        sql.quote(
            qualified.length > 0 && hasNamesake(reference)
                ? reference.schema() + "." + reference.name()
                : reference.name());
    edits.put(
        replacementStart(reference.first()),
        readFrom(
            reference.first(),
            reference.last(),
            reference.needsAlias()
                ? table + " AS " + alias
                : beforeAlias(table, reference.last() + 1)));
    IntStream.of(qualified).forEach(at -> edits.put(at, Edit.spaced(at + 2, alias)));
  }

  /**
   * Whether the view's name alone could mean another table. If the statement uses it alone, that is
   * an error.
   */
  private boolean hasNamesake(RuleReference reference) {
    IdentifierCasing casing = statement.session().casing();
    Set<Integer> ownNames =
        statement.ruleReferences().values().stream()
            .filter(
                other ->
                    other.relation().name().equals(reference.relation().name())
                        && other.schema().equals(reference.schema()))
            .map(RuleReference::last)
            .collect(toSet());
    List<Integer> others =
        IntStream.range(0, tokens.size())
            .filter(
                at ->
                    tokens.isName(at)
                        && tokens.name(at, casing).matches(reference.name())
                        && !ownNames.contains(at)
                        && !statement.qualifiesColumn(at - 2, reference))
            .boxed()
            .toList();
    boolean hasNamesake = others.stream().anyMatch(at -> !tokens.is(at + 1, "."));
    for (int at : others) {
      if (hasNamesake && tokens.is(at + 1, ".") && !tokens.is(at - 1, ".")) {
        throw new DatalogException(
            ErrorKind.AMBIGUOUS_NAME,
            tokens.span(at),
            tokens.span(at).text() + " could be the rule view or another table of that name",
            "Give each an alias.");
      }
    }
    return hasNamesake;
  }

  void replace(RecursiveCteRanges syntax, String table) {
    TableReferences.Cte cte = syntax.cte();
    edits.put(
        cte.open(),
        Edit.spaced(cte.close(), "(SELECT * FROM " + table + " AS " + sql.quote("rows") + ")"));
  }

  /** The first token that is replaced with a table's name, since TABLE x takes only a name. */
  private int replacementStart(int name) {
    return tokens.word(name - 1).matches("TABLE|ONLY") ? replacementStart(name - 1) : name;
  }

  /** An alias that lists its columns would have to name a transient table's hidden ones too. */
  private String beforeAlias(String table, int alias) {
    boolean listsColumns = tokens.is(alias + (tokens.is(alias, "AS") ? 2 : 1), "(");
    return listsColumns && statement.session().ruleViews() == null
        ? "(SELECT * FROM " + table + " AS " + sql.quote("rows") + ")"
        : table;
  }

  private Edit readFrom(int first, int last, String from) {
    boolean explicit =
        replacementStart(first) < first && tokens.is(replacementStart(first), "TABLE");
    return Edit.spaced(last, explicit ? "SELECT * FROM " + from : from);
  }

  /** The whole statement. */
  RewrittenSql statement() {
    List<Integer> parameters = new ArrayList<>();
    IntFunction<String> marker =
        index -> {
          parameters.add(index);
          return "?";
        };
    return new RewrittenSql(tokens.rewrite(0, tokens.size(), at -> edit(at, marker)), parameters);
  }

  private @Nullable Edit edit(int at, IntFunction<String> parameter) {
    Integer index = statement.parameters().get(at);
    return index == null ? edits.get(at) : Edit.spaced(at, parameter.apply(index));
  }

  /**
   * Builds the SQL of a recursive CTE's parts. Every rule reference, and every recursive CTE that
   * ends before this one, must already have its table.
   */
  DecomposedRecursiveCte buildRecursiveCte(
      RecursiveCteRanges syntax, List<@Nullable Object> parameters) {
    TableReferences.Cte cte = syntax.cte();
    List<String> columns =
        IntStream.range(cte.first() + 2, cte.open())
            .takeWhile(at -> tokens.is(cte.first() + 1, "(") && !tokens.is(at, ")"))
            .filter(tokens::isName)
            .mapToObj(at -> tokens.name(at, statement.session().casing()).text())
            .toList();
    DecomposedRecursiveCte.Part whole =
        inputs ->
            withVisibleCtes(
                cte,
                cte.close(),
                inputs,
                ignored -> "SELECT * FROM " + tokens.span(cte.first()).text());
    return new DecomposedRecursiveCte(
        statement.catalog().currentSchema(),
        cte.name().text(),
        columns,
        syntax.distinct(),
        whole,
        part(syntax, new RecursiveCteRanges.Step(syntax.anchor(), -1)),
        syntax.steps().stream().map(step -> part(syntax, step)).toList(),
        parameters);
  }

  private DecomposedRecursiveCte.Part part(
      RecursiveCteRanges syntax, RecursiveCteRanges.Step step) {
    TableReferences.Cte cte = syntax.cte();
    Map<Integer, TableReferences.CteReference> references = new HashMap<>();
    statement.tableReferences().cteReferences().stream()
        .filter(each -> each.cte().equals(cte))
        .forEach(each -> references.put(replacementStart(each.at()), each));
    DecomposedRecursiveCte.Part query =
        inputs ->
            tokens.rewrite(
                step.query().start(),
                step.query().end(),
                at ->
                    references.containsKey(at)
                        ? workingTable(requireNonNull(references.get(at)), step, inputs)
                        : edit(at, inputs.parameter()));
    boolean hasWith = tokens.is(step.query().start(), "WITH");
    return inputs ->
        withVisibleCtes(cte, cte.open(), inputs, hasWith ? asDerivedTable(query, cte) : query);
  }

  private Edit workingTable(
      TableReferences.CteReference reference,
      RecursiveCteRanges.Step step,
      DecomposedRecursiveCte.Inputs inputs) {
    int at = reference.at();
    String table = (at == step.delta() ? inputs.delta() : inputs.all()).get();
    return readFrom(
        at,
        at,
        reference.aliased() ? beforeAlias(table, at + 1) : table + " AS " + tokens.span(at).text());
  }

  /**
   * Prefixes a query with the CTEs that are visible to {@code cte} and that end by the token {@code
   * last}.
   */
  private String withVisibleCtes(
      TableReferences.Cte cte,
      int last,
      DecomposedRecursiveCte.Inputs inputs,
      DecomposedRecursiveCte.Part query) {
    DecomposedRecursiveCte.Part scoped = query;
    boolean hasWith = false;
    for (RecursiveCteRanges.TokenRange clause :
        statement.tableReferences().enclosingWithClauses(cte, last)) {
      DecomposedRecursiveCte.Part inner = hasWith ? asDerivedTable(scoped, cte) : scoped;
      scoped =
          given ->
              tokens.rewrite(clause.start(), clause.end(), at -> edit(at, given.parameter()))
                  + " "
                  + inner.sql(given);
      hasWith = true;
    }
    return scoped.sql(inputs);
  }

  /**
   * Wraps a query in a derived table, since one WITH clause cannot follow another. The CTE's column
   * list renames columns whose own names may clash.
   */
  private DecomposedRecursiveCte.Part asDerivedTable(
      DecomposedRecursiveCte.Part query, TableReferences.Cte cte) {
    int list = cte.first() + 1;
    String names =
        tokens.is(list, "(")
            ? tokens.rewrite(list, tokens.closingParenthesis(list) + 1, at -> null)
            : "";
    return inputs ->
        "SELECT * FROM (" + query.sql(inputs) + ") AS " + sql.quote("rows") + " " + names;
  }
}
