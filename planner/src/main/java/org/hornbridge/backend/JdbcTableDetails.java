package org.hornbridge.backend;

import com.google.common.base.Strings;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.catalog.StoredColumn;
import org.hornbridge.catalog.StoredTable;
import org.hornbridge.catalog.TableColumnMetadata;

/** Reads a table's keys, defaults and remarks through JDBC's metadata, which serves any backend. */
public final class JdbcTableDetails {
  private JdbcTableDetails() {}

  /** Opens a result that describes tables or columns. */
  public interface MetadataQuery {
    ResultSet open() throws SQLException;
  }

  public static TableColumnMetadata read(
      Connection connection, String schema, String name, StoredTable table) {
    return read(
        connection,
        schema,
        name,
        table,
        () ->
            connection
                .getMetaData()
                .getColumns(null, escapePattern(schema), escapePattern(name), null));
  }

  /**
   * For a table that {@code getColumns} does not list. {@code columnsQuery} has the same labels.
   */
  public static TableColumnMetadata read(
      Connection connection,
      String schema,
      String name,
      StoredTable table,
      MetadataQuery columnsQuery) {
    try (ResultSet keys = connection.getMetaData().getPrimaryKeys(null, schema, name);
        ResultSet columns = columnsQuery.open();
        ResultSet views =
            connection
                .getMetaData()
                .getTables(
                    null, escapePattern(schema), escapePattern(name), new String[] {"VIEW"})) {
      Set<String> key = new HashSet<>();
      while (keys.next()) {
        key.add(keys.getString("COLUMN_NAME"));
      }
      Map<String, TableColumnMetadata.Field> fields = new LinkedHashMap<>();
      table
          .columns()
          .forEach(column -> fields.put(column.name(), field(column, true, false, false, "")));
      while (columns.next()) {
        String columnName = columns.getString("COLUMN_NAME");
        for (StoredColumn column : table.columns()) {
          if (column.name().equals(columnName)) {
            fields.put(
                columnName,
                field(
                    column,
                    !"NO".equals(columns.getString("IS_NULLABLE")),
                    key.contains(columnName),
                    columns.getString("COLUMN_DEF") != null
                        || "YES".equals(columns.getString("IS_AUTOINCREMENT"))
                        || "YES".equals(columns.getString("IS_GENERATEDCOLUMN")),
                    Strings.nullToEmpty(columns.getString("REMARKS"))));
          }
        }
      }
      return new TableColumnMetadata(
          Identifier.exact(name), !views.next(), List.copyOf(fields.values()));
    } catch (SQLException e) {
      throw new BackendException(e);
    }
  }

  private static TableColumnMetadata.Field field(
      StoredColumn column, boolean nullable, boolean isKey, boolean hasDefault, String remark) {
    return new TableColumnMetadata.Field(
        column.name(),
        column.type(),
        column.declaredType().matches("(?i)jsonb?"),
        nullable,
        isKey,
        hasDefault,
        remark);
  }

  private static String escapePattern(String name) {
    return name.replaceAll("[\\\\%_]", "\\\\$0");
  }
}
