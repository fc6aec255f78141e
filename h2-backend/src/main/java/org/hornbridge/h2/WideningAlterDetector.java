package org.hornbridge.h2;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import org.h2.jdbc.JdbcConnection;
import org.h2.jdbc.JdbcResultSet;
import org.h2.result.ResultInterface;
import org.h2.value.TypeInfo;
import org.h2.value.Value;

/**
 * Recognises an ALTER TABLE that gives a column a wider type, and so changes none of its values.
 */
final class WideningAlterDetector {
  /** The keywords that may follow the type without changing the column's values. */
  private static final String[] ATTRIBUTES = {"NOT", "NULL", "DEFAULT", "COMMENT", "SELECTIVITY"};

  private WideningAlterDetector() {}

  /**
   * The table's name starts at token {@code at}. It is false for any statement that is not
   * understood.
   */
  static boolean isWidening(H2Tokens tokens, int at, JdbcConnection connection) {
    H2Tokens.QualifiedName table = tokens.qualifiedName(at);
    if (table == null || !tokens.is(table.end(), "ALTER", "MODIFY")) {
      return false;
    }
    int column = table.end() + (tokens.is(table.end() + 1, "COLUMN") ? 2 : 1);
    int type = column + (tokens.is(column + 1, "SET") ? 4 : tokens.is(column + 1, "TYPE") ? 2 : 1);
    if (type >= tokens.size()
        || tokens.find(type, "USING", "AS", "GENERATED", "ON") < tokens.size()) {
      return false;
    }
    String query =
        "SELECT %s\n, CAST(NULL AS %s\n) FROM %s\n WHERE FALSE"
            .formatted(
                tokens.text(column, column + 1),
                tokens.text(type, Math.min(tokens.find(type, ATTRIBUTES), tokens.find(type, ";"))),
                tokens.text(at, table.end()));
    try (Statement statement = connection.createStatement();
        ResultSet none = statement.executeQuery(query)) {
      ResultInterface columns = ((JdbcResultSet) none).getResult();
      return isAtLeastAsWide(columns.getColumnType(1), columns.getColumnType(0));
    } catch (SQLException e) {
      return false;
    }
  }

  private static boolean isAtLeastAsWide(TypeInfo wide, TypeInfo narrow) {
    if (wide.getPrecision() < narrow.getPrecision() || wide.getScale() != narrow.getScale()) {
      return false;
    }
    return switch (narrow.getValueType()) {
      case Value.TINYINT, Value.SMALLINT, Value.INTEGER, Value.BIGINT ->
          wide.getValueType() >= narrow.getValueType() && wide.getValueType() <= Value.BIGINT;
      case Value.VARCHAR,
          Value.VARCHAR_IGNORECASE,
          Value.CLOB,
          Value.VARBINARY,
          Value.BLOB,
          Value.NUMERIC ->
          wide.getValueType() == narrow.getValueType();
      default -> wide.equals(narrow);
    };
  }
}
