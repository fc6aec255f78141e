package org.hornbridge.engine.memory.join;

import java.util.Arrays;
import org.hornbridge.engine.memory.store.ColumnStatistics;
import org.hornbridge.engine.memory.store.HashIndex;
import org.hornbridge.engine.memory.store.KeyMap;
import org.hornbridge.engine.memory.store.MemoryTable;
import org.hornbridge.engine.memory.store.RowSet;

/**
 * Intersects the adjacency lists of two bound keys in two-column tables, and loops over the common
 * values. Its work is proportional to the shorter list, which keeps a cyclic join within its
 * worst-case bound however skewed the data is.
 *
 * <p>While that bound allows, it marks one list in a bitmap and scans the other, because a list
 * often stays the same from one call to the next. Otherwise it scans the shorter list and probes
 * the other table's set.
 */
final class IntersectionStep extends JoinStep {
  /**
   * Bitmap operations are so cheap that this many may be spent for each set probe that they save.
   */
  private static final int BITMAP_OPS_PER_PROBE = 16;

  private static final int MAX_BITMAP_BITS = 1 << 26;

  /** One of the tables, with its bound column and the register that holds the key. */
  record Side(MemoryTable table, int column, int register) {}

  /** The values that a side pairs with its current key. */
  private final class AdjacencyList {
    private final Side side;
    private final HashIndex index;
    private final int[] key;
    private int from;
    private int to;
    private int changes;

    AdjacencyList(Side side) {
      this.side = side;
      this.index = AtomTable.pairIndex(side.table, side.column);
      this.key = new int[] {side.register};
    }

    int find() {
      int group = index.find(registers, key);
      int start = group == KeyMap.ABSENT ? 0 : index.start(group);
      changes += start == from ? 0 : 1;
      from = start;
      to = group == KeyMap.ABSENT ? 0 : index.end(group);
      return to - from;
    }
  }

  private final RegisterFrame frame;
  private final AdjacencyList first;
  private final AdjacencyList second;
  private final int target;
  private final int lowest;
  private final long range;
  private int[] bitmap = {};
  private int[] markedEntries = {};
  private int markedFrom;
  private int markedTo;
  private long bitmapBudget;
  private int[] common = new int[16];

  IntersectionStep(RegisterFrame frame, Side first, Side second, int target) {
    super(frame.registers);
    this.frame = frame;
    this.first = new AdjacencyList(first);
    this.second = new AdjacencyList(second);
    this.target = target;
    ColumnStatistics left = first.table.statistics(1 - first.column);
    ColumnStatistics right = second.table.statistics(1 - second.column);
    this.lowest = Math.min(left.lowest(), right.lowest());
    this.range = Math.max(left.highest(), right.highest()) - (long) lowest + 1;
    this.bitmapBudget = first.table.visible() + (long) second.table.visible();
  }

  @Override
  void open() {
    first.index.update(first.side.table.visible(), null);
    second.index.update(second.side.table.visible(), null);
    // The bitmap must not be much larger than the tables.
    if (bitmap.length == 0
        && range > 0
        && range <= Math.min(MAX_BITMAP_BITS, Integer.SIZE * bitmapBudget)) {
      bitmap =
          frame.joinContext.execution().budget().memory().allocateInts(range / Integer.SIZE + 1);
    }
  }

  @Override
  boolean run() {
    int shorter = Math.min(first.find(), second.find());
    if (shorter == 0) {
      return false;
    }
    AdjacencyList stable = first.changes <= second.changes ? first : second;
    AdjacencyList other = stable == first ? second : first;
    boolean isMarked =
        markedEntries == stable.index.entries()
            && markedFrom == stable.from
            && markedTo == stable.to;
    int cost = other.to - other.from + (isMarked ? 0 : stable.to - stable.from);
    bitmapBudget += (long) BITMAP_OPS_PER_PROBE * shorter;
    int count;
    if (bitmap.length > 0 && cost <= bitmapBudget) {
      bitmapBudget -= cost;
      if (!isMarked) {
        mark(stable);
      }
      count = intersectByBitmap(other);
    } else {
      count =
          first.to - first.from == shorter
              ? intersectByProbing(first, second)
              : intersectByProbing(second, first);
    }
    frame.countWork(shorter);
    // Sort them, so that their order does not depend on which method found them.
    Arrays.sort(common, 0, count);
    return count > 0 && next.runEach(target, common, 0, count);
  }

  private void mark(AdjacencyList list) {
    for (int i = markedFrom; i < markedTo; i++) {
      bitmap[(markedEntries[i] - lowest) >>> 5] = 0;
    }
    markedEntries = list.index.entries();
    markedFrom = list.from;
    markedTo = list.to;
    for (int i = markedFrom; i < markedTo; i++) {
      bitmap[(markedEntries[i] - lowest) >>> 5] |= 1 << (markedEntries[i] - lowest);
    }
  }

  private int intersectByBitmap(AdjacencyList list) {
    int[] entries = list.index.entries();
    int[] found = outputBuffer(list);
    int count = 0;
    for (int i = list.from; i < list.to; i++) {
      int bit = entries[i] - lowest;
      found[count] = entries[i];
      count += (bitmap[bit >>> 5] >>> bit) & 1;
    }
    return count;
  }

  private int intersectByProbing(AdjacencyList list, AdjacencyList probed) {
    RowSet set = probed.side.table.set();
    int[] pair = {registers[probed.side.register], 0};
    int[] positions = probed.side.column == 0 ? new int[] {0, 1} : new int[] {1, 0};
    int[] found = outputBuffer(list);
    int count = 0;
    for (int i = list.from; i < list.to; i++) {
      pair[1] = list.index.entries()[i];
      found[count] = pair[1];
      count += set.contains(pair, positions) ? 1 : 0;
    }
    return count;
  }

  private int[] outputBuffer(AdjacencyList list) {
    common = common.length >= list.to - list.from ? common : new int[2 * (list.to - list.from)];
    return common;
  }
}
