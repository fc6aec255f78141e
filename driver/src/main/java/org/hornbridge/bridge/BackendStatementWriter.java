package org.hornbridge.bridge;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.hornbridge.backend.BackendSyntax;
import org.hornbridge.backend.RecursiveCte;
import org.hornbridge.bridge.SqlTokens.Edit;
import org.jspecify.annotations.Nullable;

/** Writes a statement for the backend, with tables in the places of its sites and recursions. */
final class BackendStatementWriter {
  private final BridgedStatement statement;
  private final SqlTokens tokens;
  private final BackendSyntax sql;
  private final Map<Integer, Edit> edits = new HashMap<>();

  /** Some SQL, and the number in the statement of each of its parameters. */
  record Text(String sql, List<Integer> parameters) {}

  BackendStatementWriter(BridgedStatement statement) {
    this.statement = statement;
    this.tokens = statement.tokens();
    this.sql = statement.session().backend().sql();
    for (int at : statement.questionMarks()) {
      // JDBC's escape for one that is no parameter. A space after it would split ?| in two.
      edits.put(at, new Edit(at, "?" + tokens.span(at).text()));
    }
  }

  void replace(RuleReference site, String table) {
    boolean named = table.equals(sql.quote(site.schema()) + "." + sql.quote(site.name()));
    String from = table + (site.needsAlias() && !named ? " AS " + sql.quote(site.name()) : "");
    edits.put(start(site.first()), reading(site.first(), site.last(), from));
    // The table that stands for a view has no schema to qualify its columns with.
    IntStream.range(0, tokens.size())
        .filter(at -> statement.qualifiesColumn(at, site))
        .forEach(at -> edits.putIfAbsent(at, Edit.spaced(at + 1, "")));
  }

  void replace(RecursiveCteSyntax recursion, String table) {
    TableReferences.Common common = recursion.common();
    edits.put(
        common.open(),
        Edit.spaced(common.close(), "(SELECT * FROM " + table + " AS " + sql.quote("rows") + ")"));
  }

  /** The first token that is replaced with a table's name, since TABLE x takes only a name. */
  private int start(int name) {
    return tokens.word(name - 1).matches("TABLE|ONLY") ? start(name - 1) : name;
  }

  private Edit reading(int first, int last, String from) {
    boolean explicit = start(first) < first && tokens.is(start(first), "TABLE");
    return Edit.spaced(last, explicit ? "SELECT * FROM " + from : from);
  }

  /** The whole statement. */
  Text statement() {
    List<Integer> parameters = new ArrayList<>();
    IntFunction<String> marker =
        index -> {
          parameters.add(index);
          return "?";
        };
    return new Text(tokens.rewrite(0, tokens.size(), at -> edit(at, marker)), parameters);
  }

  private @Nullable Edit edit(int at, IntFunction<String> parameter) {
    Integer index = statement.parameters().get(at);
    return index == null ? edits.get(at) : Edit.spaced(at, parameter.apply(index));
  }

  /** The recursion's parts. Every site, and every recursion that ends before it, has its table. */
  RecursiveCte query(RecursiveCteSyntax recursion, List<@Nullable Object> parameters) {
    TableReferences.Common common = recursion.common();
    List<String> columns =
        IntStream.range(common.first() + 2, common.open())
            .takeWhile(at -> tokens.is(common.first() + 1, "(") && !tokens.is(at, ")"))
            .filter(tokens::isName)
            .mapToObj(at -> tokens.name(at, statement.session().naming()).text())
            .toList();
    RecursiveCte.Part whole =
        inputs ->
            inScope(
                common,
                common.close(),
                inputs,
                ignored -> "SELECT * FROM " + tokens.span(common.first()).text());
    return new RecursiveCte(
        statement.schema().current(),
        common.name().text(),
        columns,
        recursion.distinct(),
        whole,
        part(recursion, new RecursiveCteSyntax.Step(recursion.anchor(), -1)),
        recursion.steps().stream().map(step -> part(recursion, step)).toList(),
        parameters);
  }

  private RecursiveCte.Part part(RecursiveCteSyntax recursion, RecursiveCteSyntax.Step step) {
    TableReferences.Common common = recursion.common();
    Map<Integer, TableReferences.Reference> references = new HashMap<>();
    statement.mentions().references().stream()
        .filter(each -> each.common().equals(common))
        .forEach(each -> references.put(start(each.at()), each));
    RecursiveCte.Part query =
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
        inScope(common, common.open(), inputs, hasWith ? derived(query, common) : query);
  }

  private Edit workingTable(
      TableReferences.Reference reference,
      RecursiveCteSyntax.Step step,
      RecursiveCte.Inputs inputs) {
    int at = reference.at();
    String table = (at == step.delta() ? inputs.delta() : inputs.all()).get();
    return reading(at, at, reference.aliased() ? table : table + " AS " + tokens.span(at).text());
  }

  /** Puts a query under the WITH queries that a recursion sees and that end by {@code last}. */
  private String inScope(
      TableReferences.Common common,
      int last,
      RecursiveCte.Inputs inputs,
      RecursiveCte.Part query) {
    RecursiveCte.Part scoped = query;
    boolean hasWith = false;
    for (RecursiveCteSyntax.Tokens clause : statement.mentions().clausesAround(common, last)) {
      RecursiveCte.Part inner = hasWith ? derived(scoped, common) : scoped;
      scoped =
          given ->
              tokens.rewrite(clause.start(), clause.end(), at -> edit(at, given.parameter()))
                  + " "
                  + inner.sql(given);
      hasWith = true;
    }
    return scoped.sql(inputs);
  }

  /** One WITH clause cannot follow another. The list names columns whose own names may clash. */
  private RecursiveCte.Part derived(RecursiveCte.Part query, TableReferences.Common common) {
    int list = common.first() + 1;
    String names =
        tokens.is(list, "(") ? tokens.rewrite(list, tokens.closing(list) + 1, at -> null) : "";
    return inputs ->
        "SELECT * FROM (" + query.sql(inputs) + ") AS " + sql.quote("rows") + " " + names;
  }
}
