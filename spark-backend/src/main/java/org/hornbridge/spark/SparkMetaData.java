package org.hornbridge.spark;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.common.base.Defaults;
import com.google.common.base.Splitter;
import java.lang.reflect.Method;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hornbridge.algebra.Column;
import org.hornbridge.backend.BackendException;
import org.hornbridge.backend.RowCursor;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.catalog.StoredColumn;
import org.hornbridge.function.PatternMatching;
import org.hornbridge.jdbc.CursorResultSet;
import org.hornbridge.jdbc.JdbcTypes;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/**
 * Implements the part of {@link DatabaseMetaData} that applies to Spark. Other methods return
 * false, zero or an empty result.
 */
record SparkMetaData(SparkCatalog catalog) implements PartialProxy.Handler {
  private static final Map<String, Object> CONSTANT_RESULTS =
      Map.of(
          "getDatabaseProductName",
          "Spark SQL",
          "getIdentifierQuoteString",
          "`",
          "getSearchStringEscape",
          "\\",
          "getSchemaTerm",
          "schema",
          "getCatalogSeparator",
          ".",
          "storesMixedCaseIdentifiers",
          true,
          "storesMixedCaseQuotedIdentifiers",
          true,
          "supportsBatchUpdates",
          true);

  @Override
  public Object handle(Method method, Object[] arguments) throws SQLException {
    try {
      return switch (method.getName()) {
        case "getDatabaseProductVersion" -> catalog.spark().session().version();
        case "getSchemas" ->
            resultSet(
                "TABLE_SCHEM TABLE_CATALOG",
                schemas(arguments.length == 0 ? null : arguments[1])
                    .map(name -> Arrays.asList(name, null)));
        case "getTableTypes" -> resultSet("TABLE_TYPE", Stream.of(List.of("TABLE")));
        case "getTables" ->
            resultSet(
                "TABLE_CAT TABLE_SCHEM TABLE_NAME TABLE_TYPE REMARKS",
                tables(arguments)
                    .filter(
                        table ->
                            !(arguments[3] instanceof String[] types)
                                || List.of(types).contains("TABLE"))
                    .map(table -> Arrays.asList(null, table.get(0), table.get(1), "TABLE", null)));
        case "getColumns" ->
            resultSet(
                "TABLE_CAT TABLE_SCHEM TABLE_NAME COLUMN_NAME #DATA_TYPE TYPE_NAME #COLUMN_SIZE #BUFFER_LENGTH #DECIMAL_DIGITS #NUM_PREC_RADIX #NULLABLE REMARKS COLUMN_DEF #SQL_DATA_TYPE #SQL_DATETIME_SUB #CHAR_OCTET_LENGTH #ORDINAL_POSITION IS_NULLABLE",
                tables(arguments)
                    .flatMap(this::columns)
                    .filter(row -> matches(String.valueOf(row.get(3)), arguments[3])));
        default ->
            CONSTANT_RESULTS.containsKey(method.getName())
                ? CONSTANT_RESULTS.get(method.getName())
                : defaultResult(method);
      };
    } catch (BackendException e) {
      throw e.error();
    }
  }

  private static Object defaultResult(Method method) throws SQLException {
    Class<?> type = method.getReturnType();
    if (type == ResultSet.class) {
      return resultSet("TABLE_CAT", Stream.empty());
    }
    Object answer = type == String.class ? "" : Defaults.defaultValue(type);
    if (answer == null) {
      throw PartialProxy.unsupported(method);
    }
    return answer;
  }

  private Stream<String> schemas(@Nullable Object pattern) {
    return catalog.schemas().stream().filter(name -> matches(name, pattern)).sorted();
  }

  private Stream<List<String>> tables(Object[] arguments) {
    return schemas(arguments[1])
        .flatMap(
            schema ->
                catalog.tableNames(Identifier.exact(schema)).stream()
                    .filter(name -> matches(name, arguments[2]))
                    .sorted()
                    .map(name -> List.of(schema, name)));
  }

  private Stream<List<?>> columns(List<String> table) {
    List<StoredColumn> columns =
        requireNonNull(catalog.find(Identifier.exact(table.get(0)), Identifier.exact(table.get(1))))
            .columns();
    return IntStream.range(0, columns.size())
        .mapToObj(
            i -> {
              Type type = requireNonNullElse(columns.get(i).type(), Type.TEXT);
              return Arrays.asList(
                  null,
                  table.get(0),
                  table.get(1),
                  columns.get(i).name(),
                  (long) JdbcTypes.code(type),
                  columns.get(i).declaredType(),
                  (long) Math.max(0, type.precision()),
                  null,
                  (long) Math.max(0, type.scale()),
                  null,
                  (long) DatabaseMetaData.columnNullable,
                  null,
                  null,
                  null,
                  null,
                  null,
                  i + 1L,
                  "YES");
            });
  }

  private static boolean matches(String name, @Nullable Object pattern) {
    return pattern == null
        || PatternMatching.like(
            name.toLowerCase(Locale.ROOT), pattern.toString().toLowerCase(Locale.ROOT));
  }

  /** A column whose name starts with # holds integers. */
  private static ResultSet resultSet(String names, Stream<? extends List<?>> rows)
      throws SQLException {
    return CursorResultSet.streaming(
        Splitter.on(' ')
            .splitToStream(names)
            .map(
                name ->
                    new Column(
                        name.replace("#", ""), name.startsWith("#") ? Type.INTEGER : Type.TEXT))
            .toList(),
        RowCursor.of(rows.toList()),
        0);
  }
}
