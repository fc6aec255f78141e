package org.hornbridge.cli.load;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.math.BigDecimal;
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
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.hornbridge.backend.BackendException;
import org.hornbridge.backend.BackendSql;
import org.hornbridge.catalog.Name;
import org.hornbridge.catalog.StoredColumn;
import org.hornbridge.catalog.StoredTable;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Fault;
import org.hornbridge.jdbc.HornbridgeConnection;
import org.hornbridge.session.Session;
import org.hornbridge.value.Conversions;
import org.hornbridge.value.Type;

/** Loads files into tables: all of them, or none. */
public final class TableLoader {
  private static final int BATCH = 2000;
  private final Connection connection;
  private final Session session;
  private final BackendSql sql;
  private final LoadSettings settings;
  private final Consumer<String> notes;
  private final List<String> created = new ArrayList<>();

  public TableLoader(Connection connection, LoadSettings settings, Consumer<String> notes) {
    this.connection = connection;
    this.session = ((HornbridgeConnection) connection).session();
    this.sql = session.backend().sql();
    this.settings = settings;
    this.notes = notes;
  }

  /** Loads each file into the table that is its key. */
  public void load(List<Map.Entry<String, Path>> files) throws IOException, SQLException {
    List<FileSurvey> surveys = new ArrayList<>();
    for (Map.Entry<String, Path> file : files) {
      surveys.add(FileSurvey.of(file.getValue(), settings, notes));
    }
    boolean autoCommit = connection.getAutoCommit();
    boolean done = false;
    try {
      List<StoredTable> tables = new ArrayList<>();
      for (int i = 0; i < files.size(); i++) {
        tables.add(findOrCreate(files.get(i).getKey(), surveys.get(i)));
      }
      boolean atomic = connection.getMetaData().supportsTransactions();
      if (!atomic && created.size() < new HashSet<>(tables).size()) {
        throw new IOException(
            "this database has no transactions, so a file can only be loaded into a new table");
      }
      connection.setAutoCommit(!atomic);
      for (StoredTable table : new LinkedHashSet<>(tables)) {
        makeRoom(table);
      }
      for (int i = 0; i < files.size(); i++) {
        insert(surveys.get(i), tables.get(i));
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

  private void undo() throws SQLException {
    if (!connection.getAutoCommit()) {
      connection.rollback();
    }
    connection.setAutoCommit(true);
    for (String table : created) {
      execute("DROP TABLE " + table);
    }
  }

  private StoredTable findOrCreate(String written, FileSurvey survey) throws SQLException {
    int dot = written.indexOf('.');
    Name schema = dot < 0 ? null : Name.of(written.substring(0, dot));
    Name name = Name.of(written.substring(dot + 1));
    if (session.schema().find(schema, name) == null) {
      String table = (schema == null ? "" : quoted(schema.text()) + ".") + quoted(name.text());
      execute(
          "CREATE TABLE "
              + table
              + survey.fields().stream()
                  .map(field -> quoted(field.name()) + " " + sql.columnType(field.type()))
                  .collect(joining(", ", " (", ")")));
      created.add(table);
    }
    return requireNonNull(session.schema().find(schema, name));
  }

  private void makeRoom(StoredTable table) throws SQLException, IOException {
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

  private void insert(FileSurvey survey, StoredTable table) throws SQLException, IOException {
    List<StoredColumn> columns = new ArrayList<>();
    for (FileSurvey.Field field : survey.fields()) {
      boolean byPosition =
          Boolean.FALSE.equals(settings.header()) && field.index() < table.columns().size();
      columns.add(
          byPosition
              ? table.columns().get(field.index())
              : table.columns().stream()
                  .filter(column -> DataFile.tidy(column.name()).equals(field.name()))
                  .findFirst()
                  .orElseThrow(
                      () ->
                          new IOException(
                              survey.path()
                                  + ": the table "
                                  + table.name()
                                  + " has no column "
                                  + field.name())));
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
      survey
          .file()
          .read(
              (line, cells) -> {
                for (int i = 0; i < columns.size(); i++) {
                  FileSurvey.Field field = survey.fields().get(i);
                  DataFile.Cell cell =
                      field.index() < cells.size() ? cells.get(field.index()) : null;
                  sql.bind(
                      insert,
                      i + 1,
                      cell == null
                          ? null
                          : value(cell, field, columns.get(i), survey.path() + ", line " + line),
                      requireNonNullElse(columns.get(i).type(), Type.TEXT));
                }
                insert.addBatch();
                if (count.incrementAndGet() % BATCH == 0) {
                  insert.executeBatch();
                }
              });
      insert.executeBatch();
    } catch (BatchUpdateException e) {
      throw new IOException(survey.path() + ": " + e.getMessage(), e);
    }
  }

  private static Object value(
      DataFile.Cell cell, FileSurvey.Field field, StoredColumn column, String place)
      throws IOException {
    Type type = requireNonNullElse(column.type(), Type.TEXT);
    Object value =
        field.reading() == null || type.kind().isText()
            ? cell.text()
            : requireNonNull(field.reading().read(DataFile.strip(cell.text())));
    try {
      Object converted = requireNonNull(Conversions.convert(value, type));
      if (value instanceof BigDecimal exact
          && !type.kind().isFloating()
          && converted instanceof Number
          && exact.compareTo(new BigDecimal(converted.toString())) != 0) {
        throw new DatalogException(
            Fault.BAD_CONVERSION, exact + " would be rounded in a column of type " + type);
      }
      return converted;
    } catch (DatalogException e) {
      throw new IOException(place + ", column " + field.name() + ": " + e.getMessage(), e);
    }
  }

  private String quoted(String name) {
    return sql.quote(session.naming().fold(name));
  }

  private void execute(String text) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.execute(text);
    }
  }
}
