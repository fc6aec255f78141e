package org.hornbridge.cli.output;

import java.io.IOException;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.apache.calcite.avatica.AvaticaResultSet;
import org.jspecify.annotations.Nullable;

/** Prints result sets, one after another. */
public interface ResultPrinter {
  void print(ResultSet rows) throws SQLException, IOException;

  static List<String> headers(ResultSet rows) throws SQLException {
    ResultSetMetaData metaData = rows.getMetaData();
    List<String> headers = new ArrayList<>();
    for (int column = 1; column <= metaData.getColumnCount(); column++) {
      headers.add(metaData.getColumnLabel(column));
    }
    return headers;
  }

  /** The name of an output relation. It is empty for a query, even one that reads one table. */
  static String name(ResultSet rows) throws SQLException {
    ResultSetMetaData metaData = rows.getMetaData();
    return rows instanceof AvaticaResultSet && metaData.getColumnCount() > 0
        ? metaData.getTableName(1)
        : "";
  }

  static boolean isNumber(ResultSet rows, int column) throws SQLException {
    return rows.getMetaData()
        .getColumnClassName(column)
        .matches("java\\.(lang\\.(Byte|Short|Integer|Long|Float|Double)|math\\..*)");
  }

  /** A value as text, or null. Bytes are in hexadecimal. */
  static @Nullable String text(ResultSet rows, int column) throws SQLException {
    return switch (rows.getMetaData().getColumnType(column)) {
      case java.sql.Types.BINARY, java.sql.Types.VARBINARY, java.sql.Types.BLOB ->
          rows.getMetaData().getColumnTypeName(column).equals("UUID")
                  || rows.getBytes(column) == null
              ? rows.getString(column)
              : HexFormat.of().formatHex(rows.getBytes(column));
      default -> rows.getString(column);
    };
  }
}
