package org.hornbridge.files;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import com.google.common.util.concurrent.Uninterruptibles;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/**
 * Writes on a thread of its own once the output is large, so that the next chunk can be formatted
 * meanwhile. It is meant for writes of large chunks. A failure is thrown by a later call.
 */
public final class WriteBehindOutputStream extends OutputStream {
  private static final long DIRECT_BYTES = 1 << 20;

  private final OutputStream target;
  private long written;
  private @Nullable ExecutorService writer;
  private @Nullable Future<?> pending;

  public WriteBehindOutputStream(OutputStream target) {
    this.target = target;
  }

  @Override
  public void write(int b) throws IOException {
    write(new byte[] {(byte) b}, 0, 1);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    written += length;
    if (written <= DIRECT_BYTES) {
      target.write(bytes, offset, length);
      return;
    }
    byte[] chunk = Arrays.copyOfRange(bytes, offset, offset + length);
    awaitPending();
    if (writer == null) {
      writer =
          Executors.newSingleThreadExecutor(
              new ThreadFactoryBuilder()
                  .setNameFormat("hornbridge-writer")
                  .setDaemon(true)
                  .build());
    }
    pending =
        writer.submit(
            () -> {
              target.write(chunk);
              return chunk.length;
            });
  }

  @Override
  public void flush() throws IOException {
    awaitPending();
    target.flush();
  }

  @Override
  public void close() throws IOException {
    try (target) {
      awaitPending();
    } finally {
      if (writer != null) {
        writer.shutdown();
      }
    }
  }

  private void awaitPending() throws IOException {
    Future<?> last = pending;
    pending = null;
    try {
      if (last != null) {
        Uninterruptibles.getUninterruptibly(last);
      }
    } catch (ExecutionException e) {
      throw e.getCause() instanceof IOException failure ? failure : new IOException(e.getCause());
    }
  }
}
