package org.hornbridge.engine.memory.store;

import java.util.Arrays;
import java.util.function.ObjIntConsumer;
import org.hornbridge.budget.MemoryAccount;
import org.hornbridge.diagnostic.CancellationCheck;

/** Rows in the order they were added, in pages, so that growing never copies much. */
public final class RowStore {
  private static final int PAGE_INTS = 1 << 15;
  private static final int INITIAL_ROWS = 8;

  private final MemoryAccount memory;
  private final int width;
  private final int pageShift;
  private int[][] pages = new int[1][];
  private int[] lastPage;
  private int used;
  private int size;

  public RowStore(int width, MemoryAccount memory) {
    this.memory = memory;
    this.width = width;
    int rowsPerPage = Math.max(INITIAL_ROWS, PAGE_INTS / Math.max(1, width));
    this.pageShift = Integer.numberOfTrailingZeros(Integer.highestOneBit(rowsPerPage));
    this.lastPage = memory.allocateInts((long) INITIAL_ROWS * width);
    pages[0] = lastPage;
  }

  public int width() {
    return width;
  }

  public int size() {
    return size;
  }

  public int get(int row, int column) {
    return page(row)[offset(row) + column];
  }

  /** The array that holds a row. It stays valid for the rows that exist now. */
  public int[] page(int row) {
    return pages[width == 0 ? 0 : row >>> pageShift];
  }

  /** Where a row starts in its page. */
  public int offset(int row) {
    return (row & ((1 << pageShift) - 1)) * width;
  }

  /** The first row of the next page, or {@code limit} if that comes first. */
  public int pageEnd(int row, int limit) {
    return (int) Math.min(limit, (row | ((1L << pageShift) - 1)) + 1);
  }

  /** Gives each page in turn to an action, with the offset after its last row. */
  void forEachPage(ObjIntConsumer<int[]> action) {
    for (int row = 0; row < size; row = pageEnd(row, size)) {
      CancellationCheck.poll();
      action.accept(page(row), (pageEnd(row, size) - row) * width);
    }
  }

  /** Copies a row to the start of {@code target}. */
  public void copy(int row, int[] target) {
    System.arraycopy(page(row), offset(row), target, 0, width);
  }

  /** Adds the row whose columns are in {@code values} at {@code positions}. */
  public void add(int[] values, int[] positions) {
    int at = allocateRow();
    for (int position : positions) {
      lastPage[at++] = values[position];
    }
  }

  public void add(int only) {
    int at = allocateRow();
    lastPage[at] = only;
  }

  public void add(int first, int second) {
    int at = allocateRow();
    lastPage[at] = first;
    lastPage[at + 1] = second;
  }

  /** The heap that the rows take. */
  long bytes() {
    long bytes = 0;
    for (int page = 0; page < pages.length && pages[page] != null; page++) {
      bytes += (long) Integer.BYTES * pages[page].length;
    }
    return bytes;
  }

  /** Drops every row. */
  void clear() {
    for (int page = 1; page < pages.length && pages[page] != null; page++) {
      memory.free(pages[page]);
    }
    pages = pages.length == 1 ? pages : new int[][] {pages[0]};
    lastPage = pages[0];
    used = 0;
    size = 0;
  }

  private int allocateRow() {
    if (used + width > lastPage.length) {
      grow();
    }
    size++;
    used += width;
    return used - width;
  }

  private void grow() {
    int full = width << pageShift;
    if (size > Integer.MAX_VALUE - 2 * PAGE_INTS) {
      throw MemoryAccount.heapFullError();
    }
    int page = size >>> pageShift;
    if (page == pages.length) {
      pages = memory.grow(pages, 2 * page);
    }
    lastPage =
        page == 0
            ? memory.grow(lastPage, Math.min(full, 4 * lastPage.length))
            : memory.allocateInts(full);
    used = page == 0 ? used : 0;
    pages[page] = lastPage;
  }

  /** The positions 0, 1, 2 and so on, for a row that fills its own array. */
  public static int[] identityPositions(int width) {
    int[] positions = new int[width];
    Arrays.setAll(positions, i -> i);
    return positions;
  }
}
