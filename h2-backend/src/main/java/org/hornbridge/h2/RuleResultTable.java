package org.hornbridge.h2;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.h2.command.query.AllColumnsForPlan;
import org.h2.engine.DbObject;
import org.h2.engine.SessionLocal;
import org.h2.index.Index;
import org.h2.result.SortOrder;
import org.h2.table.PlanItem;
import org.h2.table.Table;
import org.h2.table.TableFilter;
import org.hornbridge.backend.RuleQuery;
import org.hornbridge.catalog.StoredTable;
import org.jspecify.annotations.Nullable;

/** Presents a query as a table of one session, for one statement. */
final class RuleResultTable extends SessionVirtualTable implements RuleTable {
  private final EmbeddedRuleViewHost host;
  private final RuleQuery query;
  private final Set<Table> reads = new HashSet<>();

  RuleResultTable(
      EmbeddedRuleViewHost host,
      SessionLocal session,
      String schema,
      RuleQuery query,
      List<StoredTable> tables) {
    super(session, schema, query.name());
    this.host = host;
    this.query = query;
    tables.forEach(table -> reads.addAll(ViewDependencies.all(session, table.sql())));
    setColumns(H2Types.columns(query.columns(), session.getDatabase()));
  }

  @Override
  public List<org.hornbridge.algebra.Column> ruleColumns() {
    return query.columns();
  }

  @Override
  public RuleRows rows(SessionLocal session) {
    return host.rows(this, () -> query);
  }

  @Override
  public Index getScanIndex(SessionLocal session) {
    return RuleIndex.scan(this, session);
  }

  @Override
  public PlanItem getBestPlanItem(
      SessionLocal session,
      int @Nullable [] masks,
      TableFilter @Nullable [] filters,
      int filter,
      SortOrder order,
      AllColumnsForPlan wanted,
      boolean isSelect) {
    return RuleIndex.plan(this, session, masks, filters, filter);
  }

  /** The rules read their tables in the statement's own snapshot. */
  @Override
  @SuppressWarnings("NonApiType") // H2's signature.
  public void addDependencies(HashSet<DbObject> dependencies) {
    dependencies.addAll(reads);
  }
}
