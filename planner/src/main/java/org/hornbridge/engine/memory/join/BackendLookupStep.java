package org.hornbridge.engine.memory.join;

import static java.util.Objects.requireNonNull;

import com.google.common.primitives.Ints;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.hornbridge.engine.memory.store.BackendLookupCache;
import org.hornbridge.engine.memory.store.KeyMap;
import org.hornbridge.engine.memory.store.RowStore;
import org.jspecify.annotations.Nullable;

/**
 * Loops over the rows of a backend's table whose key equals some registers, fetching each key on
 * first use.
 */
final class BackendLookupStep extends JoinStep {
  private final RegisterFrame frame;
  private final JoinContext.Lookups source;
  private final BackendLookupCache fetched;
  private final List<Integer> keyColumns;
  private final int[] key;
  private final int[] payload;
  private final int[] targets;
  private final Supplier<JoinStep> inMemory;
  private @Nullable JoinStep probe;

  /** While prefetching, the keys that have not been fetched yet. It is null otherwise. */
  private @Nullable Set<List<Integer>> deferredKeys;

  /**
   * {@code inMemory} reads the whole table and returns an equivalent step, for when lookups cost
   * too much.
   */
  BackendLookupStep(
      RegisterFrame frame,
      JoinContext.Lookups source,
      List<Integer> keyColumns,
      int[] key,
      int[] payload,
      int[] targets,
      Supplier<JoinStep> inMemory) {
    super(frame.registers);
    this.frame = frame;
    this.source = source;
    this.fetched = source.fetched(keyColumns);
    this.keyColumns = keyColumns;
    this.key = key;
    this.payload = payload;
    this.targets = targets;
    this.inMemory = inMemory;
  }

  /**
   * Starts prefetching. From now on, a key that has not been fetched is only recorded, and matches
   * nothing.
   */
  void startPrefetch() {
    deferredKeys = new LinkedHashSet<>();
  }

  /**
   * Fetches the recorded keys in batches, or the whole table if they are too many. Returns whether
   * another prefetch pass could find more keys.
   */
  boolean fetchDeferred() {
    Set<List<Integer>> keys = requireNonNull(deferredKeys);
    // Another step may have fetched some meanwhile.
    keys.removeIf(
        each ->
            fetched.find(Ints.toArray(each), RowStore.identityPositions(key.length))
                != KeyMap.ABSENT);
    int before = fetched.rows().size();
    if (source.isCheaperThanScan(keys.size())) {
      source.fetchAll(keyColumns, keys);
      return fetched.rows().size() > before;
    }
    source.readAll();
    return !keys.isEmpty();
  }

  @Override
  boolean run() {
    if (probe != null) {
      return probe.run();
    }
    int number = fetched.find(registers, key);
    if (number == KeyMap.ABSENT && deferredKeys != null) {
      if (source.isCheaperThanScan(deferredKeys.size())) {
        deferredKeys.add(IntStream.of(key).mapToObj(register -> registers[register]).toList());
      }
      return false;
    }
    if (number == KeyMap.ABSENT && !source.isCheaperThanScan(1)) {
      probe = inMemory.get();
      probe.next = next;
      probe.open();
      return probe.run();
    }
    if (number == KeyMap.ABSENT) {
      int[] codes = new int[key.length];
      Arrays.setAll(codes, i -> registers[key[i]]);
      source.fetch(keyColumns, codes, fetched.rows());
      number = fetched.add(registers, key);
    }
    for (int row = fetched.start(number); row < fetched.start(number + 1); row++) {
      frame.countWork(1);
      for (int i = 0; i < payload.length; i++) {
        registers[targets[i]] = fetched.rows().get(row, payload[i]);
      }
      if (next.run()) {
        return true;
      }
    }
    return false;
  }
}
