package org.hornbridge.engine.memory;

import java.util.Arrays;
import org.apache.calcite.rel.RelFieldCollation;
import org.apache.calcite.rel.core.Sort;
import org.hornbridge.engine.ExecutionContext;
import org.hornbridge.engine.memory.join.JoinContext;
import org.hornbridge.engine.memory.store.RowStore;
import org.hornbridge.engine.memory.store.ValueCodes;

/**
 * Computes a {@code Sort} by a merge sort of row numbers, which keeps only the rows within the
 * offset and limit.
 */
final class TopNSort {
  private final RowStore rows;
  private final JoinContext context;
  private final RelFieldCollation[] keys;
  private final int from;
  private final int to;

  TopNSort(Sort sort, RowStore rows, JoinContext context) {
    this.rows = rows;
    this.context = context;
    this.keys = sort.getCollation().getFieldCollations().toArray(RelFieldCollation[]::new);
    ExecutionContext execution = context.execution();
    this.from = (int) Math.min(rows.size(), execution.rowCount(sort.offset, 0));
    this.to =
        from + (int) Math.min(rows.size() - from, execution.rowCount(sort.fetch, Long.MAX_VALUE));
  }

  void sortInto(RowStore result) {
    int count = keys.length == 0 ? to : rows.size();
    int[] order = context.execution().budget().memory().allocateInts(count);
    Arrays.setAll(order, i -> i);
    int[] buffer = context.execution().budget().memory().allocateInts(count);
    if (keys.length > 0) {
      sort(order, buffer, 0, count);
    }
    int[] row = new int[rows.width()];
    int[] positions = RowStore.identityPositions(row.length);
    for (int i = from; i < to; i++) {
      rows.copy(order[i], row);
      result.add(row, positions);
    }
    context.execution().budget().memory().free(order);
    context.execution().budget().memory().free(buffer);
  }

  /** Puts the least rows of a range at its start, in order, and returns the position after them. */
  private int sort(int[] order, int[] buffer, int start, int end) {
    if (end - start < 2) {
      return end;
    }
    int middle = (start + end) >>> 1;
    int leftEnd = sort(order, buffer, start, middle);
    int rightEnd = sort(order, buffer, middle, end);
    System.arraycopy(order, start, buffer, start, leftEnd - start);
    int stop = start + Math.min(to, leftEnd - start + rightEnd - middle);
    int left = start;
    int right = middle;
    for (int at = start; at < stop; at++) {
      if ((at & 0xFFF) == 0) {
        context.poll();
      }
      boolean takeLeft =
          right == rightEnd || (left < leftEnd && compare(buffer[left], order[right]) <= 0);
      order[at] = takeLeft ? buffer[left++] : order[right++];
    }
    return stop;
  }

  private int compare(int leftRow, int rightRow) {
    for (RelFieldCollation key : keys) {
      int left = rows.get(leftRow, key.getFieldIndex());
      int right = rows.get(rightRow, key.getFieldIndex());
      if (left == right) {
        continue;
      }
      if (left == ValueCodes.NULL || right == ValueCodes.NULL) {
        return (left == ValueCodes.NULL)
                == (key.nullDirection == RelFieldCollation.NullDirection.FIRST)
            ? -1
            : 1;
      }
      int order = context.dictionary().compare(left, right);
      return key.getDirection().isDescending() ? -order : order;
    }
    return 0;
  }
}
