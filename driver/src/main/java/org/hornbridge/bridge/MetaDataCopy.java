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
public final class MetaDataCopy {
  private MetaDataCopy() {}

  static ResultSetMetaData of(ResultSetMetaData shape) throws SQLException {
    List<ColumnMetaData> columns = new ArrayList<>();
    for (int i = 1; i <= shape.getColumnCount(); i++) {
      columns.add(
          column(
              shape,
              i,
              ColumnMetaData.scalar(
                  shape.getColumnType(i), shape.getColumnTypeName(i), ColumnMetaData.Rep.OBJECT),
              shape.getColumnClassName(i)));
    }
    return new AvaticaResultSetMetaData(
        null,
        null,
        new Meta.Signature(
            columns, "", List.of(), Map.of(), Meta.CursorFactory.ARRAY, Meta.StatementType.SELECT));
  }

  /** One column, counted from 1, with the type and the class that are given. */
  public static ColumnMetaData column(
      ResultSetMetaData shape, int i, ColumnMetaData.AvaticaType type, String javaClass)
      throws SQLException {
    return new ColumnMetaData(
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
        type,
        true,
        false,
        false,
        javaClass);
  }
}
