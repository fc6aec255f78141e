package org.hornbridge.session;

import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.SQLNonTransientException;
import java.sql.SQLTransactionRollbackException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hornbridge.backend.Backend;
import org.hornbridge.backend.TableName;
import org.hornbridge.backend.TransactionMonitor;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.value.Type;

/**
 * Stores rule sets in the tables of the HORNBRIDGE schema, in the session's own transaction. Every
 * change also renews one version stamp, so a reader need only check the stamp, and writers
 * serialise on its row lock.
 */
public final class RuleSetStore {
  /** Format 2 is that of a database that also stores a view for each rule view. */
  private static final int FORMAT = 2;

  private static final String FILL_COMMITS =
      "INSERT INTO {HORNBRIDGE}.{COMMITS} SELECT CAST(FALSE AS INTEGER) WHERE NOT EXISTS (SELECT * FROM {HORNBRIDGE}.{COMMITS})";

  private final Backend backend;
  private final IdentifierCasing casing;
  private final Map<String, String> expandedTemplates = new HashMap<>();
  private String stamp = "";
  private List<StoredRuleSet> sets = List.of();
  private int format = FORMAT;

  RuleSetStore(Backend backend, IdentifierCasing casing) {
    this.backend = backend;
    this.casing = casing;
  }

  /** The sets as the session sees them now: the same list, for as long as they do not change. */
  public synchronized List<StoredRuleSet> sets() throws SQLException {
    TransactionMonitor monitor = backend.monitor();
    if (monitor != null) {
      monitor.beforeStatement();
    }
    List<List<String>> header =
        exists() ? query("SELECT {VERSION}, {STAMP} FROM {HORNBRIDGE}.{FORMAT}") : List.of();
    String current = header.isEmpty() ? "" : String.join(" ", header.get(0));
    if (!current.equals(stamp)) {
      format = header.isEmpty() ? FORMAT : Integer.parseInt(header.get(0).get(0));
      sets = header.isEmpty() || format > FORMAT ? List.of() : read();
      stamp = current;
    }
    return sets;
  }

  /**
   * Refuses to go on if {@link #sets} found a format that it cannot read. Plain SQL need not ask.
   */
  public synchronized void checkFormat() {
    if (format > FORMAT) {
      throw newerFormatError();
    }
  }

  /**
   * Adds a hint to an unknown-table error, since the table may be a rule view in a format that is
   * too new to read.
   */
  synchronized SQLException addFormatHint(SQLException error) {
    // 55000 is the error of the view that a database stores for a rule view.
    if (format <= FORMAT
        || String.valueOf(error.getMessage()).contains("newer version")
        || !String.valueOf(error.getSQLState()).matches("42S0[234]|42P01|55000")) {
      return error;
    }
    return new SQLNonTransientException(
        error.getMessage() + "\nIt may be a rule view, but " + newerFormatError().getMessage(),
        ErrorKind.NEWER_FORMAT.sqlState(),
        error);
  }

  private DatalogException newerFormatError() {
    return new DatalogException(
        ErrorKind.NEWER_FORMAT,
        "the stored rules have format "
            + format
            + ", and this version reads up to format "
            + FORMAT,
        "Use a newer version of Hornbridge.");
  }

  /**
   * Creates the tables if need be, and those for invariants only if they are wanted. A new store
   * has format 1, and {@code afterCreation} may migrate it before the session reads it.
   */
  public synchronized void ensureTables(boolean forInvariants, Runnable afterCreation)
      throws SQLException {
    if (!exists()
        || !backend.hasTable(casing.fold("HORNBRIDGE"), casing.fold("RULE_SETS"))
        || query("SELECT {VERSION} FROM {HORNBRIDGE}.{FORMAT}").isEmpty()) {
      if (hasInvariantTables()) {
        executeDdl(FILL_COMMITS);
      }
      createTables();
      afterCreation.run();
    }
    sets();
    checkFormat();
    synchronized (RuleSetStore.class) {
      if (forInvariants && !hasInvariantTables()) {
        createInvariantTables();
        upgrade();
      }
    }
  }

  /** Whether there is no store, or only its tables, as a script without data leaves them. */
  public synchronized boolean isBlank() throws SQLException {
    sets();
    return stamp.isEmpty();
  }

  /** Whether there is a store, and it is of format 1. */
  synchronized boolean isOlderThanViews() throws SQLException {
    sets();
    return format == 1;
  }

  synchronized void upgradeFormat() throws SQLException {
    update("UPDATE {HORNBRIDGE}.{FORMAT} SET {VERSION} = ?", String.valueOf(FORMAT));
  }

  /** Makes other writers of rule sets wait until the transaction ends. */
  public synchronized void lock() throws SQLException {
    if (renewStamp() == 0) {
      throw new SQLTransactionRollbackException(
          "the rule store was created after this transaction began. Commit, and try again.",
          "40001");
    }
  }

  /** Whether a transaction has changed the rule sets themselves. */
  boolean changesRules(TransactionMonitor.Writes writes) {
    TableName rules = new TableName(casing.fold("HORNBRIDGE"), casing.fold("STORED_RULES"));
    return writes.rows().stream().anyMatch(table -> table.table() != null && table.matches(rules));
  }

  /** Refuses writes that invariants of a newer format may guard. {@link #sets} must have run. */
  synchronized void checkMayCommit(TransactionMonitor.Writes writes) throws SQLException {
    Identifier own = Identifier.exact(casing.fold("HORNBRIDGE"));
    if (format > FORMAT
        && writes.rows().stream().anyMatch(table -> !own.equals(table.schema()))
        && !query("SELECT * FROM {HORNBRIDGE}.{STORED_INVARIANTS}").isEmpty()) {
      throw newerFormatError();
    }
  }

  /**
   * Brings an older store up to date if this user may. It is sound as it is, so a failure is no
   * error.
   */
  void tryUpgrade() {
    try {
      upgrade();
    } catch (SQLException e) {
      // The store is busy, read-only or someone else's. A later connection will do it.
    }
  }

  private void upgrade() throws SQLException {
    TransactionMonitor monitor = backend.monitor();
    if (monitor != null) {
      monitor.upgradeRuleStore();
    }
  }

  public synchronized void delete(StoredRuleSet set) throws SQLException {
    update(
        "DELETE FROM {HORNBRIDGE}.{STORED_VIEWS} WHERE {SCHEMA_NAME} = ? AND {SET_NAME} = ?",
        set.schema(),
        set.name());
    beginReplacement(set);
  }

  /**
   * Deletes a set but for the rows of its views, which {@link #insert} takes over. A view keeps its
   * grants only as long as it keeps its row.
   */
  public synchronized void beginReplacement(StoredRuleSet set) throws SQLException {
    if (!set.invariants().isEmpty()) {
      update(
          "DELETE FROM {HORNBRIDGE}.{STORED_INVARIANTS} WHERE {SCHEMA_NAME} = ? AND {SET_NAME} = ?",
          set.schema(),
          set.name());
    }
    update(
        "DELETE FROM {HORNBRIDGE}.{STORED_RULES} WHERE {SCHEMA_NAME} = ? AND {NAME} = ?",
        set.schema(),
        set.name());
    renewStamp();
  }

  /** {@code oldViews} are those of the set that it replaces. */
  public synchronized void insert(StoredRuleSet set, List<String> oldViews) throws SQLException {
    update(
        "INSERT INTO {HORNBRIDGE}.{STORED_RULES} VALUES (?, ?, ?, ?)",
        set.schema(),
        set.name(),
        set.dialect(),
        set.text());
    for (String view : oldViews) {
      if (!set.views().contains(view)) {
        update(
            "DELETE FROM {HORNBRIDGE}.{STORED_VIEWS} WHERE {SCHEMA_NAME} = ? AND {NAME} = ?",
            set.schema(),
            view);
      }
    }
    for (String view : set.views()) {
      if (!oldViews.contains(view)) {
        update(
            "INSERT INTO {HORNBRIDGE}.{STORED_VIEWS} VALUES (?, ?, ?)",
            set.schema(),
            view,
            set.name());
      }
    }
    for (String invariant : set.invariants()) {
      update(
          "INSERT INTO {HORNBRIDGE}.{STORED_INVARIANTS} VALUES (?, ?, ?)",
          set.schema(),
          invariant,
          set.name());
    }
    renewStamp();
  }

  private boolean exists() throws SQLException {
    return backend.hasTable(casing.fold("HORNBRIDGE"), casing.fold("FORMAT"));
  }

  /**
   * Creates the tables. Each step is idempotent and the format's row comes last, so the next write
   * repairs a crash half-way.
   */
  private void createTables() throws SQLException {
    executeDdl(backend.syntax().createSchemaStatements("{HORNBRIDGE}").toArray(String[]::new));
    executeDdl(
        "CREATE TABLE IF NOT EXISTS {HORNBRIDGE}.{STORED_RULES} ({SCHEMA_NAME} %s, {NAME} %s, {DIALECT} %s, {TEXT} %s, PRIMARY KEY ({SCHEMA_NAME}, {NAME}))",
        "CREATE TABLE IF NOT EXISTS {HORNBRIDGE}.{STORED_VIEWS} ({SCHEMA_NAME} %s, {NAME} %s, {SET_NAME} %s, PRIMARY KEY ({SCHEMA_NAME}, {NAME}))",
        "CREATE TABLE IF NOT EXISTS {HORNBRIDGE}.{FORMAT} ({VERSION} INTEGER PRIMARY KEY, {STAMP} %s)",
        "GRANT SELECT ON {HORNBRIDGE}.{FORMAT}, {HORNBRIDGE}.{STORED_RULES}, {HORNBRIDGE}.{STORED_VIEWS} TO PUBLIC",
        "CREATE OR REPLACE VIEW {HORNBRIDGE}.{RULE_SETS} AS SELECT {SCHEMA_NAME}, {NAME}, {DIALECT}, {TEXT} FROM {HORNBRIDGE}.{STORED_RULES}",
        "GRANT SELECT ON {HORNBRIDGE}.{RULE_SETS} TO PUBLIC",
        // The version is 1. H2 can be set to refuse literals, so these statements have none.
        "INSERT INTO {HORNBRIDGE}.{FORMAT} SELECT CAST(TRUE AS INTEGER), CAST(CURRENT_TIMESTAMP AS VARCHAR) WHERE NOT EXISTS (SELECT * FROM {HORNBRIDGE}.{FORMAT})");
  }

  /** Whether an invariant has ever been stored. It is never out of date, and it is quick. */
  boolean hasInvariantTables() throws SQLException {
    return backend.hasTable(casing.fold("HORNBRIDGE"), casing.fold("STORED_INVARIANTS"));
  }

  /** Readers look for the last table, so it gets its name only when they may read it. */
  private void createInvariantTables() throws SQLException {
    executeDdl(
        "CREATE TABLE IF NOT EXISTS {HORNBRIDGE}.{COMMITS} ({TURN} BIGINT NOT NULL)",
        FILL_COMMITS,
        "GRANT SELECT, UPDATE ON {HORNBRIDGE}.{COMMITS} TO PUBLIC",
        "CREATE TABLE IF NOT EXISTS {HORNBRIDGE}.{NEW_INVARIANTS} ({SCHEMA_NAME} %s, {NAME} %s, {SET_NAME} %s)",
        "GRANT SELECT ON {HORNBRIDGE}.{NEW_INVARIANTS} TO PUBLIC",
        "ALTER TABLE {HORNBRIDGE}.{NEW_INVARIANTS} RENAME TO {STORED_INVARIANTS}");
  }

  private void executeDdl(String... templates) throws SQLException {
    String text = backend.syntax().typeName(Type.TEXT) + " NOT NULL";
    List<String> steps =
        Stream.of(templates).map(step -> expandTemplate(step).replace("%s", text)).toList();
    // Two connections of one process may both be the first.
    synchronized (RuleSetStore.class) {
      backend.executeDdl(steps);
    }
  }

  private List<StoredRuleSet> read() throws SQLException {
    Map<List<String>, List<String>> views = namesBySet("{STORED_VIEWS}");
    Map<List<String>, List<String>> invariants =
        hasInvariantTables() ? namesBySet("{STORED_INVARIANTS}") : Map.of();
    return query(
            "SELECT {SCHEMA_NAME}, {NAME}, {DIALECT}, {TEXT} FROM {HORNBRIDGE}.{STORED_RULES} ORDER BY {SCHEMA_NAME}, {NAME}")
        .stream()
        .map(
            row ->
                new StoredRuleSet(
                    row.get(0),
                    row.get(1),
                    row.get(2),
                    row.get(3),
                    views.getOrDefault(row.subList(0, 2), List.of()),
                    invariants.getOrDefault(row.subList(0, 2), List.of())))
        .toList();
  }

  private Map<List<String>, List<String>> namesBySet(String table) throws SQLException {
    return query(
            "SELECT {SCHEMA_NAME}, {SET_NAME}, {NAME} FROM {HORNBRIDGE}."
                + table
                + " ORDER BY {NAME}")
        .stream()
        .collect(
            Collectors.groupingBy(
                row -> row.subList(0, 2),
                Collectors.mapping(row -> row.get(2), Collectors.toList())));
  }

  private int renewStamp() throws SQLException {
    return update("UPDATE {HORNBRIDGE}.{FORMAT} SET {STAMP} = ?", UUID.randomUUID().toString());
  }

  private int update(String template, String... values) throws SQLException {
    try (PreparedStatement statement =
        backend.connection().prepareStatement(expandTemplate(template))) {
      for (int i = 0; i < values.length; i++) {
        statement.setString(i + 1, values[i]);
      }
      return statement.executeUpdate();
    }
  }

  private List<List<String>> query(String template) throws SQLException {
    return backend.queryAsText(expandTemplate(template));
  }

  private String expandTemplate(String template) {
    return expandedTemplates.computeIfAbsent(
        template,
        t ->
            Pattern.compile("\\{(\\w+)}")
                .matcher(t)
                .replaceAll(name -> backend.syntax().quote(casing.fold(name.group(1)))));
  }
}
