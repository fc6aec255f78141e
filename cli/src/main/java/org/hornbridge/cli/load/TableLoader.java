package org.hornbridge.cli.load;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.BatchUpdateException;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.hornbridge.backend.BackendException;
import org.hornbridge.backend.BackendSqlWriter;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.catalog.StoredColumn;
import org.hornbridge.catalog.StoredTable;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.jdbc.HornbridgeConnection;
import org.hornbridge.session.Session;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/** Loads files into tables: all of them, or none. */
public final class TableLoader {
  private static final int BATCH_SIZE = 2000;
  private final Connection connection;
  private final Session session;
  private final BackendSqlWriter sql;
  private final LoadSettings settings;
  private final Consumer<String> warnings;
  private final List<String> created = new ArrayList<>();

  public TableLoader(Connection connection, LoadSettings settings, Consumer<String> warnings) {
    this.connection = connection;
    this.session = ((HornbridgeConnection) connection).session();
    this.sql = session.backend().syntax();
    this.settings = settings;
    this.warnings = warnings;
  }

  /** Loads each file into the table that is its key. */
  public void load(List<Map.Entry<String, Path>> files) throws IOException, SQLException {
    boolean autoCommit = connection.getAutoCommit();
    boolean done = false;
    try {
      List<FileProfile> profiles = profileFiles(files);
      List<StoredTable> tables = new ArrayList<>();
      for (int i = 0; i < files.size(); i++) {
        tables.add(findOrCreate(files.get(i).getKey(), profiles.get(i)));
      }
      boolean atomic = connection.getMetaData().supportsTransactions();
      if (!atomic && created.size() < new HashSet<>(tables).size()) {
        throw new IOException(
            "this database has no transactions, so a file can only be loaded into a new table");
      }
      connection.setAutoCommit(!atomic);
      for (StoredTable table : new LinkedHashSet<>(tables)) {
        handleExistingRows(table);
      }
      for (int i = 0; i < files.size(); i++) {
        insert(profiles.get(i), tables.get(i));
      }
      if (atomic) {
        connection.commit();
      }
      done = true;
    } catch (DatalogException | BackendException e) {
      throw new IOException(e.getMessage(), e);
    } finally {
      if (!done) {
        undo();
      }
      connection.setAutoCommit(autoCommit);
    }
  }

  private List<FileProfile> profileFiles(List<Map.Entry<String, Path>> files)
      throws IOException, SQLException {
    List<FileProfile> profiles = new ArrayList<>();
    Set<String> names = new HashSet<>();
    for (Map.Entry<String, Path> file : files) {
      StoredTable table = find(file.getKey());
      FileProfile profile =
          FileProfile.of(
              DataFiles.open(
                  file.getValue(), settings.sheets().get(file.getKey()), settings, warnings),
              settings,
              (index, name) -> {
                StoredColumn column = table == null ? null : column(table, index, name);
                return column == null ? null : type(column);
              });
      profile.columns().forEach(fileColumn -> names.add(fileColumn.name()));
      profiles.add(profile);
    }
    settings
        .intents()
        .forEach(
            (name, intent) -> {
              if (!names.contains(DataFile.normalizeName(name))) {
                String flag = "--" + intent.name().toLowerCase(Locale.ROOT);
                warnings.accept(LoadMessages.flag(flag, name) + " names no column of the files.");
              }
            });
    return profiles;
  }

  private void undo() throws SQLException {
    if (!connection.getAutoCommit()) {
      connection.rollback();
    }
    connection.setAutoCommit(true);
    for (String table : created) {
      execute("DROP TABLE " + table);
    }
  }

  private @Nullable StoredTable find(String written) throws SQLException {
    int dot = written.indexOf('.');
    return session
        .catalog()
        .find(
            dot < 0 ? null : Identifier.of(written.substring(0, dot)),
            Identifier.of(written.substring(dot + 1)));
  }

  private StoredTable findOrCreate(String written, FileProfile profile) throws SQLException {
    if (find(written) == null) {
      String table = Stream.of(written.split("\\.", 2)).map(this::quoted).collect(joining("."));
      execute(
          "CREATE TABLE "
              + table
              + profile.columns().stream()
                  .map(
                      fileColumn ->
                          quoted(fileColumn.name()) + " " + sql.columnType(fileColumn.type()))
                  .collect(joining(", ", " (", ")")));
      created.add(table);
    }
    return requireNonNull(find(written));
  }

  private void handleExistingRows(StoredTable table) throws SQLException, IOException {
    if (settings.existing() == LoadSettings.Existing.REPLACE
        && connection.getMetaData().supportsTransactions()) {
      execute("DELETE FROM " + table.sql());
    }
    try (Statement statement = connection.createStatement();
        ResultSet any = statement.executeQuery("SELECT 1 FROM " + table.sql() + " LIMIT 1")) {
      if (any.next() && settings.existing() == LoadSettings.Existing.REFUSE) {
        throw new IOException(
            "the table "
                + table.name()
                + " has rows already. Say --existing append or --existing replace.");
      }
    }
  }

  /** The table's column for a column of a file, or null. */
  private @Nullable StoredColumn column(StoredTable table, int index, String name) {
    if (Boolean.FALSE.equals(settings.layout().header()) && index < table.columns().size()) {
      return table.columns().get(index);
    }
    return table.columns().stream()
        .filter(column -> DataFile.normalizeName(column.name()).equals(name))
        .findFirst()
        .orElse(null);
  }

  private static Type type(StoredColumn column) {
    return requireNonNullElse(column.type(), Type.TEXT);
  }

  private void insert(FileProfile profile, StoredTable table) throws SQLException, IOException {
    List<StoredColumn> columns = new ArrayList<>();
    List<ColumnConverter> writers = new ArrayList<>();
    for (FileColumn fileColumn : profile.columns()) {
      StoredColumn column = column(table, fileColumn.index(), fileColumn.name());
      if (column == null) {
        throw profile
            .messages()
            .error("the table %s has no column %s", table.name(), fileColumn.name());
      }
      columns.add(column);
      writers.add(new ColumnConverter(fileColumn, type(column), sql, profile.messages()));
    }
    String text =
        "INSERT INTO "
            + table.sql()
            + columns.stream()
                .map(column -> sql.quote(column.name()))
                .collect(joining(", ", " (", ")"))
            + " VALUES (?"
            + ", ?".repeat(columns.size() - 1)
            + ")";
    try (PreparedStatement insert = connection.prepareStatement(text)) {
      AtomicLong count = new AtomicLong();
      profile
          .rows()
          .read(
              row -> {
                for (int i = 0; i < writers.size(); i++) {
                  sql.bind(insert, i + 1, writers.get(i).value(row), writers.get(i).type());
                }
                insert.addBatch();
                if (count.incrementAndGet() % BATCH_SIZE == 0) {
                  insert.executeBatch();
                }
              });
      insert.executeBatch();
    } catch (BatchUpdateException e) {
      throw profile.messages().error("%s", e.getMessage());
    }
  }

  private String quoted(String name) {
    return sql.quote(session.casing().fold(name));
  }

  private void execute(String text) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.execute(text);
    }
  }
}
