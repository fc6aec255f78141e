package org.hornbridge.dialect.cozo;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.catalog.TableColumnMetadata;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.dialect.syntax.ParserSupport;
import org.hornbridge.fixed.FixedRules;
import org.hornbridge.grammar.CozoParser;
import org.hornbridge.program.ChainOperation;
import org.hornbridge.program.ParseContext;
import org.hornbridge.program.Program;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/** Reads a system operation, such as {@code ::relations}. */
record SystemOperationReader(
    ParserSupport syntax,
    ParseContext parseContext,
    List<String> parameters,
    List<@Nullable Object> values) {
  ChainOperation read(CozoParser.SystemContext system) {
    Span span = syntax.span(system);
    String operation = system.operation.getText();
    List<CozoParser.ExpressionContext> arguments =
        system.expressions() == null ? List.of() : system.expressions().expression();
    List<Identifier> names =
        arguments.stream().map(argument -> Identifier.of(argument.getText())).toList();
    boolean named =
        system.action == null
            && arguments.stream().allMatch(CozoParser.VariableContext.class::isInstance);
    boolean bare = system.getChildCount() == 2;
    ChainOperation result =
        switch (operation) {
          case "explain" ->
              system.item().isEmpty()
                  ? null
                  : new ChainOperation.Explain(programToExplain(system.item(), span));
          case "relations" -> bare ? relations() : null;
          case "columns" ->
              named && names.size() == 1
                  ? columns(StoredRelation.require(names.get(0).text(), span, parseContext))
                  : null;
          case "fixed_rules" ->
              bare
                  ? new ChainOperation.ShowRows(
                      List.of("rule"),
                      FixedRules.names(parseContext).stream()
                          .map(SystemOperationReader::row)
                          .toList())
                  : null;
          case "remove" ->
              named && !names.isEmpty() ? new ChainOperation.DropTables(names, span) : null;
          case "rename" ->
              system.action == null && system.name().size() > 2
                  ? rename(system.name().subList(1, system.name().size()), span)
                  : null;
          case "index" ->
              system.action == null
                      || system.relation().index == null
                      || !system.action.getText().equals(names.isEmpty() ? "drop" : "create")
                  ? null
                  : new ChainOperation.Index(
                      Identifier.of(system.relation().table.getText()),
                      Identifier.of(system.relation().getText()),
                      names,
                      span);
          case "running" -> bare ? new ChainOperation.ListRunning() : null;
          case "kill" ->
              arguments.size() != 1
                  ? null
                  : new ChainOperation.Kill(
                      new BuiltinArguments(
                              "::kill",
                              Collections.singletonList(
                                  new TermReader(syntax, parseContext, parameters, values)
                                      .evaluate(arguments.get(0))))
                          .integer(0));
          default -> null;
        };
    if (result == null) {
      throw new DatalogException(
          ErrorKind.SYNTAX,
          span,
          "syntax error: this is not a system operation",
          "Write ::relations, ::columns r, ::remove r, ::rename r -> s, ::index create r:i {c}, ::index drop r:i, ::explain { ... }, ::running, ::kill id or ::fixed_rules.");
    }
    return result;
  }

  private Program programToExplain(List<CozoParser.ItemContext> items, Span span) {
    Program program = new QueryReader(syntax, parseContext, items, parameters, values).program();
    if (program.queries().isEmpty()) {
      throw CozoFrontEnd.missingEntryRule(span);
    }
    return program;
  }

  private static ChainOperation rename(List<CozoParser.NameContext> names, Span span) {
    return new ChainOperation.RenameTables(
        Lists.partition(names, 2).stream()
            .map(
                pair ->
                    Map.entry(
                        Identifier.of(pair.get(0).getText()),
                        StoredRelation.name(pair.get(1).getText(), span)))
            .toList(),
        span);
  }

  private ChainOperation relations() {
    List<List<@Nullable Object>> rows = new ArrayList<>();
    for (String name : parseContext.tables().names()) {
      List<StoredRelation.Column> columns =
          StoredRelation.columns(
              requireNonNull(parseContext.tables().details(Identifier.exact(name))), parseContext);
      long keys = columns.stream().filter(StoredRelation.Column::isKey).count();
      rows.add(
          row(
              displayName(name),
              (long) columns.size(),
              "normal",
              keys,
              columns.size() - keys,
              0L,
              0L,
              0L,
              ""));
    }
    rows.sort(Values::compare);
    return new ChainOperation.ShowRows(
        List.of(
            "name",
            "arity",
            "access_level",
            "n_keys",
            "n_non_keys",
            "n_put_triggers",
            "n_rm_triggers",
            "n_replace_triggers",
            "description"),
        rows);
  }

  private ChainOperation columns(TableColumnMetadata table) {
    List<List<@Nullable Object>> rows = new ArrayList<>();
    for (StoredRelation.Column column : StoredRelation.columns(table, parseContext)) {
      rows.add(
          row(
              displayName(column.field().name()),
              column.isKey(),
              (long) rows.size(),
              column.type().toString(),
              column.defaultValue() != null || column.field().hasDefault()));
    }
    return new ChainOperation.ShowRows(
        List.of("column", "is_key", "index", "type", "has_default"), rows);
  }

  /** Shows an upper-case name in lower case, since the backend has probably folded it. */
  private static String displayName(String stored) {
    return stored.equals(stored.toUpperCase(Locale.ROOT))
        ? stored.toLowerCase(Locale.ROOT)
        : stored;
  }

  private static List<@Nullable Object> row(Object... values) {
    return Values.list(List.of(values));
  }
}
