package org.hornbridge.h2;

import static java.util.Objects.requireNonNullElse;

import com.google.common.base.Throwables;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.concurrent.locks.Lock;
import org.h2.mvstore.DataUtils;
import org.h2.mvstore.FileStore;
import org.h2.mvstore.MVStore;
import org.h2.mvstore.RandomAccessStore;
import org.jspecify.annotations.Nullable;

/**
 * Points the header of an H2 file at the last chunk that was written.
 *
 * <p>After a crash, H2 starts at the chunk that the header names, and follows each chunk's guess of
 * where the next would go. When a guess is wrong, H2 2.5 rewrites the header, but with the chunk
 * that made the guess. All later commits are then lost, though they are in the file. It has no
 * public way to write the header.
 */
final class FileHeaderUpdater {
  private static final @Nullable FileHeaderUpdater INSTANCE = find();
  private final Field saveChunkLock;
  private final Method writeStoreHeader;

  private FileHeaderUpdater() throws ReflectiveOperationException {
    saveChunkLock = FileStore.class.getDeclaredField("saveChunkLock");
    writeStoreHeader = RandomAccessStore.class.getDeclaredMethod("writeStoreHeader");
    saveChunkLock.setAccessible(true);
    writeStoreHeader.setAccessible(true);
  }

  /** Returns null under a version of H2 that lacks these private members. */
  private static @Nullable FileHeaderUpdater find() {
    try {
      return new FileHeaderUpdater();
    } catch (ReflectiveOperationException e) {
      return null;
    }
  }

  /** Throws {@code MVStoreException} if the file cannot be written. */
  static void update(MVStore store) {
    if (INSTANCE != null
        && store.getFileStore() instanceof RandomAccessStore file
        && !file.isReadOnly()) {
      try {
        INSTANCE.update(store, file);
      } catch (ReflectiveOperationException e) {
        Throwables.throwIfUnchecked(requireNonNullElse(e.getCause(), e));
        throw new IllegalStateException(e);
      }
    }
  }

  private void update(MVStore store, RandomAccessStore file) throws ReflectiveOperationException {
    // This test is outside the lock, because it waits for a close that is under way, and the close
    // needs the lock.
    if (store.isClosed()) {
      return;
    }
    Lock writing = (Lock) saveChunkLock.get(file);
    writing.lock();
    try {
      if (DataUtils.readHexLong(file.getStoreHeader(), "version", 0) < file.lastChunkVersion()) {
        writeStoreHeader.invoke(file);
      }
    } finally {
      writing.unlock();
    }
  }
}
