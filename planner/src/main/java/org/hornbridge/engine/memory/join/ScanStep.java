package org.hornbridge.engine.memory.join;

import com.google.common.collect.ObjectArrays;
import com.google.common.primitives.Ints;
import org.hornbridge.algebra.RelationScan;
import org.hornbridge.engine.memory.store.MemoryTable;
import org.hornbridge.engine.memory.store.Prefetchable;
import org.hornbridge.engine.memory.store.RowStore;

/** Loops over a table's rows, or over its delta. */
final class ScanStep extends JoinStep {
  private static final int ROWS_BETWEEN_POLLS = 256;

  private final RegisterFrame frame;
  private final MemoryTable table;
  private final RelationScan.Part part;
  private final int[] columns;
  private final int[] targets;
  private final boolean firstOnly;
  private ProbePrefetcher[] prefetchers = {};

  /**
   * Copies {@code columns} to the registers {@code targets}. With {@code firstOnly}, it stops after
   * one row.
   */
  ScanStep(
      RegisterFrame frame,
      MemoryTable table,
      RelationScan.Part part,
      int[] columns,
      int[] targets,
      boolean firstOnly) {
    super(frame.registers);
    this.frame = frame;
    this.table = table;
    this.part = part;
    this.columns = columns;
    this.targets = targets;
    this.firstOnly = firstOnly;
  }

  /** The end of the rows that make up a part of a table. */
  static int end(MemoryTable table, RelationScan.Part part) {
    return part == RelationScan.Part.OLD ? table.deltaStart() : table.visible();
  }

  /** Has the keys of a later step fetched ahead, if they are in the scanned row. */
  void offerPrefetch(ProbeStep probe) {
    Prefetchable searched = probe.searched();
    if (searched == null) {
      return;
    }
    int[] keyColumns = new int[probe.key.length];
    for (int i = 0; i < keyColumns.length; i++) {
      int target = Ints.indexOf(targets, probe.key[i]);
      if (target < 0) {
        return;
      }
      keyColumns[i] = columns[target];
    }
    prefetchers =
        ObjectArrays.concat(prefetchers, new ProbePrefetcher(probe, searched, keyColumns));
  }

  /** Whether it only hands whole rows of a set to a sink. */
  boolean copiesSet() {
    return table.isSet() && columns.length == table.width() && next instanceof JoinStep.Emit;
  }

  int from() {
    return part == RelationScan.Part.DELTA ? table.deltaStart() : 0;
  }

  int to() {
    return firstOnly ? Math.min(end(table, part), from() + 1) : end(table, part);
  }

  @Override
  boolean run() {
    return run(from(), to());
  }

  boolean run(int from, int to) {
    RowStore rows = table.rows();
    int width = rows.width();

    int row = from;
    while (row < to) {
      int stop = rows.pageEnd(row, Math.min(to, row + ROWS_BETWEEN_POLLS));
      frame.countWork(stop - row);
      for (ProbePrefetcher prefetcher : prefetchers) {
        prefetcher.prefetch(rows, row, stop);
      }
      int[] page = rows.page(row);
      for (int at = rows.offset(row); row < stop; row++, at += width) {
        for (int i = 0; i < columns.length; i++) {
          registers[targets[i]] = page[at + columns[i]];
        }
        if (next.run()) {
          return true;
        }
      }
    }
    return false;
  }
}
