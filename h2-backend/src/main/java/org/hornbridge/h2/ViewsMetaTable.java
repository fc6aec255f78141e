package org.hornbridge.h2;

import java.util.ArrayList;
import java.util.stream.Stream;
import org.h2.engine.SessionLocal;
import org.h2.result.Row;
import org.h2.result.SearchRow;
import org.h2.table.Column;
import org.h2.table.MetaTable;
import org.h2.value.ValueVarchar;
import org.hornbridge.backend.TableName;

/** INFORMATION_SCHEMA.VIEWS with the definitions of rule views, which H2 would leave out. */
final class ViewsMetaTable extends MetaTable {
  private final MetaTable original;
  private final RuleViewRegistry registry;

  ViewsMetaTable(MetaTable original, RuleViewRegistry registry) {
    super(original.getSchema(), original.getId(), 0);
    this.original = original;
    this.registry = registry;
    setObjectName(original.getName());
    indexColumn = -1;
    setColumns(
        Stream.of(original.getColumns())
            .map(column -> new Column(column.getName(), column.getType()))
            .toArray(Column[]::new));
    setIndexes();
  }

  /** The table keeps the registry, so that both last as long as their database. */
  RuleViewRegistry registry() {
    return registry;
  }

  @Override
  @SuppressWarnings("NonApiType") // H2's signature.
  public ArrayList<Row> generateRows(SessionLocal session, SearchRow first, SearchRow last) {
    ArrayList<Row> rows = original.generateRows(session, null, null);
    for (Row row : rows) {
      RuleViewTable view =
          registry.find(
              new TableName(
                  row.getValue(position("TABLE_SCHEMA")).getString(),
                  row.getValue(position("TABLE_NAME")).getString()));
      if (view != null) {
        row.setValue(position("VIEW_DEFINITION"), ValueVarchar.get(view.viewDefinition()));
        row.setValue(
            position("STATUS"),
            ValueVarchar.get(view.definition().columns() == null ? "INVALID" : "VALID"));
      }
    }
    return rows;
  }

  private int position(String column) {
    return getColumn(database.sysIdentifier(column)).getColumnId();
  }

  @Override
  public boolean isView() {
    return original.isView();
  }

  @Override
  public long getMaxDataModificationId() {
    return original.getMaxDataModificationId();
  }
}
