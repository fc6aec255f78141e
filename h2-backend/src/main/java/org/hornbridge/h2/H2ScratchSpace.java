package org.hornbridge.h2;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.h2.engine.SessionLocal;
import org.h2.jdbc.JdbcConnection;
import org.h2.jdbc.JdbcResultSet;
import org.hornbridge.backend.BackendException;
import org.hornbridge.backend.RowBatcher;
import org.hornbridge.backend.RowCursor;
import org.hornbridge.backend.ScratchSpace;
import org.hornbridge.backend.ScratchTable;
import org.hornbridge.backend.Snapshot;
import org.hornbridge.backend.SqlExpressionWriter;
import org.hornbridge.backend.TableRead;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.value.RowSink;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the database engine's scratch tables in a private H2 database. In the user's session,
 * dropping, truncating or indexing a table would commit, and a rollback would discard a result that
 * is being read. In the user's database, the tables would need privileges, and would leave its file
 * large.
 */
final class H2ScratchSpace implements ScratchSpace {
  private static final int BATCH_SIZE = 1000;
  private final H2Backend backend;
  private final boolean encrypted;
  private final StatementBudget budget;
  private final Set<List<?>> indexes = new HashSet<>();
  private final JavaFunctionBridge bridge = new JavaFunctionBridge();
  private final H2ExpressionWriter sqlWriter = new H2ExpressionWriter(bridge);
  private @Nullable ScratchDatabase database;

  H2ScratchSpace(H2Backend backend, boolean encrypted, StatementBudget budget) {
    this.backend = backend;
    this.encrypted = encrypted;
    this.budget = budget;
  }

  @Override
  public SqlExpressionWriter sqlWriter() {
    return sqlWriter;
  }

  @Override
  public void create(ScratchTable table) throws SQLException {
    update(
        "CREATE TABLE "
            + table.name()
            + table.allColumns().stream()
                .map(i -> ScratchTable.column(i) + " " + sqlWriter.typeName(table.types().get(i)))
                .collect(joining(", ", " (", ")")));
  }

  @Override
  public long[] copy(List<TableRead> reads, List<ScratchTable> targets) throws SQLException {
    List<RowBatcher> batchers = targets.stream().map(this::newBatcher).toList();
    try (Snapshot snapshot =
        backend.snapshot(reads.stream().map(TableRead::table).distinct().toList(), false, budget)) {
      snapshot.read(reads, batchers);
    }
    return batchers.stream().mapToLong(RowBatcher::finish).toArray();
  }

  @Override
  public long load(ScratchTable target, Consumer<RowSink> rows) throws SQLException {
    RowBatcher batcher = newBatcher(target);
    rows.accept(batcher);
    return batcher.finish();
  }

  @Override
  public long insert(ScratchTable target, String query) throws SQLException {
    // DIRECT inserts rows as they come, which is safe unless the query reads the same table.
    boolean direct = !query.contains("DISTINCT") && !query.contains(sqlWriter.quote(target.name()));
    return update("INSERT INTO " + target.name() + (direct ? " DIRECT " : " ") + query);
  }

  @Override
  public long upsert(ScratchTable target, ScratchTable source, List<Integer> keys)
      throws SQLException {
    List<String> columns = target.allColumns().stream().map(ScratchTable::column).toList();
    String keysMatch =
        keys.stream()
            .map(columns::get)
            .map(c -> " AND t." + c + " IS NOT DISTINCT FROM s." + c)
            .collect(joining());
    update(
        "MERGE INTO %s t USING %s s ON TRUE%s WHEN MATCHED THEN UPDATE SET %s WHEN NOT MATCHED THEN INSERT VALUES (%s)"
            .formatted(
                target.name(),
                source.name(),
                keysMatch,
                columns.stream().map(c -> c + " = s." + c).collect(joining(", ")),
                columns.stream().map(c -> "s." + c).collect(joining(", "))));
    try (Statement statement = connection().createStatement();
        ResultSet size = statement.executeQuery("SELECT COUNT(*) FROM " + target.name())) {
      size.next();
      return size.getLong(1);
    }
  }

  @Override
  public void requestIndex(ScratchTable table, List<Integer> columns, IndexUse use)
      throws SQLException {
    if (!indexes.add(List.of(table, columns))) {
      return;
    }
    update(
        "CREATE INDEX ON "
            + table.name()
            + columns.stream().map(ScratchTable::column).collect(joining(", ", " (", ")")));
  }

  @Override
  public void clear(ScratchTable table) throws SQLException {
    update("TRUNCATE TABLE " + table.name());
  }

  @Override
  public RowCursor query(String query, List<Type> types) throws SQLException {
    return open(query, types, true);
  }

  /** It does not stream, since that would stop the file from reusing its space. */
  @Override
  public RowCursor read(ScratchTable table) throws SQLException {
    return open("SELECT * FROM " + table.name(), table.types(), false);
  }

  private RowCursor open(String query, List<Type> types, boolean streams) throws SQLException {
    SessionLocal session = (SessionLocal) connection().getSession();
    Statement statement = connection().createStatement();
    statement.closeOnCompletion();
    if (streams) {
      requireNonNull(database).pinPages();
    }
    session.setLazyQueryExecution(streams);
    try {
      JdbcResultSet rows =
          (JdbcResultSet) runCancellable(statement, () -> statement.executeQuery(query));
      return new RowCursor() {
        @Override
        public boolean next() throws SQLException {
          return rows.next();
        }

        @Override
        public @Nullable Object get(int column) {
          return H2Types.fromH2(rows.getInternal(column + 1), types.get(column), session);
        }

        @Override
        public void close() throws SQLException {
          rows.close();
        }
      };
    } finally {
      session.setLazyQueryExecution(false);
    }
  }

  @Override
  public void close() {
    if (database != null) {
      database.close();
    }
  }

  private JdbcConnection connection() throws SQLException {
    if (database == null) {
      database = new ScratchDatabase(encrypted);
      update(JavaFunctionBridge.DEFINITIONS);
    }
    return database.connection();
  }

  private long update(String text) throws SQLException {
    try (Statement statement = connection().createStatement()) {
      statement.setEscapeProcessing(false);
      requireNonNull(database).checkSpace();
      return runCancellable(statement, () -> statement.executeLargeUpdate(text));
    }
  }

  private <T> T runCancellable(Statement statement, StatementBudget.SqlCallable<T> wait)
      throws SQLException {
    return BackendException.unwrap(
        () ->
            budget.runCancellable(
                statement, () -> bridge.runWithCallbacks(connection().getSession(), wait)));
  }

  private RowBatcher newBatcher(ScratchTable target) {
    return new RowBatcher(
        target.types().size(),
        BATCH_SIZE,
        rows -> {
          budget.check();
          try (PreparedStatement insert =
              connection()
                  .prepareStatement(
                      "INSERT INTO "
                          + target.name()
                          + " VALUES (?"
                          + ", ?".repeat(target.types().size() - 1)
                          + ")")) {
            for (List<@Nullable Object> row : rows) {
              for (int column = 0; column < row.size(); column++) {
                sqlWriter.bind(insert, column + 1, row.get(column), Type.ANY);
              }
              insert.addBatch();
            }
            insert.executeBatch();
          }
        });
  }
}
