package org.hornbridge.spark;

import static java.util.stream.Collectors.joining;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.hornbridge.algebra.Column;
import org.hornbridge.backend.Backend;
import org.hornbridge.backend.BackendSqlWriter;
import org.hornbridge.backend.RowCursor;
import org.hornbridge.backend.ScratchSpace;
import org.hornbridge.backend.Snapshot;
import org.hornbridge.backend.TableRead;
import org.hornbridge.backend.TransactionMonitor;
import org.hornbridge.backend.TransientTable;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.catalog.Catalog;
import org.hornbridge.catalog.StoredTable;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.value.RowSink;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/**
 * The backend for one Spark session. Spark has no transactions, so rules can only read, and the
 * tables are not read in a common snapshot.
 */
final class SparkBackend implements Backend {
  private static final int MAX_INLINE_ROWS = 100_000;

  private final SparkClient spark;
  private final SparkSyntax syntax = new SparkSyntax("");
  private final Connection connection;

  SparkBackend(SparkClient spark) {
    this.spark = spark;
    this.connection =
        PartialProxy.of(
            Connection.class, new SparkConnection(spark, new SparkCatalog(spark, syntax)));
  }

  @Override
  public Connection connection() {
    return connection;
  }

  @Override
  public @Nullable TransactionMonitor monitor() {
    return null;
  }

  // The session is never reused by another connection, so its state does not matter.
  @Override
  public void notePlainSql(String text) {}

  @Override
  public void noteSessionChange() {}

  @Override
  public Catalog catalog() {
    return new SparkCatalog(spark, syntax);
  }

  @Override
  public Object catalogVersion() {
    return new Object();
  }

  @Override
  public BackendSqlWriter syntax() {
    return syntax;
  }

  @Override
  public Snapshot snapshot(List<StoredTable> tables, boolean repeatable, StatementBudget budget) {
    return new Snapshot() {
      @Override
      public boolean isRepeatable() {
        return false;
      }

      @Override
      public void read(List<TableRead> reads, List<? extends RowSink> sinks) throws SQLException {
        for (int i = 0; i < reads.size(); i++) {
          TableRead read = reads.get(i);
          try (RowCursor rows =
              spark.stream(spark.sql(read.sql(), read.parameters()), read.types(), budget)) {
            while (rows.next()) {
              sinks.get(i).add(rows.row(read.types().size()));
            }
          }
        }
      }

      @Override
      public @Nullable Object version(StoredTable table) {
        return null;
      }

      @Override
      public @Nullable TableLayout layout(StoredTable table) {
        return null;
      }

      @Override
      public void close() {}
    };
  }

  @Override
  public @Nullable Object cacheKey() {
    return null;
  }

  @Override
  public ScratchSpace newScratchSpace(StatementBudget budget) {
    return new SparkScratchSpace(spark, budget);
  }

  @Override
  public TransientTable createTransientTable(TransientTable.Request request, StatementBudget budget)
      throws SQLException {
    List<Column> columns = request.columns();
    List<String> rows = new ArrayList<>();
    try (RowCursor cursor = request.rows()) {
      while (cursor.next()) {
        List<@Nullable Object> row = cursor.row(columns.size());
        if (!syntax.canRepresent(row) || rows.size() == MAX_INLINE_ROWS) {
          throw new DatalogException(
              ErrorKind.UNSUPPORTED,
              "on Spark, SQL can read at most "
                  + MAX_INLINE_ROWS
                  + " rows of a program, with values that Spark can hold",
              "Ask in Datalog, and put the SQL into sql(...).");
        }
        rows.add(valuesRow(columns, row));
      }
    }
    // The rows are written inline, because the statement's result is read after this table is
    // closed.
    String table =
        "(SELECT * FROM (VALUES "
            + (rows.isEmpty()
                ? valuesRow(columns, Collections.nCopies(columns.size(), null))
                : String.join(", ", rows))
            + ") v "
            + columns.stream()
                .map(column -> syntax.quote(column.name()))
                .collect(joining(", ", "(", ")"))
            + (rows.isEmpty() ? " WHERE FALSE)" : ")");
    return new TransientTable() {
      @Override
      public String sql() {
        return table;
      }

      @Override
      public void close() {}
    };
  }

  private String valuesRow(List<Column> columns, List<@Nullable Object> row) {
    return IntStream.range(0, row.size())
        .mapToObj(
            i ->
                "CAST("
                    + syntax.literal(
                        row.get(i),
                        syntax.typeName(columns.get(i).type()) == null
                            ? Type.TEXT
                            : columns.get(i).type())
                    + " AS "
                    + syntax.columnType(columns.get(i).type())
                    + ")")
        .collect(joining(", ", "(", ")"));
  }

  @Override
  public void executeDdl(List<String> statements) throws SQLException {
    throw SparkConnection.noTransactions();
  }

  /** It is asked only about the tables of stored rules, which Spark cannot have. */
  @Override
  public boolean hasTable(String schema, String table) {
    return false;
  }

  /** Any SQL can read any file that Spark can. */
  @Override
  public boolean isAdmin() {
    return true;
  }

  @Override
  public boolean isDistributed() {
    return true;
  }

  @Override
  public boolean storesRowsInHeap() {
    return false;
  }

  @Override
  public void close() {
    spark.close();
  }
}
