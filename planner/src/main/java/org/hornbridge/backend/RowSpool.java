package org.hornbridge.backend;

import static java.util.Objects.requireNonNull;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.sql.SQLException;
import java.sql.SQLNonTransientException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.apache.calcite.avatica.util.ByteString;
import org.hornbridge.diagnostic.ErrorKind;
import org.jspecify.annotations.Nullable;

/**
 * A first-in, first-out buffer for rows of serializable values. All are added before any is taken.
 * Beyond a few megabytes, rows spill to a temporary file that only its owner can read.
 */
public final class RowSpool implements AutoCloseable {
  private static final int MAX_IN_MEMORY_BYTES = 2 << 20;
  private static final int BUFFER_BYTES = 1 << 16;
  private static final int OBJECT_BYTES = 24;

  private final Deque<@Nullable Object[]> inMemory = new ArrayDeque<>();
  private long bytes;
  private long bytesAtReset;
  private @Nullable FileChannel file;
  private @Nullable ObjectOutputStream out;
  private @Nullable ObjectInputStream in;
  private long rowsInFile;

  /** The approximate size of a value or a row, in bytes. */
  public static long sizeOf(@Nullable Object value) {
    long size = OBJECT_BYTES;
    if (value instanceof String text) {
      size += text.length();
    } else if (value instanceof byte[] data) {
      size += data.length;
    } else if (value instanceof ByteString data) {
      size += data.length();
    } else if (value instanceof List<?> list) {
      size += sizeOf(list.toArray());
    } else if (value instanceof Object[] values) {
      for (Object element : values) {
        size += sizeOf(element);
      }
    }
    return size;
  }

  public void add(@Nullable Object[] row) throws SQLException {
    if (bytes < MAX_IN_MEMORY_BYTES) {
      inMemory.add(row);
    } else {
      try {
        write(row);
      } catch (IOException e) {
        throw failure(e);
      }
    }
    bytes += sizeOf(row);
  }

  /** The next row, or null after the last. */
  public @Nullable Object @Nullable [] poll() throws SQLException {
    if (!inMemory.isEmpty() || rowsInFile == 0) {
      return inMemory.poll();
    }
    try {
      if (in == null) {
        requireNonNull(out).flush();
        in =
            new ObjectInputStream(
                new BufferedInputStream(
                    Channels.newInputStream(requireNonNull(file).position(0)), BUFFER_BYTES));
      }
      Object[] row = (Object[]) in.readObject();
      rowsInFile--;
      return row;
    } catch (IOException | ClassNotFoundException e) {
      throw failure(e);
    }
  }

  private void write(@Nullable Object[] row) throws IOException {
    if (out == null) {
      file =
          FileChannel.open(
              Files.createTempFile("hornbridge", ".rows"),
              StandardOpenOption.READ,
              StandardOpenOption.WRITE,
              StandardOpenOption.DELETE_ON_CLOSE);
      out =
          new ObjectOutputStream(
              new BufferedOutputStream(Channels.newOutputStream(file), BUFFER_BYTES));
    }
    // Both streams keep every object until a reset.
    if (bytes - bytesAtReset > BUFFER_BYTES) {
      out.reset();
      bytesAtReset = bytes;
    }
    out.writeObject(row);
    rowsInFile++;
  }

  private static SQLException failure(Exception cause) {
    return new SQLNonTransientException(
        "a large result cannot be kept in a temporary file: "
            + cause
            + ". Make room, or set java.io.tmpdir.",
        ErrorKind.CANNOT_WRITE.sqlState(),
        cause);
  }

  @Override
  public void close() throws SQLException {
    inMemory.clear();
    try {
      if (file != null) {
        file.close();
      }
    } catch (IOException e) {
      throw failure(e);
    }
  }
}
