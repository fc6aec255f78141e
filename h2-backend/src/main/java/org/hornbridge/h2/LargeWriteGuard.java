package org.hornbridge.h2;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.h2.engine.Database;
import org.h2.engine.SessionLocal;
import org.h2.index.Index;
import org.h2.mvstore.tx.Transaction;
import org.h2.result.Row;
import org.h2.table.Column;
import org.h2.table.Table;

/**
 * Refuses values that fit in the heap, but are so large that H2 might run out of heap while writing
 * them to its file. That would happen at the next commit of any session, and would close the
 * database. H2 calls the public methods once {@link HeapGuardInstaller} has run.
 */
public final class LargeWriteGuard {
  /** Writing a page takes several times its size, out of what {@link HeapGuard} keeps free. */
  private static final long MAX_PAGE_BYTES = Runtime.getRuntime().maxMemory() / 16;

  /** A change logs the old row twice: to lock it, and to replace it. */
  private static final long MAX_ROW_BYTES = MAX_PAGE_BYTES / 2;

  /** A page of an undo log or of a new index takes 48 entries, whatever their size. */
  private static final long MAX_ENTRY_BYTES = MAX_PAGE_BYTES / 48;

  /** Large keys also make an index deep, and each change writes every level of it. */
  private static final long MAX_KEY_BYTES = MAX_ENTRY_BYTES / 4;

  private static final long MAX_UNSAVED_BYTES = MAX_PAGE_BYTES / 4;
  private static final int SMALL_ROW_BYTES = 4096;
  private static final AtomicLong UNSAVED_BYTES = new AtomicLong();

  /** The total size of the entries above {@link #MAX_ENTRY_BYTES} in each undo log. */
  private static final Map<Transaction, Long> LOGGED_BYTES =
      Collections.synchronizedMap(new WeakHashMap<>());

  private LargeWriteGuard() {}

  /** Runs before a row is stored. */
  public static void checkNewRow(Table table, Row row) {
    if (row.getMemory() > MAX_ROW_BYTES && table.getDatabase().isPersistent()) {
      throw HeapGuard.outOfMemory(
          "a row of " + table.getName() + " is too large", "Use a CLOB or a BLOB");
    }
    if (row.getMemory() > SMALL_ROW_BYTES) {
      table.getIndexes().forEach(index -> checkKey(index, row));
      beforeWrite(table.getDatabase(), row);
    }
  }

  /** Runs before a row is locked, replaced or removed, each of which copies it to the undo log. */
  public static void checkOldRow(SessionLocal session, Row row) {
    if (row.getMemory() > MAX_ENTRY_BYTES && session.getDatabase().isPersistent()) {
      long total = LOGGED_BYTES.getOrDefault(session.getTransaction(), 0L) + row.getMemory();
      if (total > MAX_PAGE_BYTES) {
        throw HeapGuard.outOfMemory(
            "the transaction changes too many large rows", "Commit more often");
      }
      LOGGED_BYTES.put(session.getTransaction(), total);
    }
    if (row.getMemory() > SMALL_ROW_BYTES) {
      beforeWrite(session.getDatabase(), row);
    }
  }

  /** Runs before rows are added to an index that is being built. */
  public static void checkKeys(Index index, List<Row> rows) {
    rows.forEach(row -> checkKey(index, row));
  }

  /**
   * H2 writes all unsaved pages through one buffer, and only samples their sizes to decide when.
   * Writing them commits no transaction.
   */
  private static void beforeWrite(Database database, Row row) {
    HeapGuard.checkHeap(database);
    if (database.isPersistent()
        && !database.isReadOnly()
        && UNSAVED_BYTES.addAndGet(row.getMemory()) > MAX_UNSAVED_BYTES) {
      UNSAVED_BYTES.set(row.getMemory());
      database.getStore().getMvStore().commit();
    }
  }

  private static void checkKey(Index index, Row row) {
    if (row.getMemory() <= MAX_KEY_BYTES
        || index.getIndexType().isScan()
        || !index.getDatabase().isPersistent()) {
      return;
    }
    long bytes = 0;
    for (Column column : index.getColumns()) {
      bytes += row.getValue(column.getColumnId()).getMemory();
    }
    if (bytes > MAX_KEY_BYTES) {
      throw HeapGuard.outOfMemory(
          "a key of " + index.getName() + " is too large", "Index less of it");
    }
  }
}
