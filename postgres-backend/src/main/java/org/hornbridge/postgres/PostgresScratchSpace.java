package org.hornbridge.postgres;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.hornbridge.backend.RowBatcher;
import org.hornbridge.backend.RowCursor;
import org.hornbridge.backend.ScratchSpace;
import org.hornbridge.backend.ScratchTable;
import org.hornbridge.backend.SqlExpressionWriter;
import org.hornbridge.backend.TableRead;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.value.RowSink;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the database engine's scratch tables as temporary tables of the user's session, so that
 * they see its writes and end with it. Only the result leaves the server. Behind a connection
 * pooler all the work is one transaction, and the results are copied out before it ends.
 */
final class PostgresScratchSpace implements ScratchSpace {
  /**
   * Autovacuum neither analyses nor vacuums a temporary table. Below this many rows, neither is
   * worth its cost.
   */
  private static final int MIN_ROWS_FOR_MAINTENANCE = 2000;

  private final PostgresSession session;
  private final StatementBudget budget;
  private final PostgresExpressionWriter sqlWriter;
  private final Map<ScratchTable, Counts> tables = new HashMap<>();
  private final List<ScratchResultCursor> results = new ArrayList<>();
  private PostgresSession.@Nullable Pin pin;

  private static final class Counts {
    private long rows;
    private long analysed;
    private long dead;
  }

  PostgresScratchSpace(PostgresSession session, StatementBudget budget) {
    this.session = session;
    this.budget = budget;
    this.sqlWriter = new PostgresExpressionWriter(session);
  }

  @Override
  public SqlExpressionWriter sqlWriter() {
    return sqlWriter;
  }

  @Override
  public void create(ScratchTable table) throws SQLException {
    if (pin == null) {
      pin = session.pin();
    }
    update(
        "CREATE TEMPORARY TABLE "
            + table.name()
            + table.allColumns().stream()
                .map(
                    i ->
                        ScratchTable.column(i)
                            + " "
                            + sqlWriter.typeName(table.types().get(i))
                            + PostgresSyntax.collation(table.types().get(i)))
                .collect(joining(", ", " (", ")")));
    tables.put(table, new Counts());
  }

  /** Copies all the tables in one statement, so that they come from one snapshot. */
  @Override
  public long[] copy(List<TableRead> reads, List<ScratchTable> targets) throws SQLException {
    long[] sizes = new long[reads.size()];
    if (reads.isEmpty()) {
      return sizes;
    }
    String inserts =
        IntStream.range(0, reads.size())
            .mapToObj(
                i ->
                    "%s_%s AS (INSERT INTO %s SELECT %s%s RETURNING 1)"
                        .formatted(
                            PostgresSession.PREFIX,
                            i,
                            targets.get(i).name(),
                            reads.get(i).types().isEmpty()
                                ? "TRUE"
                                : String.join(
                                    ", ", PostgresSnapshot.selectList(reads.get(i), sqlWriter)),
                            PostgresSnapshot.fromClause(reads.get(i))))
            .collect(joining(", "));
    String counts =
        IntStream.range(0, reads.size())
            .mapToObj(i -> "SELECT " + i + ", count(*) FROM " + PostgresSession.PREFIX + "_" + i)
            .collect(joining(" UNION ALL "));
    session.withSavepoint(
        () -> {
          try (PreparedStatement statement =
                  session.prepare(
                      "WITH " + inserts + " " + counts,
                      reads.stream().flatMap(read -> read.parameters().stream()).toList());
              ResultSet rows = budget.runCancellable(statement, statement::executeQuery)) {
            while (rows.next()) {
              sizes[rows.getInt(1)] = rows.getLong(2);
            }
            return true;
          }
        });
    for (int i = 0; i < sizes.length; i++) {
      recordInsert(targets.get(i), sizes[i]);
    }
    return sizes;
  }

  @Override
  public long load(ScratchTable target, Consumer<RowSink> rows) {
    List<String> casts =
        target.allColumns().stream()
            .map(
                i ->
                    "CAST("
                        + ScratchTable.column(i)
                        + " AS "
                        + sqlWriter.typeName(target.types().get(i))
                        + ")")
            .toList();
    RowBatcher batcher =
        new RowBatcher(
            casts.size(),
            RowUploader.BATCH_SIZE,
            batch -> insert(target, RowUploader.query(casts, batch, sqlWriter)));
    rows.accept(batcher);
    return batcher.finish();
  }

  @Override
  public long insert(ScratchTable target, String query) throws SQLException {
    return recordInsert(target, update("INSERT INTO " + target.name() + " " + query));
  }

  @Override
  public long upsert(ScratchTable target, ScratchTable source, List<Integer> keys)
      throws SQLException {
    String keysMatch =
        keys.stream()
            .map(
                i ->
                    " AND "
                        + sqlWriter.compare(
                            ConditionOperator.SAME,
                            "t." + ScratchTable.column(i),
                            "s." + ScratchTable.column(i),
                            target.types().get(i)))
            .collect(joining());
    counts(target).rows -=
        update(
            "DELETE FROM "
                + target.name()
                + " t USING "
                + source.name()
                + " s WHERE TRUE"
                + keysMatch);
    append(target, source);
    return counts(target).rows;
  }

  /** A B-tree refuses long keys, so a key of variable length gets a hash index. */
  @Override
  public void requestIndex(ScratchTable table, List<Integer> columns, IndexUse use)
      throws SQLException {
    if (use == IndexUse.GROUP) {
      return;
    }
    boolean fixed =
        columns.stream()
            .map(i -> table.types().get(i).kind())
            .allMatch(
                kind ->
                    !kind.isText()
                        && kind != TypeKind.BINARY
                        && kind != TypeKind.LIST
                        && kind != TypeKind.DECIMAL);
    update(
        "CREATE INDEX ON "
            + table.name()
            + (fixed ? " " : " USING hash ")
            + columns.stream()
                .limit(fixed ? 32 : 1)
                .map(
                    i ->
                        use == IndexUse.NULL_SAFE_EQUAL
                            ? "("
                                + sqlWriter.replaceNull(
                                    ScratchTable.column(i), table.types().get(i))
                                + ")"
                            : ScratchTable.column(i))
                .collect(joining(", ", "(", ")")));
    counts(table).analysed = 0;
    recordInsert(table, 0);
  }

  @Override
  public void clear(ScratchTable table) throws SQLException {
    Counts counts = counts(table);
    counts.dead += counts.rows;
    counts.rows = 0;
    update((counts.dead < MIN_ROWS_FOR_MAINTENANCE ? "DELETE FROM " : "TRUNCATE ") + table.name());
    if (counts.dead >= MIN_ROWS_FOR_MAINTENANCE) {
      counts.dead = 0;
      counts.analysed = 0;
    }
  }

  @Override
  public RowCursor query(String query, List<Type> types) throws SQLException {
    ScratchResultCursor result =
        new ScratchResultCursor(
            session.withSavepoint(
                () -> new ServerCursor(session, query, List.of(), !session.isPooled(), budget)),
            types);
    results.add(result);
    return result;
  }

  @Override
  public void finish() throws SQLException {
    if (session.isPooled()) {
      for (ScratchResultCursor result : results) {
        result.spool();
      }
      dropTables();
    }
    unpin();
  }

  @Override
  public void close() throws SQLException {
    try {
      for (ScratchResultCursor result : results) {
        result.close();
      }
      dropTables();
    } finally {
      unpin();
    }
  }

  private void dropTables() throws SQLException {
    if (!tables.isEmpty() && !session.connection().isClosed() && !session.isTransactionAborted()) {
      session.execute(
          "DROP TABLE IF EXISTS "
              + tables.keySet().stream().map(ScratchTable::name).collect(joining(", ")));
    }
    tables.clear();
  }

  private void unpin() throws SQLException {
    PostgresSession.Pin held = pin;
    pin = null;
    if (held != null) {
      held.close();
    }
  }

  private long recordInsert(ScratchTable table, long added) throws SQLException {
    Counts counts = counts(table);
    counts.rows += added;
    if (counts.rows >= MIN_ROWS_FOR_MAINTENANCE && counts.rows > 4 * counts.analysed) {
      update("ANALYZE " + table.name());
      counts.analysed = counts.rows;
    }
    return added;
  }

  private Counts counts(ScratchTable table) {
    return requireNonNull(tables.get(table));
  }

  private long update(String text) throws SQLException {
    return session.withSavepoint(() -> session.update(text, List.of(), budget));
  }
}
