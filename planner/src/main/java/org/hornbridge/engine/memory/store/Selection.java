package org.hornbridge.engine.memory.store;

import com.google.common.primitives.Ints;
import java.util.List;
import org.hornbridge.diagnostic.CancellationCheck;

/** The rows of a table that have given codes in some columns, in the same stages as the table's. */
public final class Selection {
  private static final int SAMPLE_ROWS = 128;

  /** The codes that some columns must hold. */
  public record Pattern(List<Integer> columns, List<Integer> codes) {
    /** Whether at most a third of a sample of the table matches. */
    boolean isSelectiveIn(MemoryTable table) {
      int matches = 0;
      for (int i = 0; i < SAMPLE_ROWS; i++) {
        int row = Math.floorMod(ValueCodes.hash(i), table.visible());
        int column = 0;
        while (column < columns.size()
            && table.rows().get(row, columns.get(column)) == codes.get(column)) {
          column++;
        }
        matches += column == columns.size() ? 1 : 0;
      }
      return 3 * matches <= SAMPLE_ROWS;
    }
  }

  private final MemoryTable source;
  private final int[] columns;
  private final int[] codes;
  private final MemoryTable table;
  private int readRows;
  private int readDeltaStart;

  Selection(MemoryTable source, Pattern pattern) {
    this.source = source;
    this.columns = Ints.toArray(pattern.columns());
    this.codes = Ints.toArray(pattern.codes());
    this.table = MemoryTable.of(new RowStore(source.width(), source.memory()), source.memory());
  }

  public MemoryTable table() {
    return table;
  }

  /** Catches up with the source, which may be several rounds ahead. */
  public void update() {
    if (readRows < source.visible() || readDeltaStart < source.deltaStart()) {
      copy(source.deltaStart());
      copy(source.visible());
      readDeltaStart = source.deltaStart();
    }
  }

  private void copy(int limit) {
    RowStore rows = source.rows();
    int width = rows.width();
    int[] row = new int[width];
    int[] positions = RowStore.identityPositions(width);
    for (int next = readRows; next < limit; readRows = next) {
      CancellationCheck.poll();
      int[] page = rows.page(next);
      int stop = rows.pageEnd(next, limit);
      for (int at = rows.offset(next); next < stop; next++, at += width) {
        if (matches(page, at)) {
          System.arraycopy(page, at, row, 0, width);
          table.rows().add(row, positions);
        }
      }
    }
    table.advance();
  }

  private boolean matches(int[] page, int at) {
    for (int i = 0; i < columns.length; i++) {
      if (page[at + columns[i]] != codes[i]) {
        return false;
      }
    }
    return true;
  }
}
