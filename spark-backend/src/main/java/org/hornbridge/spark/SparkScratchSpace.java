package org.hornbridge.spark;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import com.google.common.collect.Lists;
import com.google.common.collect.Sets;
import com.google.common.primitives.Longs;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.hornbridge.backend.RowBatcher;
import org.hornbridge.backend.RowCursor;
import org.hornbridge.backend.ScratchSpace;
import org.hornbridge.backend.ScratchTable;
import org.hornbridge.backend.TableRead;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.value.RowSink;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the database engine's scratch tables as views over parts, each a Parquet table in the
 * warehouse that is written once. So no round's plan includes that of an earlier round, losing an
 * executor loses no rows, and appending a table copies nothing. A part is dropped when no scratch
 * table uses it.
 */
final class SparkScratchSpace implements ScratchSpace {
  private static final String SCHEMA = "hornbridge_scratch";

  /** A view over more parts takes longer to plan than they take to merge. */
  private static final int MAX_PARTS = 12;

  private static final int BATCH_SIZE = 5000;

  /** A part this old was left by a process that died. */
  private static final Duration ABANDONED_AGE = Duration.ofDays(7);

  private final SparkClient spark;
  private final StatementBudget budget;
  private final String prefix =
      "hornbridge_"
          + System.currentTimeMillis()
          + "_"
          + Long.toHexString(ThreadLocalRandom.current().nextLong())
          + "_";
  private final SparkSyntax sqlWriter = new SparkSyntax(prefix);
  private final Map<ScratchTable, List<Part>> tables = new LinkedHashMap<>();

  /** The parts that each view reads at the moment. */
  private final Map<ScratchTable, List<Part>> views = new HashMap<>();

  private final Set<String> writtenParts = new HashSet<>();
  private int partCounter;

  private record Part(String name, long rows) {}

  SparkScratchSpace(SparkClient spark, StatementBudget budget) {
    this.spark = spark;
    this.budget = budget;
  }

  @Override
  public SparkSyntax sqlWriter() {
    return sqlWriter;
  }

  @Override
  public void create(ScratchTable table) throws SQLException {
    if (tables.isEmpty()) {
      prepare();
    }
    tables.put(table, new ArrayList<>());
  }

  private void prepare() throws SQLException {
    if (!spark.collect("SET spark.sql.ansi.enabled").get(0).getString(1).equalsIgnoreCase("true")) {
      throw new DatalogException(
          ErrorKind.UNSUPPORTED,
          "rules need spark.sql.ansi.enabled, or else an overflow would go unnoticed");
    }
    spark.collect("CREATE SCHEMA IF NOT EXISTS " + SCHEMA);
    for (Row table : spark.collect("SHOW TABLES IN " + SCHEMA)) {
      Long since = Longs.tryParse(table.getString(1).replaceFirst("hornbridge_(\\d+)_.*", "$1"));
      if (since != null && since < System.currentTimeMillis() - ABANDONED_AGE.toMillis()) {
        spark.collect("DROP TABLE IF EXISTS " + SCHEMA + "." + sqlWriter.quote(table.getString(1)));
      }
    }
  }

  @Override
  public long[] copy(List<TableRead> reads, List<ScratchTable> targets) throws SQLException {
    long[] sizes = new long[reads.size()];
    for (int i = 0; i < sizes.length; i++) {
      ScratchTable target = targets.get(i);
      String exact =
          target.allColumns().stream()
              .map(
                  column ->
                      sqlWriter.castColumn(ScratchTable.column(column), target.types().get(column)))
              .collect(joining(", "));
      sizes[i] =
          add(
              target,
              "SELECT " + exact + " FROM (" + reads.get(i).sql() + ") r " + columnList(target),
              reads.get(i).parameters());
    }
    return sizes;
  }

  @Override
  public long load(ScratchTable target, Consumer<RowSink> rows) {
    RowBatcher batcher =
        new RowBatcher(
            target.types().size(),
            BATCH_SIZE,
            batch -> {
              if (!sqlWriter.canRepresent(batch)) {
                throw new DatalogException(
                    ErrorKind.BAD_VALUE, "a value has more digits than Spark can hold");
              }
              insert(
                  target,
                  batch.stream()
                      .map(
                          row ->
                              target.allColumns().stream()
                                  .map(i -> sqlWriter.literal(row.get(i), target.types().get(i)))
                                  .collect(joining(", ", "(", ")")))
                      .collect(joining(", ", "VALUES ", "")));
            });
    rows.accept(batcher);
    return batcher.finish();
  }

  @Override
  public long insert(ScratchTable target, String query) throws SQLException {
    return add(target, query, List.of());
  }

  @Override
  public void append(ScratchTable target, ScratchTable source) throws SQLException {
    partsOf(target).addAll(partsOf(source));
    mergeIfMany(target);
  }

  @Override
  public long upsert(ScratchTable target, ScratchTable source, List<Integer> keys)
      throws SQLException {
    if (!partsOf(target).isEmpty()) {
      String keysMatch =
          keys.stream()
              .map(ScratchTable::column)
              .map(key -> " AND t." + key + " <=> s." + key)
              .collect(joining());
      rewrite(
          target,
          "SELECT * FROM "
              + target.name()
              + " t LEFT ANTI JOIN "
              + source.name()
              + " s ON TRUE"
              + keysMatch);
    }
    append(target, source);
    return partsOf(target).stream().mapToLong(Part::rows).sum();
  }

  @Override
  public void requestIndex(ScratchTable table, List<Integer> columns, IndexUse use) {}

  @Override
  public void clear(ScratchTable table) throws SQLException {
    partsOf(table).clear();
    dropUnused();
  }

  @Override
  public RowCursor query(String query, List<Type> types) throws SQLException {
    return spark.stream(spark.sql(refreshViews(query), List.of()), types, budget);
  }

  /** Brings the views that a query names up to date, and returns the query. */
  String refreshViews(String query) throws SQLException {
    for (Map.Entry<ScratchTable, List<Part>> table : tables.entrySet()) {
      if (query.contains(table.getKey().name())
          && !table.getValue().equals(views.get(table.getKey()))) {
        String none =
            table.getKey().types().stream()
                .map(type -> sqlWriter.literal(null, type))
                .collect(joining(", ", "SELECT ", " WHERE FALSE"));
        spark.collect(
            "CREATE OR REPLACE TEMPORARY VIEW "
                + table.getKey().name()
                + " "
                + columnList(table.getKey())
                + " AS "
                + (table.getValue().isEmpty()
                    ? none
                    : table.getValue().stream()
                        .map(part -> "SELECT * FROM " + part.name)
                        .collect(joining(" UNION ALL "))));
        views.put(table.getKey(), List.copyOf(table.getValue()));
      }
    }
    return query;
  }

  @Override
  public void close() throws SQLException {
    if (spark.isClosed()) {
      return;
    }
    for (ScratchTable table : views.keySet()) {
      spark.call(() -> spark.session().catalog().dropTempView(table.name()));
    }
    views.clear();
    tables.clear();
    dropUnused();
  }

  private long add(ScratchTable target, String query, List<@Nullable Object> parameters)
      throws SQLException {
    Part part = write(target, query, parameters);
    if (part.rows > 0) {
      partsOf(target).add(part);
    }
    mergeIfMany(target);
    return part.rows;
  }

  private void mergeIfMany(ScratchTable table) throws SQLException {
    if (partsOf(table).size() > MAX_PARTS) {
      rewrite(table, "SELECT * FROM " + table.name());
    }
  }

  private void rewrite(ScratchTable table, String query) throws SQLException {
    tables.put(table, Lists.newArrayList(write(table, query, List.of())));
    dropUnused();
  }

  private Part write(ScratchTable table, String query, List<@Nullable Object> parameters)
      throws SQLException {
    String name = SCHEMA + "." + prefix + ++partCounter;
    String columns =
        table.allColumns().stream()
            .map(
                i ->
                    "CAST(%1$s AS %2$s) AS %1$s"
                        .formatted(
                            ScratchTable.column(i), sqlWriter.typeName(table.types().get(i))))
            .collect(joining(", "));
    Dataset<Row> rows =
        spark.sql(
            "SELECT " + columns + " FROM (" + refreshViews(query) + ") q " + columnList(table),
            parameters);
    writtenParts.add(name);
    spark.call(
        budget,
        () -> {
          rows.write().format("parquet").saveAsTable(name);
          return true;
        });
    return new Part(name, spark.call(budget, () -> spark.session().table(name).count()));
  }

  private void dropUnused() throws SQLException {
    Set<String> used =
        tables.values().stream().flatMap(List::stream).map(Part::name).collect(Collectors.toSet());
    for (String name : List.copyOf(Sets.difference(writtenParts, used))) {
      spark.collect("DROP TABLE IF EXISTS " + name);
      writtenParts.remove(name);
    }
  }

  private List<Part> partsOf(ScratchTable table) {
    return requireNonNull(tables.get(table));
  }

  private static String columnList(ScratchTable table) {
    return table.allColumns().stream().map(ScratchTable::column).collect(joining(", ", "(", ")"));
  }
}
