package org.hornbridge.h2;

import com.google.common.util.concurrent.Uninterruptibles;
import java.sql.SQLException;
import java.sql.SQLNonTransientException;
import java.time.Duration;
import org.h2.engine.Database;
import org.h2.mvstore.MVStore;
import org.h2.mvstore.MVStoreException;
import org.hornbridge.diagnostic.Fault;

/**
 * Makes a commit reach the file before it returns, unless the user has set a WRITE_DELAY. Nothing
 * is stored, so the database opens as before without this driver.
 *
 * <p>Without a delay H2 has no background thread, which is also what keeps its file small. A thread
 * of ours takes that over, and has the operating system write the file to the disk.
 */
final class Durability {
  private static final long PAUSE_MILLIS = 1000;

  /** H2 keeps each write for 45 s, in case it is not on the disk yet. Ours are, much sooner. */
  private static final int RETENTION_MILLIS = 5000;

  private static final int FILL_PERCENT = 50;
  private static final int MOST_REWRITTEN = 4 << 20;

  private Durability() {}

  static void apply(Database database) {
    if (!database.isPersistent()
        || database.isReadOnly()
        || database.getWriteDelay() == 0
        || database.findSetting("WRITE_DELAY") != null) {
      return;
    }
    MVStore store = database.getStore().getMvStore();
    synchronized (Durability.class) {
      if (database.getWriteDelay() == 0) {
        return;
      }
      database.setWriteDelay(0);
    }
    if (database.findSetting("RETENTION_TIME") == null) {
      store.setRetentionTime(RETENTION_MILLIS);
    }
    Thread keeper = new Thread(() -> keep(store), "hornbridge:file-keeper");
    keeper.setDaemon(true);
    keeper.start();
  }

  /** Makes sure that what has been written will be found after a crash. */
  static void settle(Database database) throws SQLException {
    try {
      if (database.isPersistent() && !database.isClosing() && database.getWriteDelay() == 0) {
        FileHeader.update(database.getStore().getMvStore());
      }
    } catch (MVStoreException e) {
      throw new SQLNonTransientException(
          "the commit may not outlast a crash: " + e.getMessage(),
          Fault.CANNOT_WRITE.sqlState(),
          e);
    }
  }

  private static void keep(MVStore store) {
    try {
      for (long synced = -1;
          !store.isClosed();
          Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(PAUSE_MILLIS))) {
        if (store.getCurrentVersion() != synced) {
          // H2's own thread is back if the user has set a delay since.
          if (store.getAutoCommitDelay() == 0 && store.compact(FILL_PERCENT, MOST_REWRITTEN)) {
            store.commit();
          }
          synced = store.getCurrentVersion();
          FileHeader.update(store);
          store.sync();
        }
      }
    } catch (MVStoreException e) {
      // The store has closed, or has failed, and then its next user is told why.
    }
  }
}
