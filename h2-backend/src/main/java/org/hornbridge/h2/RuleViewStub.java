package org.hornbridge.h2;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import com.google.common.base.CharMatcher;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Base64;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.h2.engine.SessionLocal;
import org.h2.engine.User;
import org.h2.jdbc.JdbcConnection;
import org.h2.table.Column;
import org.h2.table.Table;
import org.h2.table.TableView;
import org.h2.util.HasSQL;
import org.h2.util.StringUtils;
import org.hornbridge.backend.CatalogResults;
import org.hornbridge.backend.RuleViewDefinition;
import org.hornbridge.backend.RuleViewHost;
import org.hornbridge.backend.TableName;
import org.jspecify.annotations.Nullable;

/**
 * The SQL view that is stored for a rule view. It has the view's columns, and reading it is an
 * error. So H2 can open, script and restore the database without Hornbridge, and never answers
 * wrongly.
 */
final class RuleViewStub {
  /** This is stored, and identifies a stub, so it must not change. */
  private static final String MARKER =
      "Connect with jdbc:datalog: to read this view of the rule set ";

  private static final String PREFIX = "SELECT CAST(SIGNAL(";

  /** The name, dialect and text of a set. They are in Base64, which H2 never quotes or escapes. */
  private static final Pattern CARRIED =
      Pattern.compile("'rules:([\\w=-]*+):([\\w=-]*+):([\\w=-]*+)'");

  private RuleViewStub() {}

  /**
   * The end of the query of one stub in each set, so that a script without the store's rows still
   * has the set.
   */
  static String carrying(RuleViewDefinition.RuleSetText set) {
    return Stream.of(set.name(), set.dialect(), set.text())
        .map(part -> Base64.getUrlEncoder().encodeToString(part.getBytes(UTF_8)))
        .collect(joining(":", "\nFROM (VALUES 'rules:", "') AS \"RULES\""));
  }

  /** Null unless the table is a stub that carries its set. */
  static RuleViewHost.@Nullable ScriptedSet carriedSet(Table table) {
    Matcher found = CARRIED.matcher(isStub(table) ? ((TableView) table).getQuerySQL() : "");
    if (!found.find()) {
      return null;
    }
    IntFunction<String> part =
        group -> new String(Base64.getUrlDecoder().decode(found.group(group)), UTF_8);
    String name = table.getSQL(HasSQL.DEFAULT_SQL_FLAGS);
    try {
      return new RuleViewHost.ScriptedSet(
          table.getSchema().getName(),
          new RuleViewDefinition.RuleSetText(part.apply(1), part.apply(2), part.apply(3)),
          table.getSchema().getOwner() instanceof User owner && owner.isAdmin(),
          statement -> statement.contains(name) && statement.contains(found.group()));
    } catch (IllegalArgumentException e) {
      // Someone has written a view that only looks like a stub.
      return null;
    }
  }

  static String query(String ruleSet, Column[] columns) {
    String error = "SIGNAL('55000', " + StringUtils.quoteStringSQL(MARKER + ruleSet) + ")";
    return Stream.of(columns)
        .map(
            column ->
                "CAST("
                    + error
                    + " AS "
                    + column.getType().getSQL(HasSQL.DEFAULT_SQL_FLAGS)
                    + ") AS "
                    + StringUtils.quoteIdentifier(column.getName()))
        .collect(joining(",\n  ", "SELECT ", ""));
  }

  static boolean isStubQuery(@Nullable String query) {
    return query != null
        && query.contains(MARKER)
        && CharMatcher.whitespace().collapseFrom(query, ' ').startsWith(PREFIX);
  }

  static boolean isStub(@Nullable Table table) {
    return table instanceof TableView view && isStubQuery(view.getQuerySQL());
  }

  /** Whether a stub was stored for the set of this name. */
  static boolean isOf(Table stub, String ruleSet) {
    return stub instanceof TableView view
        && view.getQuerySQL().contains(StringUtils.quoteStringSQL(MARKER + ruleSet));
  }

  /** The stubs of a database, and the rule views that have taken their place. */
  static Set<TableName> list(JdbcConnection connection) throws SQLException {
    if (connection.getSession() instanceof SessionLocal session && !session.isClosed()) {
      return session.getDatabase().getAllTablesAndViews().stream()
          .filter(table -> table instanceof RuleViewTable || isStub(table))
          .map(table -> new TableName(table.getSchema().getName(), table.getName()))
          .collect(toSet());
    }
    try (PreparedStatement query =
        connection.prepareStatement(
            "SELECT TABLE_SCHEMA, TABLE_NAME, VIEW_DEFINITION FROM INFORMATION_SCHEMA.VIEWS WHERE VIEW_DEFINITION LIKE ?")) {
      query.setString(1, "%" + MARKER + "%");
      try (ResultSet views = query.executeQuery()) {
        return CatalogResults.asText(views).stream()
            .filter(row -> isStubQuery(row.get(2)))
            .map(row -> new TableName(row.get(0), row.get(1)))
            .collect(toSet());
      }
    }
  }
}
