package org.hornbridge.engine.memory.store;

import com.google.common.primitives.Ints;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.hornbridge.budget.MemoryAccount;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a relation, with its indexes. Rows pass through three stages: those before {@link
 * #deltaStart} are old, those from there to {@link #visible} are the delta, and later ones are
 * being found by the current round, which does not read them.
 */
public final class MemoryTable {
  /** An index on some columns costs about as much as this many scans for constants in them. */
  private static final int SCANS_PER_INDEX = 6;

  private final RowStore rows;
  private final MemoryAccount memory;
  private final boolean isSet;
  private final ColumnStatistics[] statistics;
  private final Map<Object, HashIndex> indexes = new HashMap<>();
  private final Map<List<Integer>, DistinctCounter> counters = new HashMap<>();
  private final Map<List<Integer>, DistinctProjection> projections = new HashMap<>();
  private final Map<Object, SortedIndex> sortedIndexes = new HashMap<>();
  private final Map<Selection.Pattern, Selection> selections = new HashMap<>();
  private final Map<List<Integer>, Integer> scanCounts = new HashMap<>();
  private @Nullable RowSet set;
  private int deltaStart;
  private int visible;

  private MemoryTable(RowStore rows, @Nullable RowSet set, MemoryAccount memory) {
    this.rows = rows;
    this.set = set;
    this.isSet = set != null;
    this.memory = memory;
    this.statistics = new ColumnStatistics[rows.width()];
    Arrays.setAll(statistics, column -> new ColumnStatistics(rows, column));
  }

  /** An empty table that is filled through {@link #set}. */
  public static MemoryTable distinct(int width, MemoryAccount memory) {
    RowSet set = RowSet.of(width, memory);
    return new MemoryTable(set.rows(), set, memory);
  }

  /** A table of the given rows, which may repeat. */
  public static MemoryTable of(RowStore rows, MemoryAccount memory) {
    MemoryTable table = new MemoryTable(rows, null, memory);
    table.advance();
    return table;
  }

  public RowStore rows() {
    return rows;
  }

  public MemoryAccount memory() {
    return memory;
  }

  public int width() {
    return rows.width();
  }

  public int deltaStart() {
    return deltaStart;
  }

  public int visible() {
    return visible;
  }

  /** Whether duplicates were dropped as rows were added. */
  public boolean isSet() {
    return isSet;
  }

  /** Ends a round: the rows it found become the delta. Returns whether there are any. */
  public boolean advance() {
    deltaStart = visible;
    visible = rows.size();
    return visible > deltaStart;
  }

  /** Drops every row of a table that has no set and no index. */
  public void clear() {
    rows.clear();
    counters.clear();
    visible = 0;
    for (ColumnStatistics column : statistics) {
      column.restartScan();
    }
  }

  /**
   * The rows as a set. A table that is not a set builds one on first use, and must not grow
   * afterwards.
   */
  public synchronized RowSet set() {
    if (set == null) {
      set = RowSet.over(rows, memory);
    }
    return set;
  }

  public ColumnStatistics statistics(int column) {
    if (!statistics[column].covers(visible)) {
      statistics[column].update(visible);
    }
    return statistics[column];
  }

  /** An estimate of the mean number of rows that have the same values in some columns. */
  public synchronized double rowsPerValue(List<Integer> columns) {
    if (isSet && columns.size() == width()) {
      return 1;
    }
    return counters
        .computeIfAbsent(columns, each -> new DistinctCounter(rows, Ints.toArray(each)))
        .rowsPerValue(visible);
  }

  /**
   * Counts a search for constants in some columns, and returns whether scans are still cheaper than
   * an index.
   */
  public synchronized boolean prefersScan(List<Integer> columns) {
    return scanCounts.merge(columns, 1, (count, one) -> Math.min(count, SCANS_PER_INDEX) + one)
        <= SCANS_PER_INDEX;
  }

  /**
   * Finds or creates a selection, which its readers must update. Returns null if it would not pay.
   */
  public synchronized @Nullable Selection selection(Selection.Pattern pattern) {
    if (!selections.containsKey(pattern)
        && pattern.isSelectiveIn(this)
        && prefersScan(pattern.columns())) {
      selections.put(pattern, new Selection(this, pattern));
    }
    return selections.get(pattern);
  }

  /** Finds or creates the projection on some columns, which its readers must update. */
  public synchronized DistinctProjection projection(List<Integer> columns) {
    return projections.computeIfAbsent(
        columns, each -> new DistinctProjection(this, Ints.toArray(each)));
  }

  /** Finds or creates a sorted index. All readers that pass an equal {@code shape} share it. */
  public synchronized SortedIndex sortedIndex(
      Object shape, SortedIndex.Layout layout, ValueDictionary dictionary) {
    return sortedIndexes.computeIfAbsent(shape, s -> new SortedIndex(this, layout, dictionary));
  }

  /** Finds or creates an index. All readers that pass an equal {@code shape} share it. */
  public synchronized HashIndex index(Object shape, int[] keyColumns, int[] payload) {
    return indexes.computeIfAbsent(shape, s -> new HashIndex(this, keyColumns, payload, memory));
  }

  /** Drops the indexes on computed values, which may depend on one statement's parameters. */
  public synchronized void dropTransientIndexes() {
    indexes.values().removeIf(HashIndex::hasComputedKeys);
    sortedIndexes.values().forEach(SortedIndex::free);
    sortedIndexes.clear();
    selections.values().forEach(selection -> selection.table().dropTransientIndexes());
    projections.values().forEach(projection -> projection.table().dropTransientIndexes());
  }

  /**
   * Frees everything but the rows of a complete table that has its own account. What is needed
   * again is built again.
   */
  public synchronized void dropIndexes() {
    dropTransientIndexes();
    indexes.clear();
    projections.clear();
    selections.clear();
    set = null;
    memory.release(memory.used() - rows.bytes());
  }

  /** Drops an index that could not be completed. */
  public synchronized void dropIndex(Object shape) {
    indexes.remove(shape);
  }
}
