package org.hornbridge.engine.memory.join;

import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.hornbridge.engine.memory.store.Fetched;
import org.hornbridge.engine.memory.store.KeyMap;
import org.jspecify.annotations.Nullable;

/** Loops over the rows of a backend's table that have the key in some registers. */
final class Lookup extends Step {
  private final Frame frame;
  private final Sources.Lookups source;
  private final Fetched fetched;
  private final List<Integer> keyColumns;
  private final int[] key;
  private final int[] payload;
  private final int[] targets;
  private final Supplier<Step> inMemory;
  private @Nullable Step probe;

  /** {@code inMemory} reads the whole table and gives a step that does the same. */
  Lookup(
      Frame frame,
      Sources.Lookups source,
      List<Integer> keyColumns,
      int[] key,
      int[] payload,
      int[] targets,
      Supplier<Step> inMemory) {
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

  @Override
  boolean run() {
    if (probe != null) {
      return probe.run();
    }
    int number = fetched.find(registers, key);
    if (number == KeyMap.ABSENT && !source.isWorth(1)) {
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
      frame.spend(1);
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
