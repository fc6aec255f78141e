package org.hornbridge.engine.memory;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.Iterables;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Lists;
import com.google.common.primitives.Ints;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import org.hornbridge.backend.BackendException;
import org.hornbridge.backend.Snapshot;
import org.hornbridge.backend.TableRead;
import org.hornbridge.budget.MemoryAccount;
import org.hornbridge.diagnostic.Plurals;
import org.hornbridge.engine.ExecutionProfile;
import org.hornbridge.engine.SharedScanPlan;
import org.hornbridge.engine.memory.join.EncodedRowSink;
import org.hornbridge.engine.memory.join.JoinContext;
import org.hornbridge.engine.memory.store.BackendLookupCache;
import org.hornbridge.engine.memory.store.MemoryTable;
import org.hornbridge.engine.memory.store.RowStore;
import org.hornbridge.value.RowSink;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;
import org.hornbridge.value.Types;
import org.jspecify.annotations.Nullable;

/**
 * Supplies a slice of a backend's table to joins. While few keys are requested, it looks each up in
 * the backend's index. It reads the whole slice once the lookups have cost about as much as that
 * would, or when a reader needs every row.
 */
final class BackendTableSource implements JoinContext.Source, JoinContext.Lookups {
  /** A lookup costs about as much as reading and indexing this many rows. */
  private static final int ROWS_PER_LOOKUP = 24;

  /** A round trip costs about as much as this many lookups in one batch. */
  private static final int LOOKUPS_PER_ROUND_TRIP = 8;

  private static final int MAX_BATCH_SIZE = 1000;

  private final SharedScanPlan.Slice slice;
  private final Snapshot snapshot;
  private final OperatorEvaluator evaluator;
  private final CacheAccess cacheAccess;
  private final Map<List<Integer>, BackendLookupCache> fetched = new HashMap<>();
  private final List<List<Integer>> indexes = new ArrayList<>();
  private long estimatedRows;
  private long lookupCount;
  private long roundTrips;
  private long nanos;
  private @Nullable MemoryTable table;
  private String accessMethod = "cached";

  BackendTableSource(
      SharedScanPlan.Slice slice,
      Snapshot snapshot,
      OperatorEvaluator evaluator,
      CacheAccess cacheAccess)
      throws SQLException {
    this.slice = slice;
    this.snapshot = snapshot;
    this.evaluator = evaluator;
    this.cacheAccess = cacheAccess;
    this.table = cacheAccess.get(slice);
    Snapshot.TableLayout layout =
        table == null && snapshot.isRepeatable() ? snapshot.layout(slice.table()) : null;
    for (List<Integer> index : layout == null ? List.<List<Integer>>of() : layout.indexes()) {
      if (slice.isSelectiveOn(index.get(0))) {
        // The backend finds the few rows of the slice by this index.
        indexes.clear();
        break;
      }
      List<Integer> usable = new ArrayList<>();
      for (int i = 0;
          i < index.size()
              && slice.columns().contains(index.get(i))
              && slice.table().columns().get(index.get(i)).supportsPushdown();
          i++) {
        usable.add(slice.columns().indexOf(index.get(i)));
      }
      if (!usable.isEmpty()) {
        indexes.add(List.copyOf(usable));
      }
    }
    this.estimatedRows = layout == null ? 0 : layout.rows();
  }

  /** Reads several sources in one call, as a snapshot that is not repeatable requires. */
  static void load(List<BackendTableSource> sources, Snapshot snapshot) throws SQLException {
    long start = System.nanoTime();
    List<RowSink> encoders = new ArrayList<>();
    List<Runnable> finishers = new ArrayList<>();
    for (BackendTableSource source : sources) {
      MemoryAccount memory = source.evaluator.memory().newChild();
      RowStore rows = new RowStore(source.slice.columns().size(), memory);
      encoders.add(source.evaluator.encoderInto(rows.width(), rows::add));
      finishers.add(
          () -> {
            source.table = MemoryTable.of(rows, memory);
            source.cacheAccess.put(source.slice, source.table);
            source.accessMethod =
                source.lookupCount == 0
                    ? "scanned"
                    : "scanned after " + Plurals.count(source.lookupCount, "lookup");
            source.nanos += (System.nanoTime() - start) / sources.size();
          });
    }
    snapshot.read(
        sources.stream().map(source -> source.slice.toRead(source.evaluator.execution())).toList(),
        encoders);
    finishers.forEach(Runnable::run);
  }

  boolean isLoaded() {
    return table != null;
  }

  @Override
  public MemoryTable total() {
    if (table == null) {
      try {
        load(List.of(this), snapshot);
      } catch (SQLException e) {
        throw new BackendException(e);
      }
    }
    return requireNonNull(table);
  }

  @Override
  public JoinContext.@Nullable Lookups lookups() {
    return table == null && !indexes.isEmpty() ? this : null;
  }

  @Override
  public long estimatedRows() {
    return estimatedRows;
  }

  @Override
  public List<Integer> bestIndexKey(IntPredicate isKnown) {
    List<Integer> best = List.of();
    for (List<Integer> index : indexes) {
      int known = 0;
      while (known < index.size() && isKnown.test(index.get(known))) {
        known++;
      }
      best = known > best.size() ? List.copyOf(index.subList(0, known)) : best;
    }
    return best;
  }

  @Override
  public boolean isCheaperThanScan(double keys) {
    return lookupCount + roundTrips * LOOKUPS_PER_ROUND_TRIP + keys
        <= 4 + (double) estimatedRows / ROWS_PER_LOOKUP;
  }

  @Override
  public BackendLookupCache fetched(List<Integer> key) {
    return fetched.computeIfAbsent(
        key,
        each -> new BackendLookupCache(key.size(), slice.columns().size(), evaluator.memory()));
  }

  @Override
  public void readAll() {
    total();
  }

  @Override
  public boolean prefersBatches() {
    return snapshot.isRemote();
  }

  @Override
  public void fetchAll(List<Integer> key, Collection<List<Integer>> codes) {
    int width = slice.columns().size();
    int[] identity = RowStore.identityPositions(width);
    for (List<List<Integer>> batch :
        Iterables.partition(
            Iterables.filter(
                codes,
                each -> {
                  List<@Nullable Object> values = decodeKey(key, Ints.toArray(each));
                  return values != null && !values.contains(null);
                }),
            MAX_BATCH_SIZE)) {
      lookupCount += batch.size();
      ListMultimap<List<Integer>, int[]> found = ArrayListMultimap.create();
      read(
          slice.toBatchLookup(
              evaluator.execution(),
              key,
              Lists.transform(batch, each -> requireNonNull(decodeKey(key, Ints.toArray(each))))),
          (row, positions) -> {
            evaluator.memory().reserve((long) Integer.BYTES * width);
            found.put(key.stream().map(column -> row[column]).toList(), row.clone());
          });
      for (List<Integer> each : batch) {
        found.get(each).forEach(row -> fetched(key).rows().add(row, identity));
        fetched(key).add(Ints.toArray(each), RowStore.identityPositions(key.size()));
      }
    }
  }

  /** Decodes a key, or returns null if no row can have it. */
  private @Nullable List<@Nullable Object> decodeKey(List<Integer> key, int[] codes) {
    List<@Nullable Object> values = new ArrayList<>();
    for (int i = 0; i < codes.length; i++) {
      values.add(evaluator.dictionary().decode(codes[i]));
      if (!canHold(slice.types().get(key.get(i)), values.get(i))
          || !evaluator.execution().backend().syntax().canRepresent(values.get(i))) {
        return null;
      }
    }
    return values;
  }

  @Override
  public void fetch(List<Integer> key, int[] codes, RowStore into) {
    lookupCount++;
    List<@Nullable Object> values = decodeKey(key, codes);
    if (values == null) {
      return;
    }

    // The backend may treat two values as equal that have different codes, such as 1.0 and 1.00.
    EncodedRowSink matching =
        (row, positions) -> {
          for (int i = 0; i < codes.length; i++) {
            if (row[key.get(i)] != codes[i]) {
              return;
            }
          }
          into.add(row, positions);
        };
    read(slice.toLookup(evaluator.execution(), key, values), matching);
  }

  private void read(TableRead read, EncodedRowSink sink) {
    long start = evaluator.execution().profile() == null ? 0 : System.nanoTime();
    roundTrips += snapshot.isRemote() ? 1 : 0;
    try {
      snapshot.read(List.of(read), List.of(evaluator.encoderInto(slice.columns().size(), sink)));
    } catch (SQLException e) {
      throw new BackendException(e);
    }
    nanos += start == 0 ? 0 : System.nanoTime() - start;
  }

  /** A key may come from a column of mixed type, and the backend would refuse to compare it. */
  private static boolean canHold(Type column, @Nullable Object value) {
    TypeKind kind = Types.of(value).kind();
    return value == null
        || kind == column.kind()
        || (kind.isInteger() && column.kind().isInteger());
  }

  void report(ExecutionProfile profile) {
    profile.recordRead(
        slice,
        table != null
            ? table.visible()
            : fetched.values().stream().mapToLong(each -> each.rows().size()).sum(),
        table != null
            ? accessMethod
            : Plurals.count(lookupCount, "lookup")
                + (roundTrips == 0 || table != null
                    ? ""
                    : " in " + Plurals.count(roundTrips, "round trip")),
        nanos);
  }
}
