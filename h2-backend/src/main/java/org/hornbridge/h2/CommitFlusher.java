package org.hornbridge.h2;

import java.sql.SQLException;
import java.sql.SQLNonTransientException;
import org.h2.engine.Database;
import org.h2.mvstore.MVStore;
import org.h2.mvstore.MVStoreException;
import org.hornbridge.diagnostic.ErrorKind;

/**
 * Makes H2 write each commit to the file before it returns, unless the user has set a WRITE_DELAY.
 * No setting is stored, so the database behaves as before when it is opened without this driver.
 */
final class CommitFlusher {
  /**
   * By default H2 does not reuse space for 45 s, in case later writes are not on the disk yet. We
   * sync the file much sooner.
   */
  private static final int RETENTION_MILLIS = 5000;

  private CommitFlusher() {}

  static void enable(Database database) {
    if (!database.isPersistent()
        || database.isReadOnly()
        || database.getWriteDelay() == 0
        || database.findSetting("WRITE_DELAY") != null) {
      return;
    }
    MVStore store = database.getStore().getMvStore();
    synchronized (CommitFlusher.class) {
      if (database.getWriteDelay() == 0) {
        return;
      }
      database.setWriteDelay(0);
    }
    if (database.findSetting("RETENTION_TIME") == null) {
      store.setRetentionTime(RETENTION_MILLIS);
    }
    FileMaintenanceThread.start(store);
  }

  /** Makes sure that what has been written will be found after a crash. */
  static void flush(Database database) throws SQLException {
    try {
      if (database.isPersistent() && !database.isClosing() && database.getWriteDelay() == 0) {
        FileHeaderUpdater.update(database.getStore().getMvStore());
      }
    } catch (MVStoreException e) {
      throw new SQLNonTransientException(
          "the commit may not outlast a crash: " + e.getMessage(),
          ErrorKind.CANNOT_WRITE.sqlState(),
          e);
    }
  }
}
