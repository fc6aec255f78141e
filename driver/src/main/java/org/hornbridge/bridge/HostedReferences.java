package org.hornbridge.bridge;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.hornbridge.algebra.Column;
import org.hornbridge.backend.RuleQuery;
import org.hornbridge.backend.RuleViewDefinition;
import org.hornbridge.backend.TableName;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.catalog.StoredTable;
import org.hornbridge.diagnostic.Diagnostic;
import org.hornbridge.session.Command;
import org.hornbridge.session.RelationQuery;
import org.hornbridge.session.Session;
import org.hornbridge.session.SessionRuleViews;
import org.hornbridge.value.TypeKind;
import org.jspecify.annotations.Nullable;

/**
 * The rule references of a statement on a database that calls back for their rows. The database
 * finds the keys that restrict them, as it does for the views that it resolves itself.
 */
final class HostedReferences implements ReferencePlan {
  /** The backend pads or trims these, or shows them as text. */
  private static final Set<TypeKind> CONVERTED_BY_BACKEND = Set.of(TypeKind.CHAR, TypeKind.NULL);

  private final BridgedStatement statement;
  private final SessionRuleViews views;
  private final Map<RuleReference, RelationQuery.Plans> plans = new LinkedHashMap<>();

  HostedReferences(BridgedStatement statement, SessionRuleViews views) {
    this.statement = statement;
    this.views = views;
    for (RuleReference reference : statement.ruleReferences().values()) {
      plans.put(
          reference,
          new RelationQuery.Plans(
              reference.name(),
              reference.columns(),
              statement.embedded(),
              statement.query(reference),
              false));
    }
  }

  /**
   * Whether a statement may do no more than select columns of one table. H2 would copy every row of
   * such a result, so a view is read from the engine directly.
   */
  static boolean mayBeScan(SqlTokens tokens, List<TableReferences.Mention> mentions) {
    if (mentions.size() != 1
        || !tokens.is(0, "SELECT")
        || tokens.word(1).matches("DISTINCT|TOP|LIMIT")) {
      return false;
    }
    TableReferences.Mention table = mentions.get(0);
    int end = table.last() + 1 + (tokens.is(table.last() + 1, "AS") ? 2 : table.aliased() ? 1 : 0);
    return tokens.is(table.first() - 1, "FROM")
        && end + (tokens.is(end, ";") ? 1 : 0) == tokens.size()
        && IntStream.range(1, table.first() - 1)
            .allMatch(at -> tokens.isName(at) || tokens.word(at).matches("[*,.]"));
  }

  @Override
  public boolean isUnusedRecursion(Identifier name) {
    return false;
  }

  @Override
  public boolean needsSnapshot() {
    return false;
  }

  @Override
  public Execution bind(
      BackendParameters parameters, StatementBudget budget, List<Diagnostic> warnings) {
    Map<RuleReference, RuleQuery> queries =
        Maps.transformValues(
            plans,
            each ->
                new RelationQuery(
                    statement.session(), statement.catalog(), each, parameters.given()));
    return new Execution() {
      @Override
      public Command.@Nullable Rows lookUp(Session.Work<ResultSetMetaData> metaData)
          throws SQLException {
        // Describing the statement also has the database check the user's right to a stored view.
        return mayBeScan(statement.tokens(), statement.tableReferences().tables())
            ? scan(metaData.run(), Iterables.getFirst(queries.values(), null), budget)
            : null;
      }

      @Override
      public void expose(StatementTempTables tables) throws SQLException {
        for (Map.Entry<RuleReference, RuleQuery> each : queries.entrySet()) {
          List<StoredTable> reads = each.getValue().compile(List.of(), List.of()).tables();
          tables.add(
              each.getKey(),
              views.host().createTable(each.getKey().schema(), each.getValue(), reads));
        }
      }

      @Override
      public @Nullable String explain(boolean analyze, BackendStatementWriter text) {
        return null;
      }

      @Override
      public void close() {}
    };
  }

  /** Null unless the database describes each column of the result as a column of the view. */
  private Command.@Nullable Rows scan(
      ResultSetMetaData result, @Nullable RuleQuery reference, StatementBudget budget)
      throws SQLException {
    TableName table = new TableName(result.getSchemaName(1), result.getTableName(1));
    RuleViewDefinition stored = reference == null ? views.host().definition(table) : null;
    RuleQuery query =
        stored == null || stored.columns() == null
            ? reference
            : views.open(table, stored.columns());
    if (query == null) {
      return null;
    }
    List<Integer> positions = new ArrayList<>();
    List<Column> columns = new ArrayList<>();
    for (int i = 1; i <= result.getColumnCount(); i++) {
      int position =
          Lists.transform(query.columns(), Column::name).indexOf(result.getColumnName(i));
      if (position < 0
          || result.getTableName(i).isEmpty()
          || CONVERTED_BY_BACKEND.contains(query.columns().get(position).type().kind())) {
        return null;
      }
      positions.add(position);
      columns.add(new Column(result.getColumnLabel(i), query.columns().get(position).type()));
    }
    return new Command.Rows(
        new Command.Heading(query.name(), columns),
        query.compile(List.of(), List.of()).run(budget, false).select(positions));
  }
}
