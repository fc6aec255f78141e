package org.hornbridge.h2;

import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.Map;
import org.h2.engine.Constants;
import org.h2.engine.Database;
import org.h2.engine.SessionLocal;
import org.h2.jdbc.JdbcConnection;
import org.h2.value.CompareMode;
import org.hornbridge.backend.BackendException;
import org.jspecify.annotations.Nullable;

/** The settings of a database that decide how text compares, and how SQL may be written. */
final class H2DatabaseSettings {
  private static final String QUERY =
      "SELECT SETTING_NAME, SETTING_VALUE FROM INFORMATION_SCHEMA.SETTINGS WHERE SETTING_NAME IN (?, ?, ?)";

  /**
   * The settings at one moment.
   *
   * @param ignoresCase whether a new VARCHAR column is a VARCHAR_IGNORECASE
   * @param allowLiterals one of H2's constants for that setting
   */
  record Current(boolean hasCollation, boolean ignoresCase, int allowLiterals) {
    static final Current DEFAULT = new Current(false, false, Constants.ALLOW_LITERALS_ALL);
  }

  private final JdbcConnection connection;
  private @Nullable Current cached;

  H2DatabaseSettings(JdbcConnection connection) {
    this.connection = connection;
  }

  /**
   * Clears the cached settings, so that the next call of {@link #current} queries the server again.
   */
  void invalidate() {
    cached = null;
  }

  Current current() {
    if (connection.getSession() instanceof SessionLocal session) {
      Database database = session.getDatabase();
      return new Current(
          !database.getCompareMode().getName().equals(CompareMode.OFF),
          database.getIgnoreCase(),
          database.getAllowLiterals());
    }
    if (cached == null) {
      cached = queryServer();
    }
    return cached;
  }

  private Current queryServer() {
    try (PreparedStatement statement = connection.prepareStatement(QUERY)) {
      statement.setString(1, "COLLATION");
      statement.setString(2, "IGNORECASE");
      statement.setString(3, "ALLOW_LITERALS");
      Map<String, String> values = new HashMap<>();
      try (ResultSet setting = statement.executeQuery()) {
        while (setting.next()) {
          values.put(setting.getString(1), setting.getString(2));
        }
      }
      String literals = values.get("ALLOW_LITERALS");
      return new Current(
          !values.getOrDefault("COLLATION", CompareMode.OFF).equals(CompareMode.OFF),
          !values.getOrDefault("IGNORECASE", "0").equals("0"),
          literals == null ? Constants.ALLOW_LITERALS_ALL : Integer.parseInt(literals));
    } catch (SQLException e) {
      throw new BackendException(e);
    }
  }
}
