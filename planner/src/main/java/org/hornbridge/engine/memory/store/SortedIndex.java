package org.hornbridge.engine.memory.store;

import com.google.common.primitives.Ints;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.hornbridge.budget.MemoryAccount;
import org.hornbridge.diagnostic.CancellationCheck;

/**
 * Groups a table's rows by a key, and sorts each group by a value, for inequality joins. With a
 * second value it is an interval tree: a search skips the subtrees in which no second value reaches
 * a limit. Rows in which either value is NULL are left out, since no comparison holds for them.
 *
 * <p>The rows are held in runs of geometrically falling size, so a growing table sorts each row a
 * logarithmic number of times. It is updated between rounds, and does not change while it is read.
 */
public final class SortedIndex {
  /** An entry is its group, its sort value, and then its payload. */
  private static final int HEADER = 2;

  /**
   * What an index holds.
   *
   * @param secondSign 1 to search for second values above a limit, -1 for below, and 0 if there are
   *     none
   */
  public record Layout(List<Integer> keys, List<Integer> payload, int secondSign) {}

  private final MemoryTable table;
  private final MemoryAccount memory;
  private final ValueDictionary dictionary;
  private final int[] keyColumns;
  private final int[] payload;
  private final int secondSign;
  private final KeyMap groups;
  private final List<Run> runs = new ArrayList<>();
  private int indexedRows;

  SortedIndex(MemoryTable table, Layout layout, ValueDictionary dictionary) {
    this.table = table;
    this.memory = table.memory().newChild();
    this.dictionary = dictionary;
    this.keyColumns = Ints.toArray(layout.keys());
    this.payload = Ints.toArray(layout.payload());
    this.secondSign = layout.secondSign();
    this.groups = KeyMap.of(keyColumns.length, memory);
  }

  /** The group of the key in {@code values} at {@code positions}, or {@link KeyMap#ABSENT}. */
  public int find(int[] values, int[] positions) {
    return groups.find(values, positions);
  }

  public List<Run> runs() {
    return runs;
  }

  /**
   * Indexes the rows before {@code limit} that are not indexed yet. {@code values} writes a row's
   * sort value and second value into the two positions after its columns.
   */
  public void update(int limit, HashIndex.KeyComputer values) {
    if (limit <= indexedRows) {
      return;
    }
    int from = indexedRows;
    int kept = runs.size();
    while (kept > 0 && from - runs.get(kept - 1).firstRow <= 2L * (limit - from)) {
      from = runs.get(--kept).firstRow;
    }
    Run merged = build(from, limit, values);
    while (runs.size() > kept) {
      Run old = runs.remove(runs.size() - 1);
      memory.free(old.entries);
      memory.free(old.tree);
    }
    runs.add(merged);
    indexedRows = limit;
  }

  void free() {
    memory.close();
  }

  private Run build(int from, int to, HashIndex.KeyComputer values) {
    int width = table.width();
    int[] row = new int[width + 2];
    MemoryAccount scratch = memory.newChild();
    try {
      int[] rows = scratch.allocateInts(to - from);
      int[] groupOf = scratch.allocateInts(to - from);
      int[] first = scratch.allocateInts(to - from);
      int[] second = scratch.allocateInts(to - from);
      int size = 0;
      for (int i = from; i < to; i++) {
        if ((i & 0xFFF) == 0) {
          CancellationCheck.poll();
        }
        table.rows().copy(i, row);
        values.computeKeys(row);
        if (row[width] != ValueCodes.NULL && row[width + 1] != ValueCodes.NULL) {
          rows[size] = i;
          groupOf[size] = groups.intern(row, keyColumns);
          first[size] = row[width];
          second[size++] = row[width + 1];
        }
      }
      scratch.reserve(4L * Integer.BYTES * size);
      int[] order = sortedBy(ranks(first, size), RowStore.identityPositions(size));
      order = groups.size() > 1 ? sortedBy(groupOf, order) : order;
      Run run = new Run(from, size);
      for (int i = 0, at = 0; i < size; i++) {
        run.entries[at++] = groupOf[order[i]];
        run.entries[at++] = first[order[i]];
        for (int column : payload) {
          run.entries[at++] = table.rows().get(rows[order[i]], column);
        }
      }
      run.buildTree(second, order);
      return run;
    } finally {
      scratch.close();
    }
  }

  /** Integers in the order of the values that the codes stand for. */
  private int[] ranks(int[] codes, int size) {
    if (Arrays.stream(codes, 0, size).allMatch(ValueCodes::isSmall)) {
      return codes;
    }
    Integer[] positions = new Integer[size];
    Arrays.setAll(positions, i -> i);
    Arrays.sort(positions, (a, b) -> dictionary.compare(codes[a], codes[b]));
    int[] ranks = new int[size];
    for (int i = 0; i < size; i++) {
      ranks[positions[i]] = i;
    }
    return ranks;
  }

  /** A stable sort of positions by their keys. */
  private static int[] sortedBy(int[] keys, int[] positions) {
    long[] packed = new long[positions.length];
    for (int i = 0; i < packed.length; i++) {
      packed[i] = (long) keys[positions[i]] << Integer.SIZE | i;
    }
    Arrays.sort(packed);
    CancellationCheck.poll();
    int[] sorted = new int[packed.length];
    for (int i = 0; i < packed.length; i++) {
      sorted[i] = positions[(int) packed[i]];
    }
    return sorted;
  }

  /** The sorted entries of a range of the table's rows. */
  public final class Run {
    private final int firstRow;
    private final int size;
    private final int width = HEADER + payload.length;
    private final int[] entries;

    /**
     * A binary heap whose leaves are the second values, and whose other nodes hold the extreme
     * below them.
     */
    private final int[] tree;

    private Run(int firstRow, int size) {
      this.firstRow = firstRow;
      this.size = size;
      this.entries = memory.allocateInts((long) size * width);
      this.tree = memory.allocateInts(secondSign == 0 ? 0 : 2 * Long.highestOneBit(2L * size + 1));
    }

    private void buildTree(int[] second, int[] order) {
      int leaves = tree.length / 2;
      for (int i = 0; i < leaves; i++) {
        tree[leaves + i] = i < size ? second[order[i]] : ValueCodes.NULL;
      }
      for (int node = leaves - 1; node > 0; node--) {
        int left = tree[2 * node];
        int right = tree[2 * node + 1];
        tree[node] = reaches(right, left, false) ? right : left;
      }
    }

    /** Whether a second value is at or beyond a limit. NULL pads the tree, and reaches nothing. */
    private boolean reaches(int code, int limit, boolean strictly) {
      return code != ValueCodes.NULL
          && secondSign * Integer.signum(dictionary.compare(code, limit)) >= (strictly ? 1 : 0);
    }

    /** The first entry of a group, or of the next that has any. */
    public int start(int group) {
      int low = 0;
      int high = size;
      while (low < high) {
        int middle = (low + high) >>> 1;
        if (entries[middle * width] < group) {
          low = middle + 1;
        } else {
          high = middle;
        }
      }
      return low;
    }

    /**
     * The first entry of a range, within one group, whose sort value is at least a limit, or
     * strictly above it.
     */
    public int search(int from, int to, int limit, boolean strictly) {
      int low = from;
      int high = to;
      while (low < high) {
        int middle = (low + high) >>> 1;
        if (dictionary.compare(entries[middle * width + 1], limit) < (strictly ? 1 : 0)) {
          low = middle + 1;
        } else {
          high = middle;
        }
      }
      return low;
    }

    /**
     * The first entry of a range whose second value reaches a limit, or the last with {@code
     * backwards}, or -1.
     */
    public int nextReaching(int from, int to, int limit, boolean strictly, boolean backwards) {
      int leaves = tree.length / 2;
      int node = leaves + (backwards ? to - 1 : from);
      // Move along and up to the nearest subtree that has such a value, and then down it.
      while (from < to && !reaches(tree[node], limit, strictly)) {
        node >>>= Integer.numberOfTrailingZeros(backwards ? node : ~node);
        if (node <= 1) {
          return -1;
        }
        node += backwards ? -1 : 1;
      }
      while (from < to && node < leaves) {
        int nearer = 2 * node + (backwards ? 1 : 0);
        node = reaches(tree[nearer], limit, strictly) ? nearer : nearer ^ 1;
      }
      return node - leaves >= from && node - leaves < to ? node - leaves : -1;
    }

    /** Copies an entry's payload to the positions {@code targets} of {@code values}. */
    public void copyPayload(int entry, int[] values, int[] targets) {
      int at = entry * width + HEADER;
      for (int target : targets) {
        values[target] = entries[at++];
      }
    }
  }
}
