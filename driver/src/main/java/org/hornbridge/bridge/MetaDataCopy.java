package org.hornbridge.bridge;

import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.calcite.avatica.AvaticaResultSetMetaData;
import org.apache.calcite.avatica.ColumnMetaData;
import org.apache.calcite.avatica.Meta;

/** Copies a result's metadata, so that it can outlive its statement. */
public final class MetaDataCopy {
  private MetaDataCopy() {}

  static ResultSetMetaData of(ResultSetMetaData metaData) throws SQLException {
    List<ColumnMetaData> columns = new ArrayList<>();
    for (int i = 1; i <= metaData.getColumnCount(); i++) {
      columns.add(
          column(
              metaData,
              i,
              ColumnMetaData.scalar(
                  metaData.getColumnType(i),
                  metaData.getColumnTypeName(i),
                  ColumnMetaData.Rep.OBJECT),
              metaData.getColumnClassName(i)));
    }
    return new AvaticaResultSetMetaData(
        null,
        null,
        new Meta.Signature(
            columns, "", List.of(), Map.of(), Meta.CursorFactory.ARRAY, Meta.StatementType.SELECT));
  }

  /** One column, counted from 1, with the type and the class that are given. */
  public static ColumnMetaData column(
      ResultSetMetaData metaData, int i, ColumnMetaData.AvaticaType type, String javaClass)
      throws SQLException {
    return new ColumnMetaData(
        i - 1,
        metaData.isAutoIncrement(i),
        metaData.isCaseSensitive(i),
        metaData.isSearchable(i),
        metaData.isCurrency(i),
        metaData.isNullable(i),
        metaData.isSigned(i),
        metaData.getColumnDisplaySize(i),
        metaData.getColumnLabel(i),
        metaData.getColumnName(i),
        metaData.getSchemaName(i),
        metaData.getPrecision(i),
        metaData.getScale(i),
        metaData.getTableName(i),
        metaData.getCatalogName(i),
        type,
        true,
        false,
        false,
        javaClass);
  }
}
