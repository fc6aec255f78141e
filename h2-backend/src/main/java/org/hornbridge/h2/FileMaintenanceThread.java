package org.hornbridge.h2;

import com.google.common.util.concurrent.Uninterruptibles;
import java.time.Duration;
import org.h2.mvstore.MVStore;
import org.h2.mvstore.MVStoreException;
import org.h2.mvstore.RandomAccessStore;

/**
 * Without a write delay H2 has no background thread, which is also what keeps its file small. This
 * thread takes that over, and has the operating system write the file to the disk.
 */
final class FileMaintenanceThread {
  private static final Duration PAUSE = Duration.ofSeconds(1);

  /** Space is free only some seconds after a write, and comes back a few megabytes at a time. */
  private static final int ROUNDS_AFTER_A_WRITE = 60;

  private static final int FILL_PERCENT = 50;
  private static final int MAX_BYTES_IN_A_ROUND = 4 << 20;
  private static final long SMALL_FILE_BYTES = 16 << 20;

  private final MVStore store;
  private long syncedVersion = -1;
  private int roundsLeft;

  private FileMaintenanceThread(MVStore store) {
    this.store = store;
  }

  /** The thread ends when the store closes. */
  static void start(MVStore store) {
    Thread thread = new Thread(new FileMaintenanceThread(store)::run, "hornbridge:file-keeper");
    thread.setDaemon(true);
    thread.start();
  }

  private void run() {
    try {
      while (!store.isClosed()) {
        round();
        Uninterruptibles.sleepUninterruptibly(PAUSE);
      }
    } catch (MVStoreException e) {
      // The store has closed, or has failed, and then its next user is told why.
    }
  }

  private void round() {
    boolean written = store.getCurrentVersion() != syncedVersion;
    roundsLeft = written ? ROUNDS_AFTER_A_WRITE : Math.max(0, roundsLeft - 1);
    // H2's own thread is back if the user has set a delay since.
    if (roundsLeft > 0 && store.getAutoCommitDelay() == 0) {
      tidy(written);
    }
    if (store.getCurrentVersion() != syncedVersion) {
      syncedVersion = store.getCurrentVersion();
      FileHeaderUpdater.update(store);
      store.sync();
    }
  }

  private void tidy(boolean written) {
    boolean large = store.getFileStore().size() > SMALL_FILE_BYTES;
    if ((written || large) && store.compact(FILL_PERCENT, MAX_BYTES_IN_A_ROUND)) {
      store.commit();
    }
    // A writer is about to use the gaps, so they are closed only once it has stopped.
    if (large && !written && store.getFileStore() instanceof RandomAccessStore file) {
      file.compactMoveChunks(FILL_PERCENT, MAX_BYTES_IN_A_ROUND, store);
    }
  }
}
