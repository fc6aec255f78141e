package org.hornbridge.planner;

import com.google.common.math.LongMath;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.hornbridge.backend.RowCursor;
import org.hornbridge.backend.RuleQuery;
import org.hornbridge.backend.SearchableRows;
import org.hornbridge.budget.MemoryAccount;
import org.hornbridge.budget.ResourceLimits;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Plurals;
import org.hornbridge.engine.memory.HeapCopy;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/**
 * Answers the key lookups of one SQL statement in a rule view. It evaluates the rules for each new
 * key until that has become expensive, and then tries to compute the view once for all keys.
 *
 * <p>The size of a view is not known until it has been computed, and may be far beyond the heap. So
 * an attempt gets only as much time as the keys are expected to cost, and a failed one is not
 * repeated until that time has tripled.
 */
public final class DemandDrivenRows implements AutoCloseable {
  private static final int MIN_KEYS = 8;
  private static final long MIN_ATTEMPT_NANOS = 2_000_000;

  /** Keys that have cost this much together count as many, however few they are. */
  private static final long SLOW_KEYS_NANOS = 50_000_000;

  private static final int ATTEMPT_GROWTH = 3;
  private static final int MAX_MEMOISED_ROWS = 100_000;

  private final RuleQuery query;
  private final StatementBudget budget;
  private final int width;

  /** Results that serve every key which extends their own. */
  private final Map<Key, SearchableRows> shared = new HashMap<>();

  private final Set<List<Integer>> sharedColumns = new LinkedHashSet<>();
  private final Map<Key, List<List<@Nullable Object>>> memo = new HashMap<>();
  private final Map<List<Integer>, KeyHistory> histories = new HashMap<>();
  private final List<RowCursor> streams = new ArrayList<>();
  private @Nullable SearchableRows whole;
  private RuleQuery.@Nullable Compiled last;
  private int memoisedRows;
  private int evaluations;
  private boolean exceedsHeap;

  private record Key(List<Integer> columns, List<@Nullable Object> values) {
    Key project(List<Integer> kept) {
      return new Key(
          kept,
          Values.list(kept.stream().map(column -> values.get(columns.indexOf(column))).toList()));
    }
  }

  /** The keys that have been evaluated on one set of columns. */
  private static final class KeyHistory {
    private final Key first;
    private final List<Integer> constantColumns;
    private long count;
    private long nanos;

    /** A moving average, since the first keys are slow until Java has compiled their code. */
    private long nanosPerKey;

    private long nextAttemptNanos = MIN_ATTEMPT_NANOS;

    KeyHistory(Key first) {
      this.first = first;
      this.constantColumns = new ArrayList<>(first.columns);
    }

    void add(long elapsed) {
      nanos += elapsed;
      nanosPerKey = count++ < 2 ? elapsed : (nanosPerKey + elapsed) / 2;
    }
  }

  public DemandDrivenRows(RuleQuery query, StatementBudget budget) {
    this.query = query;
    this.budget = budget;
    this.width = query.columns().size();
  }

  /**
   * The rows whose {@code columns} hold {@code values}, and perhaps others. {@code expectedLookups}
   * estimates how many different keys the statement will ask for, and is 0 if that is unknown.
   */
  public RowCursor find(
      List<Integer> columns, List<@Nullable Object> values, LongSupplier expectedLookups)
      throws SQLException {
    if (whole != null) {
      return whole.find(columns, values);
    }
    Key key = new Key(columns, values);
    for (List<Integer> subset : sharedColumns) {
      SearchableRows rows = columns.containsAll(subset) ? shared.get(key.project(subset)) : null;
      if (rows != null) {
        return rows.find(subset.size() == columns.size() ? List.of() : columns, values);
      }
    }
    List<List<@Nullable Object>> known = memo.get(key);
    if (known != null) {
      return RowCursor.of(known);
    }
    if (columns.isEmpty() || !query.acceptsKeys()) {
      return findInWhole(key);
    }
    KeyHistory history = histories.computeIfAbsent(columns, same -> new KeyHistory(key));
    SearchableRows wider = attemptWider(key, history, expectedLookups);
    return wider != null ? wider.find(columns, values) : evaluate(key, history);
  }

  /** The number of rows, if the whole view has been computed. */
  public OptionalInt wholeSize() {
    return whole == null ? OptionalInt.empty() : OptionalInt.of(whole.size());
  }

  public long keysEvaluated() {
    return histories.values().stream().mapToLong(history -> history.count).sum();
  }

  /** The plan that was run last, or null if none has been. */
  public RuleQuery.@Nullable Compiled lastPlan() {
    return last;
  }

  /** How the rows have been computed, for EXPLAIN ANALYZE. */
  public String summary() {
    long keys = keysEvaluated();
    String byKey = "computed for " + Plurals.count(keys, "key");
    return keys == evaluations
        ? byKey
        : keys == 0 ? "computed in full" : byKey + ", and then once for all the rest";
  }

  private RuleQuery.Compiled compile(Key key) throws SQLException {
    last = query.compile(key.columns, key.values);
    return last;
  }

  private RowCursor run(RuleQuery.Compiled plan, long millis) throws SQLException {
    try (StatementBudget part = budget.newPart(millis)) {
      RowCursor cursor = plan.run(part, millis != ResourceLimits.NONE);
      evaluations++;
      return cursor;
    }
  }

  private RowCursor evaluate(Key key, KeyHistory history) throws SQLException {
    RuleQuery.Compiled plan = compile(key);
    long start = System.nanoTime();
    RowCursor cursor = run(plan, ResourceLimits.NONE);
    history.add(System.nanoTime() - start);
    SearchableRows rows = cursor.searchable(budget.memory());
    if (rows == null) {
      return stream(cursor);
    }
    if (history.count == 1) {
      return share(key, rows).find(List.of(), List.of());
    }
    if (rows.size() > MAX_MEMOISED_ROWS / 10) {
      return cursor;
    }
    // The rows are decoded, since each result would otherwise keep a dictionary alive.
    List<List<@Nullable Object>> decoded = new ArrayList<>();
    while (cursor.next()) {
      decoded.add(cursor.row(width));
    }
    if (memoisedRows > MAX_MEMOISED_ROWS) {
      memo.clear();
      memoisedRows = 0;
    }
    memoisedRows += decoded.size() + 1;
    memo.put(key, decoded);
    return RowCursor.of(decoded);
  }

  /**
   * Tries to compute the rows of all the keys that agree with the earlier ones wherever those all
   * agree.
   */
  private @Nullable SearchableRows attemptWider(
      Key key, KeyHistory history, LongSupplier expectedLookups) throws SQLException {
    history.constantColumns.removeIf(
        column -> !key.project(List.of(column)).equals(history.first.project(List.of(column))));
    if (history.count < (history.nanos > SLOW_KEYS_NANOS ? 2 : MIN_KEYS)) {
      return null;
    }
    long nanos =
        Math.max(
            history.nanos,
            LongMath.saturatedMultiply(
                expectedLookups.getAsLong() - history.count, history.nanosPerKey));
    if (nanos < history.nextAttemptNanos) {
      return null;
    }
    history.nextAttemptNanos = LongMath.saturatedMultiply(nanos, ATTEMPT_GROWTH);
    Key wider = key.project(List.copyOf(history.constantColumns));
    try (RowCursor cursor = run(compile(wider), TimeUnit.NANOSECONDS.toMillis(nanos))) {
      SearchableRows rows = share(wider, toSearchable(cursor));
      history.nanos = 0;
      history.nextAttemptNanos = MIN_ATTEMPT_NANOS;
      return rows;
    } catch (DatalogException | SQLException e) {
      // The error may come from a row that the statement will never ask for.
      budget.check();
      if (!(e instanceof DatalogException failure && failure.kind() == ErrorKind.TIMED_OUT)) {
        history.nextAttemptNanos = Long.MAX_VALUE;
      }
      return null;
    }
  }

  /** The database engine's rows are streamed the first time, since they may not fit in the heap. */
  private RowCursor findInWhole(Key key) throws SQLException {
    Key all = key.project(List.of());
    boolean isFirst = evaluations == 0;
    RowCursor cursor = run(compile(all), ResourceLimits.NONE);
    if ((isFirst || exceedsHeap) && cursor.searchable(budget.memory()) == null) {
      return stream(cursor);
    }
    try (cursor) {
      return share(all, toSearchable(cursor)).find(key.columns, key.values);
    } catch (DatalogException e) {
      if (e.kind() != ErrorKind.OUT_OF_MEMORY && e.kind() != ErrorKind.OVER_MEMORY_BUDGET) {
        throw e;
      }
      exceedsHeap = true;
      return stream(run(compile(all), ResourceLimits.NONE));
    }
  }

  private SearchableRows toSearchable(RowCursor cursor) throws SQLException {
    SearchableRows rows = cursor.searchable(budget.memory());
    if (rows != null) {
      return rows;
    }
    MemoryAccount copy = budget.memory().newChild();
    try {
      return HeapCopy.of(cursor, width, copy);
    } catch (DatalogException e) {
      copy.close();
      throw e;
    }
  }

  private SearchableRows share(Key key, SearchableRows rows) {
    if (key.columns.isEmpty()) {
      whole = rows;
      shared.clear();
      memo.clear();
    } else {
      shared.put(key, rows);
      sharedColumns.add(key.columns);
    }
    return rows;
  }

  /** A stream holds a scratch database, so it is closed as soon as its last row has been read. */
  private RowCursor stream(RowCursor cursor) {
    streams.add(cursor);
    return new RowCursor() {
      @Override
      public boolean next() throws SQLException {
        if (streams.contains(cursor) && cursor.next()) {
          return true;
        }
        close();
        return false;
      }

      @Override
      public @Nullable Object get(int column) {
        return cursor.get(column);
      }

      @Override
      public void close() throws SQLException {
        if (streams.remove(cursor)) {
          cursor.close();
        }
      }
    };
  }

  @Override
  public void close() throws SQLException {
    while (!streams.isEmpty()) {
      streams.remove(streams.size() - 1).close();
    }
  }
}
