package org.hornbridge.engine;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.util.ImmutableBitSet;
import org.hornbridge.algebra.Plan;
import org.hornbridge.algebra.RelNodes;
import org.hornbridge.algebra.StoredScan;
import org.hornbridge.backend.BackendSqlWriter;
import org.hornbridge.backend.TableRead;
import org.hornbridge.catalog.StoredTable;
import org.hornbridge.sql.ScanQuery;
import org.hornbridge.value.Type;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/**
 * Decides which reads of the backend serve a plan's stored scans. Scans of one table share a read
 * when their filters are the same. All share one read if any needs every row, or if there are too
 * many filters.
 */
public final class SharedScanPlan {
  private static final int MAX_PER_TABLE = 16;

  /** Some columns of the rows of a table that pass a filter. Compared by identity. */
  public static final class Slice {
    private final StoredTable table;
    private final List<Integer> columns;
    private final boolean filtered;
    private final TableRead.@Nullable Direct directRead;
    private final ScanQuery sql;
    private final BackendSqlWriter syntax;
    private final List<Type> types;
    private final ImmutableBitSet selectiveColumns;
    private final Map<List<?>, TableRead> lookupTemplates = new ConcurrentHashMap<>();

    private Slice(
        StoredTable table, List<Integer> columns, RexNode filter, BackendSqlWriter syntax) {
      this.table = table;
      this.columns = columns;
      this.filtered = !filter.isAlwaysTrue();
      this.sql = ScanQuery.of(table, columns, filter, syntax);
      this.syntax = syntax;
      this.directRead = filtered ? null : new TableRead.Direct(columns, List.of());
      this.types =
          columns.stream().map(i -> requireNonNull(table.columns().get(i).type())).toList();
      this.selectiveColumns =
          RelOptUtil.InputFinder.bits(
              RelOptUtil.conjunctions(filter).stream()
                  .filter(
                      part ->
                          !part.isA(SqlKind.IS_NOT_NULL)
                              && !part.isA(SqlKind.NOT_EQUALS)
                              && !part.isA(SqlKind.ORDER_COMPARISON))
                  .toList(),
              null);
    }

    public StoredTable table() {
      return table;
    }

    /** The positions in the table of the columns that are read. */
    public List<Integer> columns() {
      return columns;
    }

    /** Whether the backend applies the filter of the scans that this serves. */
    public boolean isFiltered() {
      return filtered;
    }

    public String sql() {
      return sql.text();
    }

    public List<Type> types() {
      return types;
    }

    /** Whether the filter seems to restrict one of the table's columns to a few values. */
    public boolean isSelectiveOn(int column) {
      return selectiveColumns.get(column);
    }

    public TableRead toRead(ExecutionContext execution) {
      List<@Nullable Object> values =
          Values.list(
              sql.parameters().stream().map(each -> each.value(execution.parameters())).toList());
      return new TableRead(table, sql.text(), values, types, directRead);
    }

    /**
     * A read of only the rows that have some values, which may be NULL, in some of the slice's
     * columns.
     */
    public TableRead toLookup(
        ExecutionContext execution, List<Integer> key, List<@Nullable Object> values) {
      if (!filtered && !values.contains(null)) {
        TableRead template =
            lookupTemplates.computeIfAbsent(key, columnsOnly -> lookupTemplate(key, new BitSet()));
        return new TableRead(table, template.sql(), values, types, template.direct());
      }
      List<@Nullable Object> parameters = new ArrayList<>(toRead(execution).parameters());
      BitSet nulls = new BitSet();
      for (int i = 0; i < values.size(); i++) {
        if (values.get(i) == null) {
          nulls.set(i);
        } else {
          parameters.add(values.get(i));
        }
      }
      TableRead template =
          lookupTemplates.computeIfAbsent(List.of(key, nulls), shape -> lookupTemplate(key, nulls));
      return new TableRead(table, template.sql(), parameters, types, template.direct());
    }

    /** A read of the rows that have any of several keys, none of which holds NULL. */
    public TableRead toBatchLookup(
        ExecutionContext execution, List<Integer> key, List<List<@Nullable Object>> keys) {
      List<@Nullable Object> parameters = new ArrayList<>(toRead(execution).parameters());
      keys.forEach(parameters::addAll);
      String one = key.size() == 1 ? "?" : "(?" + ", ?".repeat(key.size() - 1) + ")";
      String names =
          key.stream()
              .map(i -> syntax.quote(table.columns().get(columns.get(i)).name()))
              .collect(joining(", ", "(", ")"));
      return new TableRead(
          table,
          sql.text()
              + (filtered ? " AND " : " WHERE ")
              + names
              + " IN ("
              + String.join(", ", Collections.nCopies(keys.size(), one))
              + ")",
          parameters,
          types,
          null);
    }

    private TableRead lookupTemplate(List<Integer> key, BitSet nulls) {
      List<Integer> positions = key.stream().map(columns::get).toList();
      String text =
          IntStream.range(0, key.size())
              .mapToObj(
                  i ->
                      syntax.quote(table.columns().get(positions.get(i)).name())
                          + (nulls.get(i) ? " IS NULL" : " = ?"))
              .collect(joining(" AND ", sql.text() + (filtered ? " AND " : " WHERE "), ""));
      return new TableRead(
          table,
          text,
          List.of(),
          types,
          filtered || !nulls.isEmpty() ? null : new TableRead.Direct(columns, positions));
    }
  }

  private final Map<StoredScan, Slice> slicesByScan = new HashMap<>();
  private final List<Slice> slices = new ArrayList<>();
  private final List<StoredTable> tables;

  /** If {@code pushFilters} is false, no condition is sent to the backend. */
  public SharedScanPlan(Plan plan, BackendSqlWriter syntax, boolean pushFilters) {
    Map<String, List<StoredScan>> byTable =
        plan.roots()
            .flatMap(root -> RelNodes.find(root, StoredScan.class).stream())
            .collect(
                Collectors.groupingBy(s -> s.table().sql(), TreeMap::new, Collectors.toList()));
    for (List<StoredScan> scans : byTable.values()) {
      Map<RexNode, List<StoredScan>> byFilter =
          scans.stream()
              .collect(
                  Collectors.groupingBy(
                      StoredScan::filter, LinkedHashMap::new, Collectors.toList()));
      // A query may give other rows each time it runs, so it runs once.
      int maxReads = scans.get(0).table().isQuery() ? 1 : MAX_PER_TABLE;
      if (!pushFilters
          || byFilter.size() > maxReads
          || byFilter.keySet().stream()
              .anyMatch(
                  filter -> onlyDropsNulls(filter) || !ScanQuery.isRepresentable(filter, syntax))) {
        add(scans, scans.get(0).getCluster().getRexBuilder().makeLiteral(true), syntax);
      } else {
        byFilter.forEach((filter, sharing) -> add(sharing, filter, syntax));
      }
    }
    this.tables = slices.stream().map(Slice::table).distinct().toList();
  }

  /** A filter that only drops NULL saves too little to justify a separate read. */
  private static boolean onlyDropsNulls(RexNode filter) {
    return RelOptUtil.conjunctions(filter).stream().allMatch(part -> part.isA(SqlKind.IS_NOT_NULL));
  }

  public List<Slice> slices() {
    return Collections.unmodifiableList(slices);
  }

  public List<StoredTable> tables() {
    return tables;
  }

  public Slice sliceFor(StoredScan scan) {
    return requireNonNull(slicesByScan.get(scan));
  }

  private void add(List<StoredScan> scans, RexNode filter, BackendSqlWriter syntax) {
    SortedSet<Integer> columns = new TreeSet<>();
    for (StoredScan scan : scans) {
      columns.addAll(scan.columns());
      if (filter.isAlwaysTrue()) {
        columns.addAll(RelOptUtil.InputFinder.bits(scan.filter()).asList());
      }
    }
    Slice slice = new Slice(scans.get(0).table(), List.copyOf(columns), filter, syntax);
    slices.add(slice);
    scans.forEach(scan -> slicesByScan.put(scan, slice));
  }
}
