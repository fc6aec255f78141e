package org.hornbridge.h2;

import java.io.IOException;
import java.nio.file.FileStore;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.sql.SQLNonTransientException;
import java.util.Properties;
import java.util.UUID;
import org.h2.engine.SessionLocal;
import org.h2.jdbc.JdbcConnection;
import org.h2.message.DbException;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;

/**
 * A private H2 database in a temporary file. The file is deleted as soon as it is open, so that not
 * even a killed process leaves it behind.
 */
final class ScratchDatabase implements AutoCloseable {
  /**
   * A statement must leave the disk's size divided by this number free, up to {@link
   * #MAX_RESERVED_BYTES}.
   */
  private static final int RESERVED_DIVISOR = 20;

  private static final long MAX_RESERVED_BYTES = 1L << 30;
  private static final String SETTINGS =
      ";FILE_LOCK=NO;TRACE_LEVEL_FILE=0;DB_CLOSE_ON_EXIT=FALSE;RETENTION_TIME=0;ANALYZE_AUTO=0;QUERY_CACHE_SIZE=0"
          + ";OPTIMIZE_REUSE_RESULTS=FALSE;DATABASE_TO_LOWER=TRUE";

  private final Path folder;
  private final FileStore disk;
  private final JdbcConnection connection;

  ScratchDatabase(boolean encrypted) throws SQLException {
    try {
      this.disk = Files.getFileStore(Path.of(System.getProperty("java.io.tmpdir")));
      this.folder = Files.createTempDirectory("hornbridge");
    } catch (IOException e) {
      throw new SQLNonTransientException(
          "the database engine cannot make a temporary file: " + e + ". Set java.io.tmpdir.",
          "58030",
          e);
    }
    try {
      String url =
          "jdbc:h2:"
              + folder.resolve("scratch").toAbsolutePath()
              + SETTINGS
              + (encrypted ? ";CIPHER=AES" : "");
      this.connection =
          new JdbcConnection(
              url, new Properties(), "", encrypted ? UUID.randomUUID() + " " : "", false);
    } finally {
      delete();
    }
  }

  JdbcConnection connection() {
    return connection;
  }

  /**
   * Stops H2 from moving and overwriting pages, which it would otherwise do while a result is
   * streaming from them.
   */
  void pinPages() {
    org.h2.mvstore.MVStore store =
        ((SessionLocal) connection.getSession()).getDatabase().getStore().getMvStore();
    store.setAutoCommitDelay(0);
    store.registerVersionUsage();
  }

  void checkSpace() {
    try {
      if (disk.getUsableSpace()
          < Math.min(MAX_RESERVED_BYTES, disk.getTotalSpace() / RESERVED_DIVISOR)) {
        throw new DatalogException(
            ErrorKind.LIMIT,
            "the scratch tables have nearly filled the disk of java.io.tmpdir",
            "Check that the recursion ends, or make room.");
      }
    } catch (IOException e) {
      // The free space is unknown, so a full disk is reported only when a write fails.
    }
  }

  @Override
  public void close() {
    // Nothing here is worth saving, and an orderly close would write it all.
    if (connection.getSession() instanceof SessionLocal session && !session.isClosed()) {
      session.getDatabase().shutdownImmediately();
    }
    org.h2.util.JdbcUtils.closeSilently(connection);
    delete();
  }

  private void delete() {
    try {
      org.h2.store.fs.FileUtils.deleteRecursive(folder.toString(), true);
    } catch (DbException e) {
      // Where an open file cannot be deleted, closing tries again.
    }
  }
}
