package org.hornbridge.h2;

import static java.util.Objects.requireNonNullElse;

import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.h2.command.CommandInterface;
import org.h2.engine.SessionLocal;
import org.h2.jdbc.JdbcConnection;
import org.h2.message.DbException;
import org.h2.result.ResultInterface;
import org.h2.table.Table;
import org.hornbridge.backend.BackendException;
import org.hornbridge.backend.JdbcTableDetails;
import org.hornbridge.backend.TableName;
import org.hornbridge.catalog.Catalog;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.catalog.StoredColumn;
import org.hornbridge.catalog.StoredTable;
import org.hornbridge.catalog.TableColumnMetadata;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.jspecify.annotations.Nullable;

/**
 * The tables that an H2 session can see. It caches H2's answer for each name, so an instance serves
 * only one statement.
 */
final class H2Catalog implements Catalog {
  private static final String LOCAL_TEMPORARY = "LOCAL TEMPORARY";

  private final JdbcConnection connection;
  private final H2Syntax syntax;
  private final H2DatabaseSettings settings;
  private final Consumer<String> embeddedSqlListener;
  private final Map<String, List<String>> tablesBySchema = new HashMap<>();
  private final Map<String, StoredTable> tableCache = new HashMap<>();
  private final Map<String, TableColumnMetadata> detailsCache = new HashMap<>();
  private @Nullable List<String> searchPath;
  private @Nullable List<String> temporaryTables;

  /** {@code embeddedSqlListener} is called with each SQL query that a program embeds. */
  H2Catalog(
      JdbcConnection connection,
      H2Syntax syntax,
      H2DatabaseSettings settings,
      Consumer<String> embeddedSqlListener) {
    this.settings = settings;
    this.connection = connection;
    this.syntax = syntax;
    this.embeddedSqlListener = embeddedSqlListener;
  }

  @Override
  public @Nullable StoredTable find(@Nullable Identifier schema, Identifier table) {
    List<String> candidates = schemas(schema);
    for (String candidate : candidates) {
      String found = table.findIn(tablesIn(candidate));
      // As in SQL, temporary tables come after the current schema. A rule set names its schema, and
      // must mean the same in every session, so a qualified name never finds a temporary table.
      if (found == null && schema == null && candidate.equals(candidates.get(0))) {
        found = table.findIn(temporaryTables());
      }
      if (found != null) {
        String from = syntax.quote(candidate) + "." + syntax.quote(found);
        String name = Identifier.toSourceText(found);
        return tableCache.computeIfAbsent(
            from, f -> new StoredTable(name, f, false, columns("SELECT * FROM " + f)));
      }
    }
    return null;
  }

  @Override
  public @Nullable TableColumnMetadata details(@Nullable Identifier schema, Identifier table) {
    StoredTable found = find(schema, table);
    if (found == null) {
      return null;
    }
    List<String> path = quotedNames(found.sql()).toList();
    return detailsCache.computeIfAbsent(
        found.sql(),
        key ->
            tablesIn(path.get(0)).contains(path.get(1))
                ? JdbcTableDetails.read(connection, path.get(0), path.get(1), found)
                : JdbcTableDetails.read(
                    connection,
                    path.get(0),
                    path.get(1),
                    found,
                    () -> temporaryColumns(path.get(1))));
  }

  /** What {@code getColumns} would give, if it listed local temporary tables. */
  private ResultSet temporaryColumns(String table) throws SQLException {
    return executeQuery(
        """
        SELECT COLUMN_NAME, IS_NULLABLE, COLUMN_DEFAULT COLUMN_DEF, IS_IDENTITY IS_AUTOINCREMENT,
          CASE WHEN GENERATION_EXPRESSION IS NOT NULL THEN ? END IS_GENERATEDCOLUMN, REMARKS
        FROM INFORMATION_SCHEMA.COLUMNS WHERE TABLE_NAME = ? AND (TABLE_SCHEMA, TABLE_NAME) IN
          (SELECT TABLE_SCHEMA, TABLE_NAME FROM INFORMATION_SCHEMA.TABLES WHERE TABLE_TYPE = ?)""",
        "YES",
        table,
        LOCAL_TEMPORARY);
  }

  /** The session's local temporary tables, except the driver's own tables of computed rows. */
  private List<String> temporaryTables() {
    if (temporaryTables == null) {
      Stream<String> all =
          connection.getSession() instanceof SessionLocal session
              ? session.getLocalTempTables().stream()
                  .filter(table -> !(table instanceof SessionVirtualTable))
                  .map(Table::getName)
              : distinctValues(
                  () ->
                      executeQuery(
                          "SELECT TABLE_NAME FROM INFORMATION_SCHEMA.TABLES WHERE TABLE_TYPE = ?",
                          LOCAL_TEMPORARY),
                  "TABLE_NAME")
                  .stream();
      temporaryTables = all.filter(name -> !name.startsWith(TemporaryTable.PREFIX)).toList();
    }
    return temporaryTables;
  }

  private ResultSet executeQuery(String query, String... parameters) throws SQLException {
    PreparedStatement statement = connection.prepareStatement(query);
    statement.closeOnCompletion();
    for (int i = 0; i < parameters.length; i++) {
      statement.setString(i + 1, parameters[i]);
    }
    return statement.executeQuery();
  }

  @Override
  public List<String> baseTableNames(@Nullable Identifier schema) {
    return schemas(schema).stream()
        .limit(1)
        .flatMap(
            name ->
                distinctValues(
                    () ->
                        connection
                            .getMetaData()
                            .getTables(null, escapePattern(name), null, new String[] {"TABLE"}),
                    "TABLE_NAME")
                    .stream())
        .toList();
  }

  @Override
  public List<String> tableNames(@Nullable Identifier schema) {
    return Stream.concat(
            schemas(schema).stream().flatMap(name -> tablesIn(name).stream()),
            schema == null ? temporaryTables().stream() : Stream.empty())
        .toList();
  }

  @Override
  public StoredTable describe(String query) {
    // The line break ends any comment on the last line.
    String from = "(" + query.replaceFirst(";\\s*\\z", "") + "\n)";
    embeddedSqlListener.accept(query);
    try {
      // The query is first prepared alone, so that its text cannot close the bracket around it.
      columns(query);
      return tableCache.computeIfAbsent(
          from, f -> new StoredTable("sql(...)", f, true, columns(f)));
    } catch (BackendException e) {
      String state = requireNonNullElse(e.error().getSQLState(), "");
      if (!state.startsWith("42")) {
        throw e;
      }
      throw new DatalogException(
          ErrorKind.BAD_STATEMENT, "H2 refuses this query: " + e.error().getMessage());
    } finally {
      try {
        H2TransactionMonitor.discardStrayWrites(connection);
      } catch (SQLException e) {
        // The session is lost, and its next statement will say so.
      }
    }
  }

  private List<StoredColumn> columns(String query) {
    boolean plain =
        !connection.getMode().treatEmptyStringsAsNull && !settings.current().hasCollation();
    try (CommandInterface command = connection.getSession().prepareCommand(query)) {
      if (!command.isQuery() || !command.getParameters().isEmpty()) {
        throw new DatalogException(
            ErrorKind.BAD_STATEMENT,
            "sql(...) takes one query without parameters",
            "Compare its columns with ? in the rule instead.");
      }
      ResultInterface metadata = command.getMetaData();
      return IntStream.range(0, metadata.getVisibleColumnCount())
          .mapToObj(
              i ->
                  H2Types.column(
                      metadata.getAlias(i), metadata.getColumnType(i), plain, connection))
          .toList();
    } catch (DbException e) {
      throw new BackendException(e.getSQLException());
    }
  }

  private List<String> schemas(@Nullable Identifier schema) {
    if (schema != null) {
      String found =
          schema.findIn(distinctValues(() -> connection.getMetaData().getSchemas(), "TABLE_SCHEM"));
      return found == null ? List.of() : List.of(found);
    }
    if (searchPath == null) {
      searchPath = searchPath();
    }
    return searchPath;
  }

  private List<String> searchPath() {
    if (connection.getSession() instanceof SessionLocal session && !session.isClosed()) {
      return Stream.concat(
              Stream.of(session.getCurrentSchemaName()),
              Stream.ofNullable(session.getSchemaSearchPath()).flatMap(Stream::of))
          .distinct()
          .toList();
    }
    try (Statement statement = connection.createStatement();
        ResultSet row = statement.executeQuery("VALUES (CURRENT_SCHEMA, CURRENT_PATH)")) {
      row.next();
      Stream<String> more = quotedNames(requireNonNullElse(row.getString(2), ""));
      return Stream.concat(Stream.of(row.getString(1)), more).distinct().toList();
    } catch (SQLException e) {
      throw new BackendException(e);
    }
  }

  /**
   * Rule views are left out, since a program links their rules instead of reading them through SQL.
   */
  private List<String> tablesIn(String schema) {
    return tablesBySchema.computeIfAbsent(schema, this::readTables);
  }

  private List<String> readTables(String schema) {
    try (ResultSet tables =
        connection.getMetaData().getTables(null, escapePattern(schema), null, null)) {
      Set<String> names = new LinkedHashSet<>();
      boolean hasViews = false;
      while (tables.next()) {
        names.add(tables.getString("TABLE_NAME"));
        hasViews |= "VIEW".equals(tables.getString("TABLE_TYPE"));
      }
      Set<TableName> ruleViews = hasViews ? RuleViewStub.list(connection) : Set.of();
      return names.stream()
          .filter(name -> !ruleViews.contains(new TableName(schema, name)))
          .toList();
    } catch (SQLException e) {
      throw new BackendException(e);
    }
  }

  /** The quoted names in a text. */
  static Stream<String> quotedNames(String text) {
    return Pattern.compile("\"((?:[^\"]|\"\")*)\"")
        .matcher(text)
        .results()
        .map(name -> name.group(1).replace("\"\"", "\""));
  }

  static String escapePattern(String name) {
    return name.replaceAll("[\\\\%_]", "\\\\$0");
  }

  private static List<String> distinctValues(JdbcTableDetails.MetadataQuery query, String column) {
    try (ResultSet rows = query.open()) {
      Set<String> names = new LinkedHashSet<>();
      while (rows.next()) {
        names.add(rows.getString(column));
      }
      return List.copyOf(names);
    } catch (SQLException e) {
      throw new BackendException(e);
    }
  }
}
