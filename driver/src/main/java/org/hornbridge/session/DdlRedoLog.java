package org.hornbridge.session;

import static java.util.stream.Collectors.joining;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLTransientException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.hornbridge.backend.Backend;
import org.hornbridge.backend.BackendSqlWriter;
import org.hornbridge.diagnostic.ErrorKind;
import org.jspecify.annotations.Nullable;

/**
 * A journal of table changes that must follow a commit, on a backend without transactional DDL. The
 * steps are written in that transaction, so if the process dies after the commit, the next
 * connection finds and completes them.
 *
 * <p>A journal holds names, never SQL, since whoever completes it may have more privileges than its
 * author.
 */
public final class DdlRedoLog {
  private static final String PREFIX = "HORNBRIDGE$";
  private static final String JOURNAL_SUFFIX = "$STEPS";
  private static final Pattern SHADOW_NAME =
      Pattern.compile("HORNBRIDGE\\$(\\d{1,18})\\$\\p{XDigit}+(\\$STEPS)?");

  /** While there may be other sessions, only a shadow table this old is known to be abandoned. */
  private static final Duration ABANDONED_AFTER = Duration.ofDays(1);

  /** Journals hold these names, so they must not change. */
  public enum Action {
    /** The names are the old and the new. */
    RENAME,
    DROP,
    /** The names are those of the index, its table and its columns. */
    INDEX,
    DROP_INDEX
  }

  /** One idempotent change: repeating it at once is harmless. */
  public record Step(Action action, List<String> names) {}

  private final Backend backend;
  private final BackendSqlWriter sql;
  private final String schema;
  private @Nullable String journalTable;

  public DdlRedoLog(Backend backend, String schema) {
    this.backend = backend;
    this.sql = backend.syntax();
    this.schema = schema;
  }

  /** A name for a table that is not yet, or no longer, meant to be seen. */
  public static String shadowName() {
    return PREFIX
        + System.currentTimeMillis()
        + "$"
        + Long.toHexString(ThreadLocalRandom.current().nextLong());
  }

  public static boolean isShadow(String table) {
    return table.startsWith(PREFIX);
  }

  /**
   * Journals the steps in the open transaction, or runs them now if no journal is needed. Returns
   * whether they are still pending.
   */
  public boolean recordSteps(List<Step> steps) throws SQLException {
    if (steps.isEmpty()) {
      return false;
    }
    if (!needsJournal(backend)) {
      backend.executeDdl(steps.stream().map(this::toSql).toList());
      return false;
    }
    String name = shadowName() + JOURNAL_SUFFIX;
    backend.executeDdl(
        List.of(
            "CREATE TABLE "
                + qualifiedName(name)
                + " (\"N\" INTEGER PRIMARY KEY, \"ACTION\" VARCHAR, \"NAMES\" VARCHAR ARRAY)"));
    journalTable = name;
    try (PreparedStatement insert =
        backend
            .connection()
            .prepareStatement("INSERT INTO " + qualifiedName(name) + " VALUES (?, ?, ?)")) {
      for (int i = 0; i < steps.size(); i++) {
        insert.setInt(1, i);
        insert.setString(2, steps.get(i).action.name());
        insert.setObject(3, steps.get(i).names.toArray(String[]::new));
        insert.executeUpdate();
      }
    }
    return true;
  }

  /** Applies the recorded steps. The session must be in autocommit. */
  public void applyRecordedSteps() throws SQLException {
    try {
      if (journalTable != null) {
        replay(journalTable);
      }
    } catch (SQLException e) {
      throw new SQLTransientException(
          "the changes are committed, but not all tables have their new names yet. The next connection that opens will see to that. "
              + e.getMessage(),
          ErrorKind.UNFINISHED.sqlState(),
          e);
    }
  }

  /** Drops the journal and the given shadow tables of a transaction that did not commit. */
  public void discard(List<String> shadows) throws SQLException {
    List<String> drops =
        Stream.concat(shadows.stream(), Stream.ofNullable(journalTable))
            .map(table -> toSql(new Step(Action.DROP, List.of(table))))
            .toList();
    if (!drops.isEmpty()) {
      backend.executeDdl(drops);
    }
  }

  /** Completes the journals that other sessions have left, and drops abandoned shadow tables. */
  static void recover(Backend backend) throws SQLException {
    if (!needsJournal(backend) || !backend.connection().getAutoCommit()) {
      return;
    }
    ListMultimap<String, String> shadows = ArrayListMultimap.create();
    try (ResultSet tables =
        backend.connection().getMetaData().getTables(null, null, PREFIX + "%$%", null)) {
      while (tables.next()) {
        shadows.put(tables.getString("TABLE_SCHEM"), tables.getString("TABLE_NAME"));
      }
    }
    // Asked after the listing, so that whoever made a listed table is known to have gone.
    long before =
        backend.isOnlySession()
            ? Long.MAX_VALUE
            : System.currentTimeMillis() - ABANDONED_AFTER.toMillis();
    for (String schema : shadows.keySet()) {
      DdlRedoLog ddlJournal = new DdlRedoLog(backend, schema);
      List<String> abandoned = new ArrayList<>();
      try {
        for (String table : shadows.get(schema)) {
          Matcher name = SHADOW_NAME.matcher(table);
          if (name.matches() && name.group(2) != null) {
            ddlJournal.replay(table);
          }
          if (name.matches() && Long.parseLong(name.group(1)) < before) {
            abandoned.add(table);
          }
        }
        ddlJournal.discard(abandoned);
      } catch (SQLException e) {
        // This user may not change the schema, or a table is busy. A later connection will do it.
      }
    }
  }

  /**
   * Applies a journal. A step's row is locked while it runs, so that two sessions can safely work
   * on one journal.
   */
  private void replay(String table) throws SQLException {
    Connection connection = backend.connection();
    connection.setAutoCommit(false);
    boolean begun = false;
    try (Statement statement = connection.createStatement()) {
      for (; applyNextStep(statement, qualifiedName(table)); begun = true) {
        connection.commit();
      }
    } catch (SQLException e) {
      if (connection.isClosed() || backend.hasTable(schema, table)) {
        throw e;
      }
    } finally {
      if (!connection.isClosed()) {
        connection.rollback();
        connection.setAutoCommit(true);
      }
    }
    // A journal that looks empty may belong to a transaction that is still open.
    if (begun) {
      backend.executeDdl(List.of("DROP TABLE IF EXISTS " + qualifiedName(table)));
    }
  }

  private boolean applyNextStep(Statement statement, String table) throws SQLException {
    int number;
    try (ResultSet row =
        statement.executeQuery(
            "SELECT * FROM " + table + " ORDER BY \"N\" FETCH FIRST ROW ONLY FOR UPDATE")) {
      if (!row.next()) {
        return false;
      }
      number = row.getInt(1);
      backend.executeDdl(
          List.of(
              toSql(
                  new Step(
                      Action.valueOf(row.getString(2)),
                      List.of(row.getObject(3, String[].class))))));
    }
    try (PreparedStatement delete =
        backend.connection().prepareStatement("DELETE FROM " + table + " WHERE \"N\" = ?")) {
      delete.setInt(1, number);
      delete.executeUpdate();
    }
    return true;
  }

  private String toSql(Step step) {
    List<String> names = step.names;
    return switch (step.action) {
      case RENAME ->
          "ALTER TABLE IF EXISTS "
              + qualifiedName(names.get(0))
              + " RENAME TO "
              + sql.quote(names.get(1));
      case DROP -> "DROP TABLE IF EXISTS " + qualifiedName(names.get(0));
      case INDEX ->
          "CREATE INDEX IF NOT EXISTS "
              + sql.quote(names.get(0))
              + " ON "
              + qualifiedName(names.get(1))
              + names.stream().skip(2).map(sql::quote).collect(joining(", ", " (", ")"));
      case DROP_INDEX -> "DROP INDEX IF EXISTS " + qualifiedName(names.get(0));
    };
  }

  private static boolean needsJournal(Backend backend) throws SQLException {
    DatabaseMetaData database = backend.connection().getMetaData();
    return database.supportsTransactions() && database.dataDefinitionCausesTransactionCommit();
  }

  private String qualifiedName(String name) {
    return sql.quote(schema) + "." + sql.quote(name);
  }
}
