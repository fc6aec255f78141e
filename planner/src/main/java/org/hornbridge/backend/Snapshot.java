package org.hornbridge.backend;

import java.sql.SQLException;
import java.util.List;
import org.hornbridge.catalog.StoredTable;
import org.hornbridge.value.RowSink;
import org.jspecify.annotations.Nullable;

/** A consistent state of some tables, inside the session's transaction. */
public interface Snapshot extends AutoCloseable {
  /**
   * Whether it can be read any number of times. If not, one call of {@link #read} must fetch all.
   */
  boolean isRepeatable();

  /**
   * Whether each call of {@link #read} is a network round trip, so that keys are best looked up in
   * batches.
   */
  default boolean isRemote() {
    return true;
  }

  /** Runs each read into its sink. */
  void read(List<TableRead> reads, List<? extends RowSink> sinks) throws SQLException;

  /**
   * A token that equals another snapshot's only if both see the same rows and columns of the table.
   * It is null if the backend cannot tell. It throws if the session may not read the table.
   */
  @Nullable Object version(StoredTable table) throws SQLException;

  /** How the table can be searched, or null if that is not known. */
  @Nullable TableLayout layout(StoredTable table) throws SQLException;

  /** Closing twice is harmless. */
  @Override
  void close() throws SQLException;

  /** A table's estimated row count, and the columns of each index as positions in the table. */
  record TableLayout(long rows, List<List<Integer>> indexes) {}
}
