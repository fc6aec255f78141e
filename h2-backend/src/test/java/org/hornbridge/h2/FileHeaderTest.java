package org.hornbridge.h2;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Timeout.ThreadMode.SEPARATE_THREAD;

import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.h2.mvstore.MVStore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

class FileHeaderTest {
  @TempDir Path folder;

  /** A close writes chunks, under the lock that an update takes. The timeout is for a deadlock. */
  @Test
  @Timeout(value = 60, threadMode = SEPARATE_THREAD)
  void anUpdateLetsTheStoreClose() {
    String file = folder.resolve("db").toString();
    for (int round = 0; round < 30; round++) {
      MVStore store = new MVStore.Builder().fileName(file).autoCommitDisabled().open();
      assertThat(store.openMap("rows").size()).isEqualTo(20 * round);
      AtomicBoolean closed = new AtomicBoolean();
      CompletableFuture<Void> updates =
          CompletableFuture.runAsync(
              () -> {
                while (!closed.get()) {
                  FileHeaderUpdater.update(store);
                }
              });
      for (int row = 0; row < 20; row++) {
        store.openMap("rows").put(20 * round + row, "a row");
        store.commit();
      }
      store.close(200);
      closed.set(true);
      updates.join();
    }
  }
}
