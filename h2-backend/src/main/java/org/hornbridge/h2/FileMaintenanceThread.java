package org.hornbridge.h2;

import com.google.common.util.concurrent.Uninterruptibles;
import java.time.Duration;
import org.h2.mvstore.MVStore;
import org.h2.mvstore.MVStoreException;
import org.h2.mvstore.RandomAccessStore;

/**
 * Compacts an H2 file and syncs it to the disk. H2's own background thread normally keeps the file
 * small, but it does not run when the write delay is zero.
 */
final class FileMaintenanceThread {
  private static final Duration INTERVAL = Duration.ofSeconds(1);

  /**
   * Space can be reused only some seconds after a write, and is reclaimed a few megabytes at a
   * time.
   */
  private static final int ROUNDS_AFTER_WRITE = 60;

  private static final int FILL_PERCENT = 50;
  private static final int MAX_BYTES_PER_ROUND = 4 << 20;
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
        runRound();
        Uninterruptibles.sleepUninterruptibly(INTERVAL);
      }
    } catch (MVStoreException e) {
      // The store has closed or failed. If it failed, H2 reports the cause to its next user.
    }
  }

  private void runRound() {
    boolean written = store.getCurrentVersion() != syncedVersion;
    roundsLeft = written ? ROUNDS_AFTER_WRITE : Math.max(0, roundsLeft - 1);
    // H2's own thread runs again if the user has set a delay in the meantime.
    if (roundsLeft > 0 && store.getAutoCommitDelay() == 0) {
      compact(written);
    }
    if (store.getCurrentVersion() != syncedVersion) {
      syncedVersion = store.getCurrentVersion();
      FileHeaderUpdater.update(store);
      store.sync();
    }
  }

  private void compact(boolean written) {
    boolean large = store.getFileStore().size() > SMALL_FILE_BYTES;
    if ((written || large) && store.compact(FILL_PERCENT, MAX_BYTES_PER_ROUND)) {
      store.commit();
    }
    // A writer would soon reuse the gaps, so chunks are moved only after the writes have stopped.
    if (large && !written && store.getFileStore() instanceof RandomAccessStore file) {
      file.compactMoveChunks(FILL_PERCENT, MAX_BYTES_PER_ROUND, store);
    }
  }
}
