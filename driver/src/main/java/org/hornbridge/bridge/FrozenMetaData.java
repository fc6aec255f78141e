package org.hornbridge.bridge;

import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.calcite.avatica.AvaticaResultSetMetaData;
import org.apache.calcite.avatica.ColumnMetaData;
import org.apache.calcite.avatica.Meta;

/** A copy of a result's description that outlives its statement. */
final class FrozenMetaData {
  private FrozenMetaData() {}

  static ResultSetMetaData of(ResultSetMetaData shape) throws SQLException {
    List<ColumnMetaData> columns = new ArrayList<>();
    for (int i = 1; i <= shape.getColumnCount(); i++) {
      columns.add(
          new ColumnMetaData(
              i - 1,
              shape.isAutoIncrement(i),
              shape.isCaseSensitive(i),
              shape.isSearchable(i),
              shape.isCurrency(i),
              shape.isNullable(i),
              shape.isSigned(i),
              shape.getColumnDisplaySize(i),
              shape.getColumnLabel(i),
              shape.getColumnName(i),
              shape.getSchemaName(i),
              shape.getPrecision(i),
              shape.getScale(i),
              shape.getTableName(i),
              shape.getCatalogName(i),
              ColumnMetaData.scalar(
                  shape.getColumnType(i), shape.getColumnTypeName(i), ColumnMetaData.Rep.OBJECT),
              true,
              false,
              false,
              shape.getColumnClassName(i)));
    }
    return new AvaticaResultSetMetaData(
        null,
        null,
        new Meta.Signature(
            columns, "", List.of(), Map.of(), Meta.CursorFactory.ARRAY, Meta.StatementType.SELECT));
  }
}
