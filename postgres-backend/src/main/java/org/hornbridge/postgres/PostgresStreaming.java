package org.hornbridge.postgres;

import java.sql.SQLException;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import org.hornbridge.backend.ResultStreaming;
import org.postgresql.core.BaseConnection;
import org.postgresql.core.Parser;

/** Makes PostgreSQL's driver stream results through a portal, instead of reading them whole. */
record PostgresStreaming(BaseConnection connection) implements ResultStreaming {
  private static final Set<String> QUERIES =
      Set.of("SELECT", "WITH", "VALUES", "TABLE", "FETCH", "EXECUTE");
  private static final Set<String> WRITES = Set.of("INSERT", "UPDATE", "DELETE", "MERGE");
  private static final Set<String> SETUP_COMMANDS = Set.of("SET", "RESET", "CREATE", "DROP");
  private static final Pattern RETURNING = Pattern.compile("(?i)\\bRETURNING\\b");
  private static final Pattern NEEDS_AUTOCOMMIT =
      Pattern.compile("(?i)\\b(CONCURRENTLY|DATABASE|TABLESPACE|SUBSCRIPTION)\\b");

  /**
   * Only the last statement may give rows, since a portal leaves its query unfinished. The server
   * runs the statements of one text as one transaction anyway.
   */
  @Override
  public boolean isQuery(String text) throws SQLException {
    List<String> statements =
        Parser.parseJdbcSql(
                text, connection.getStandardConformingStrings(), false, true, false, false)
            .stream()
            .map(statement -> statement.nativeSql)
            .filter(statement -> !firstWord(statement).isEmpty())
            .toList();
    int last = statements.size() - 1;
    return last >= 0
        && returnsRows(statements.get(last))
        && statements.subList(0, last).stream().allMatch(PostgresStreaming::mayPrecedeQuery);
  }

  private static boolean returnsRows(String statement) {
    String word = firstWord(statement);
    return QUERIES.contains(word) || (WRITES.contains(word) && RETURNING.matcher(statement).find());
  }

  private static boolean mayPrecedeQuery(String statement) {
    String word = firstWord(statement);
    return WRITES.contains(word)
        ? !returnsRows(statement)
        : SETUP_COMMANDS.contains(word) && !NEEDS_AUTOCOMMIT.matcher(statement).find();
  }

  /** Empty only if there is nothing but comments and brackets. */
  private static String firstWord(String statement) {
    char[] text = statement.toCharArray();
    for (int start = 0; start < text.length; start++) {
      if (statement.startsWith("--", start)) {
        start = Parser.parseLineComment(text, start);
      } else if (statement.startsWith("/*", start)) {
        start = Parser.parseBlockComment(text, start);
      } else if (!Parser.isSpace(text[start]) && text[start] != '(') {
        int end = start + 1;
        while (end < text.length && Parser.isIdentifierContChar(text[end])) {
          end++;
        }
        return statement.substring(start, end).toUpperCase(Locale.ROOT);
      }
    }
    return "";
  }

  @Override
  public void setDefaultFetchSize(int rows) throws SQLException {
    connection.setDefaultFetchSize(rows);
  }

  @Override
  public void cancelFetch() throws SQLException {
    connection.cancelQuery();
  }
}
