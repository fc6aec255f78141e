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
import org.hornbridge.function.LogicalOperator;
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
  private static final int FEW = 2000;

  private final PostgresSession link;
  private final StatementBudget budget;
  private final PostgresExpressionWriter sql;
  private final Map<ScratchTable, Counts> tables = new HashMap<>();
  private final List<ScratchResultCursor> results = new ArrayList<>();
  private PostgresSession.@Nullable Pin pin;

  private static final class Counts {
    private long rows;
    private long analysed;
    private long dead;
  }

  PostgresScratchSpace(PostgresSession session, StatementBudget budget) {
    this.link = session;
    this.budget = budget;
    this.sql = new PostgresExpressionWriter(session);
  }

  @Override
  public SqlExpressionWriter sql() {
    return sql;
  }

  @Override
  public void create(ScratchTable table) throws SQLException {
    if (pin == null) {
      pin = link.pin();
    }
    update(
        "CREATE TEMPORARY TABLE "
            + table.name()
            + table.allColumns().stream()
                .map(
                    i ->
                        ScratchTable.column(i)
                            + " "
                            + sql.typeName(table.types().get(i))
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
                                : String.join(", ", PostgresSnapshot.columns(reads.get(i), sql)),
                            PostgresSnapshot.from(reads.get(i))))
            .collect(joining(", "));
    String counts =
        IntStream.range(0, reads.size())
            .mapToObj(i -> "SELECT " + i + ", count(*) FROM " + PostgresSession.PREFIX + "_" + i)
            .collect(joining(" UNION ALL "));
    link.protect(
        () -> {
          try (PreparedStatement statement =
                  link.prepare(
                      "WITH " + inserts + " " + counts,
                      reads.stream().flatMap(read -> read.parameters().stream()).toList());
              ResultSet rows = budget.waitFor(statement, statement::executeQuery)) {
            while (rows.next()) {
              sizes[rows.getInt(1)] = rows.getLong(2);
            }
            return true;
          }
        });
    for (int i = 0; i < sizes.length; i++) {
      grew(targets.get(i), sizes[i]);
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
                        + sql.typeName(target.types().get(i))
                        + ")")
            .toList();
    RowBatcher batcher =
        new RowBatcher(
            casts.size(),
            RowUploader.BATCH,
            batch -> insert(target, RowUploader.query(casts, batch, sql)));
    rows.accept(batcher);
    return batcher.finish();
  }

  @Override
  public long insert(ScratchTable target, String query) throws SQLException {
    return grew(target, update("INSERT INTO " + target.name() + " " + query));
  }

  @Override
  public long replace(ScratchTable target, ScratchTable source, List<Integer> keys)
      throws SQLException {
    String same =
        keys.stream()
            .map(
                i ->
                    " AND "
                        + sql.compare(
                            LogicalOperator.SAME,
                            "t." + ScratchTable.column(i),
                            "s." + ScratchTable.column(i),
                            target.types().get(i)))
            .collect(joining());
    counts(target).rows -=
        update(
            "DELETE FROM " + target.name() + " t USING " + source.name() + " s WHERE TRUE" + same);
    append(target, source);
    return counts(target).rows;
  }

  /** A B-tree refuses long keys, so a key of variable length gets a hash index. */
  @Override
  public void index(ScratchTable table, List<Integer> columns, Use use) throws SQLException {
    if (use == Use.GROUP) {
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
                        use == Use.SAME
                            ? "("
                                + sql.withoutNull(ScratchTable.column(i), table.types().get(i))
                                + ")"
                            : ScratchTable.column(i))
                .collect(joining(", ", "(", ")")));
    counts(table).analysed = 0;
    grew(table, 0);
  }

  @Override
  public void clear(ScratchTable table) throws SQLException {
    Counts counts = counts(table);
    counts.dead += counts.rows;
    counts.rows = 0;
    update((counts.dead < FEW ? "DELETE FROM " : "TRUNCATE ") + table.name());
    if (counts.dead >= FEW) {
      counts.dead = 0;
      counts.analysed = 0;
    }
  }

  @Override
  public RowCursor query(String query, List<Type> types) throws SQLException {
    ScratchResultCursor result =
        new ScratchResultCursor(
            link.protect(() -> new ServerCursor(link, query, List.of(), !link.isPooled(), budget)),
            types);
    results.add(result);
    return result;
  }

  @Override
  public void finish() throws SQLException {
    if (link.isPooled()) {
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
    if (!tables.isEmpty() && !link.connection().isClosed() && !link.hasFailed()) {
      link.execute(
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

  private long grew(ScratchTable table, long added) throws SQLException {
    Counts counts = counts(table);
    counts.rows += added;
    if (counts.rows >= FEW && counts.rows > 4 * counts.analysed) {
      update("ANALYZE " + table.name());
      counts.analysed = counts.rows;
    }
    return added;
  }

  private Counts counts(ScratchTable table) {
    return requireNonNull(tables.get(table));
  }

  private long update(String text) throws SQLException {
    return link.protect(() -> link.update(text, List.of(), budget));
  }
}
