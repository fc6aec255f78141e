package org.hornbridge.postgres;

import com.google.common.collect.Lists;
import java.sql.PreparedStatement;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.hornbridge.backend.BackendException;
import org.hornbridge.backend.JdbcTableDetails;
import org.hornbridge.catalog.Catalog;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.catalog.StoredColumn;
import org.hornbridge.catalog.StoredTable;
import org.hornbridge.catalog.TableColumnMetadata;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.jspecify.annotations.Nullable;

/** The tables that a PostgreSQL session can see. It caches the server's answer for each name. */
final class PostgresCatalog implements Catalog {
  private static final String TABLES =
      """
    SELECT c.relname, c.oid, c.relkind IN ('r', 'p') FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
    WHERE n.nspname = ? AND c.relkind IN ('r', 'p', 'v', 'm', 'f') AND NOT starts_with(c.relname, ?)""";

  /** Follows domains and arrays down to a base type. */
  private static final String COLUMNS =
      """
    WITH RECURSIVE c (num, name, declared, coll, type, mod, depth) AS (
      %s
      UNION ALL
      SELECT num, name, declared, coll, CASE typtype WHEN 'd' THEN typbasetype ELSE typelem END,
        CASE typtype WHEN 'd' THEN typtypmod ELSE mod END, depth + (typtype <> 'd')::int
      FROM c JOIN pg_catalog.pg_type t ON t.oid = c.type WHERE typtype = 'd' OR typcategory = 'A')
    SELECT name, format_type(declared, -1), CASE typtype WHEN 'e' THEN 'enum' WHEN 'b' THEN typname END, format_type(type, -1), mod, depth, collisdeterministic IS NOT FALSE
    FROM c JOIN pg_catalog.pg_type t ON t.oid = c.type LEFT JOIN pg_catalog.pg_collation l ON l.oid = coll
    WHERE typtype <> 'd' AND typcategory <> 'A' ORDER BY num""";

  private final PostgresSession session;
  private final CatalogChangeDetector changeDetector;
  private final Map<List<?>, List<List<String>>> queryCache = new HashMap<>();
  private final Map<String, StoredTable> tableCache = new HashMap<>();
  private final Map<String, TableColumnMetadata> detailsCache = new HashMap<>();

  private record TableLocation(String schema, String name, long oid) {}

  PostgresCatalog(PostgresSession session, CatalogChangeDetector changeDetector) {
    this.session = session;
    this.changeDetector = changeDetector;
  }

  @Override
  public @Nullable StoredTable find(@Nullable Identifier schema, Identifier table) {
    TableLocation location = locate(schema, table);
    if (location == null) {
      return null;
    }
    changeDetector.watch(location.oid);
    return tableCache.computeIfAbsent(
        session.syntax().quote(location.schema) + "." + session.syntax().quote(location.name),
        from ->
            new StoredTable(
                Identifier.toSourceText(location.name),
                from,
                false,
                columns(
                    "SELECT attnum::int, attname::text, atttypid, attcollation, atttypid, atttypmod, 0 FROM pg_catalog.pg_attribute WHERE attrelid = CAST(? AS oid) AND attnum > 0 AND NOT attisdropped",
                    location.oid)));
  }

  @Override
  public @Nullable TableColumnMetadata details(@Nullable Identifier schema, Identifier table) {
    TableLocation location = locate(schema, table);
    StoredTable found = find(schema, table);
    return location == null || found == null
        ? null
        : detailsCache.computeIfAbsent(
            found.sql(),
            same ->
                JdbcTableDetails.read(session.connection(), location.schema, location.name, found));
  }

  @Override
  public List<String> baseTableNames(@Nullable Identifier schema) {
    return schemas(schema).stream()
        .filter(name -> !name.startsWith("pg_temp"))
        .limit(1)
        .flatMap(name -> tables(name).stream())
        .filter(row -> row.get(2).equals("t"))
        .map(row -> row.get(0))
        .toList();
  }

  @Override
  public List<String> tableNames(@Nullable Identifier schema) {
    return schemas(schema).stream()
        .flatMap(name -> tables(name).stream())
        .map(row -> row.get(0))
        .toList();
  }

  @Override
  public StoredTable describe(String query) {
    // The line break ends any comment on the last line.
    String from = "(" + query.replaceFirst(";\\s*\\z", "") + "\n)";
    if (query.toUpperCase(Locale.ROOT).matches("(?s).*\\b(FROM|TABLE)\\b.*")) {
      changeDetector.watchAll();
    }
    return tableCache.computeIfAbsent(
        from,
        same -> {
          try {
            // The query is first prepared alone, so that its text cannot close the bracket around
            // it.
            return session.withSavepoint(
                () -> {
                  describeColumns(query);
                  return new StoredTable(
                      "sql(...)", from, true, describeColumns("SELECT * FROM " + from + " q"));
                });
          } catch (SQLException e) {
            if (!String.valueOf(e.getSQLState()).matches("42.*|0A.*")) {
              throw new BackendException(e);
            }
            throw new DatalogException(
                ErrorKind.BAD_STATEMENT, "PostgreSQL refuses this query: " + e.getMessage());
          }
        });
  }

  private List<StoredColumn> describeColumns(String query) throws SQLException {
    try (PreparedStatement statement = session.statementConnection().prepareStatement(query)) {
      ResultSetMetaData metadata = statement.getMetaData();
      if (metadata == null || statement.getParameterMetaData().getParameterCount() > 0) {
        throw new DatalogException(
            ErrorKind.BAD_STATEMENT,
            "sql(...) takes one query without parameters",
            "Compare its columns with ? in the rule instead.");
      }
      List<String> names = new ArrayList<>();
      List<Long> types = new ArrayList<>();
      List<Long> modifiers = new ArrayList<>();
      for (int i = 1; i <= metadata.getColumnCount(); i++) {
        String type = metadata.getColumnTypeName(i);
        names.add(metadata.getColumnLabel(i));
        types.add(
            Integer.toUnsignedLong(
                session.connection().getTypeInfo().getPGType(withoutSerial(type))));
        modifiers.add(
            type.equals("numeric") && metadata.getPrecision(i) > 0
                ? ((long) metadata.getPrecision(i) << 16 | (metadata.getScale(i) & 0x7FF)) + 4
                : -1);
      }
      // A query's collations are not known, so its text counts as plain only if no column could
      // have another.
      boolean plain =
          !changeDetector.watchesAll()
              || cachedQuery("SELECT 1 FROM pg_catalog.pg_collation WHERE NOT collisdeterministic")
                  .isEmpty();
      return columns(
              "SELECT num::int, name COLLATE \"C\", type, 0::oid, type, mod, 0 FROM unnest(CAST(? AS text[]), CAST(? AS oid[]), CAST(? AS int[])) WITH ORDINALITY q (name, type, mod, num)",
              names,
              types,
              modifiers)
          .stream()
          .map(
              column ->
                  new StoredColumn(
                      column.name(),
                      column.type(),
                      column.declaredType(),
                      column.supportsPushdown() && plain))
          .toList();
    }
  }

  private List<StoredColumn> columns(String anchor, Object... parameters) {
    return cachedQuery(COLUMNS.formatted(anchor), parameters).stream()
        .map(
            row ->
                PostgresTypes.column(
                    row.get(0),
                    row.get(1),
                    row.get(2),
                    row.get(3),
                    Integer.parseInt(row.get(4)),
                    Integer.parseInt(row.get(5)),
                    row.get(6).equals("t")))
        .toList();
  }

  private @Nullable TableLocation locate(@Nullable Identifier schema, Identifier table) {
    for (String candidate : schemas(schema)) {
      List<String> names = Lists.transform(tables(candidate), row -> row.get(0));
      String found = table.findIn(names);
      if (found != null) {
        return new TableLocation(
            candidate, found, Long.parseLong(tables(candidate).get(names.indexOf(found)).get(1)));
      }
    }
    return null;
  }

  /** The schema with this name, or the search path if the name is null. */
  private List<String> schemas(@Nullable Identifier schema) {
    List<String> names =
        Lists.transform(
            cachedQuery(
                schema == null
                    ? "SELECT s FROM unnest(current_schemas(TRUE)) s WHERE s <> 'pg_catalog'"
                    : "SELECT nspname FROM pg_catalog.pg_namespace"),
            row -> row.get(0));
    return schema == null ? names : Stream.ofNullable(schema.findIn(names)).toList();
  }

  private List<List<String>> tables(String schema) {
    return cachedQuery(TABLES, schema, PostgresSession.PREFIX);
  }

  private List<List<String>> cachedQuery(String query, Object... parameters) {
    return queryCache.computeIfAbsent(
        List.of(query, List.of(parameters)),
        same -> {
          try {
            return session.queryCatalog(query, parameters);
          } catch (SQLException e) {
            throw new BackendException(e);
          }
        });
  }

  /** The JDBC driver calls an integer column with a sequence by a name that is no real type. */
  private static String withoutSerial(String type) {
    return switch (type) {
      case "smallserial" -> "int2";
      case "serial" -> "int4";
      case "bigserial" -> "int8";
      default -> type;
    };
  }
}
