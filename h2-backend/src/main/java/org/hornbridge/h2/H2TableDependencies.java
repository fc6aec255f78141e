package org.hornbridge.h2;

import com.google.common.base.Strings;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.h2.jdbc.JdbcConnection;
import org.hornbridge.backend.CatalogResults;
import org.hornbridge.backend.TableName;
import org.hornbridge.backend.TableNameMatcher;
import org.hornbridge.catalog.Identifier;

/**
 * Finds the tables that a name or a query takes its rows from. It reads INFORMATION_SCHEMA, where
 * H2's view definitions qualify every table with its schema, so it needs no privilege on the
 * tables.
 */
final class H2TableDependencies {
  private final JdbcConnection connection;
  private final Map<TableName, String> tableTypes = new LinkedHashMap<>();
  private final Map<TableName, String> views = new HashMap<>();
  private final Map<TableName, TableName> synonyms = new HashMap<>();
  private final Set<String> functions = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
  private final Map<TableNameMatcher, Set<TableNameMatcher>> dependencyCache = new HashMap<>();

  /** Reads the catalog now. Later changes are not seen. */
  H2TableDependencies(JdbcConnection connection) throws SQLException {
    this.connection = connection;
    for (List<String> row : rows("TABLE_SCHEMA, TABLE_NAME, TABLE_TYPE", "TABLES")) {
      tableTypes.put(name(row, 0), row.get(2));
    }
    for (List<String> row : rows("TABLE_SCHEMA, TABLE_NAME, VIEW_DEFINITION, STATUS", "VIEWS")) {
      if (RuleViewStub.isStubQuery(row.get(2))) {
        // The driver finds a rule view's tables from its rules, which a transaction may have
        // changed.
        tableTypes.put(name(row, 0), "RULE VIEW");
      } else if (row.get(3).equals("VALID") && !row.get(2).isEmpty()) {
        views.put(name(row, 0), row.get(2));
      }
    }
    for (List<String> row :
        rows("SYNONYM_SCHEMA, SYNONYM_NAME, SYNONYM_FOR_SCHEMA, SYNONYM_FOR", "SYNONYMS")) {
      tableTypes.put(name(row, 0), "SYNONYM");
      synonyms.put(name(row, 0), name(row, 2));
    }
    rows("ROUTINE_NAME", "ROUTINES").forEach(row -> functions.add(row.get(0)));
  }

  /** See {@link org.hornbridge.backend.TransactionMonitor#dependenciesOf(List)}. */
  Set<TableNameMatcher> dependenciesOf(TableNameMatcher name) throws SQLException {
    Set<TableNameMatcher> found = dependencyCache.get(name);
    if (found == null) {
      found = new HashSet<>();
      addMatches(name, found);
      dependencyCache.put(name, found);
    }
    return found;
  }

  Set<TableNameMatcher> dependenciesOf(String query) throws SQLException {
    Set<TableNameMatcher> found = new HashSet<>();
    if (!new H2Tokens(connection, query).deltaTableTargets().isEmpty()) {
      return Set.of(TableNameMatcher.ANY);
    }
    try (Statement statement = connection.createStatement();
        ResultSet plan = statement.executeQuery("EXPLAIN SELECT * FROM (" + query + "\n)")) {
      plan.next();
      addReferences(plan.getString(1), found);
    } catch (SQLException e) {
      // The check will report that it cannot run the query.
      found.add(TableNameMatcher.ANY);
    }
    return found;
  }

  /** The existing table that a statement means by a name, and any that this is a synonym for. */
  List<TableNameMatcher> resolve(TableNameMatcher written, boolean throughSynonym)
      throws SQLException {
    List<Identifier> schemas = written.schema() != null ? List.of(written.schema()) : searchPath();
    for (Identifier schema : schemas) {
      TableNameMatcher candidate = new TableNameMatcher(schema, written.table());
      for (TableName table : tableTypes.keySet()) {
        if (candidate.matches(table)) {
          return Stream.of(table, throughSynonym ? synonyms.get(table) : null)
              .filter(Objects::nonNull)
              .map(TableNameMatcher::of)
              .toList();
        }
      }
    }
    return List.of();
  }

  /** Whether reading some view would write. */
  boolean anyViewWrites() throws SQLException {
    for (String definition : views.values()) {
      if (!new H2Tokens(connection, definition).deltaTableTargets().isEmpty()) {
        return true;
      }
    }
    return false;
  }

  private void addMatches(TableNameMatcher name, Set<TableNameMatcher> found) throws SQLException {
    for (Map.Entry<TableName, String> each : tableTypes.entrySet()) {
      TableName table = each.getKey();
      if (!name.matches(table) || !found.add(TableNameMatcher.of(table))) {
        continue;
      }
      String definition = views.get(table);
      TableName original = synonyms.get(table);
      if (definition != null) {
        addReferences(definition, found);
      } else if (original != null) {
        addMatches(TableNameMatcher.of(original), found);
      } else if (each.getValue().equals("VIEW")) {
        found.add(TableNameMatcher.ANY);
      }
    }
  }

  private void addReferences(String query, Set<TableNameMatcher> found) throws SQLException {
    H2Tokens tokens = new H2Tokens(connection, query);
    for (int at = 0; at < tokens.size(); at++) {
      String word = tokens.word(at);
      String next = tokens.is(at + 1, ".") ? tokens.word(at + 2) : null;
      if (word != null && next != null) {
        addMatches(TableNameMatcher.of(new TableName(word, next)), found);
      } else if (word != null && tokens.is(at + 1, "(") && functions.contains(word)) {
        // A Java function can run any query.
        found.add(TableNameMatcher.ANY);
      }
    }
    if (!tokens.deltaTableTargets().isEmpty()) {
      found.add(TableNameMatcher.ANY);
    }
  }

  private List<Identifier> searchPath() throws SQLException {
    try (Statement statement = connection.createStatement();
        ResultSet row = statement.executeQuery("VALUES (CURRENT_SCHEMA, CURRENT_PATH)")) {
      row.next();
      return Stream.concat(
              Stream.of(row.getString(1)),
              H2Catalog.quotedNames(Strings.nullToEmpty(row.getString(2))))
          .map(Identifier::exact)
          .toList();
    }
  }

  private static TableName name(List<String> row, int first) {
    return new TableName(row.get(first), row.get(first + 1));
  }

  private List<List<String>> rows(String columns, String table) throws SQLException {
    try (Statement statement = connection.createStatement();
        ResultSet result =
            statement.executeQuery("SELECT " + columns + " FROM INFORMATION_SCHEMA." + table)) {
      return CatalogResults.asText(result);
    }
  }
}
