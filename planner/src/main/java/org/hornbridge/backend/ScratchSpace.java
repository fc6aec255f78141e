package org.hornbridge.backend;

import java.sql.SQLException;
import java.util.List;
import java.util.function.Consumer;
import org.hornbridge.value.RowSink;
import org.hornbridge.value.Type;

/**
 * The scratch tables of one statement. Nothing done here touches the user's transaction, and
 * nothing outlives {@link #close} or the process. Every call can be stopped through the statement's
 * budget.
 */
public interface ScratchSpace extends AutoCloseable {
  SqlExpressionWriter sqlWriter();

  void create(ScratchTable table) throws SQLException;

  /** Fills each empty table from its read, as {@link Snapshot#read} would. Returns their sizes. */
  long[] copy(List<TableRead> reads, List<ScratchTable> targets) throws SQLException;

  /** Adds the rows that {@code rows} writes to a sink. Returns their number. */
  long load(ScratchTable target, Consumer<RowSink> rows) throws SQLException;

  /** Adds the rows of a query, or none if it fails. Returns their number. */
  long insert(ScratchTable target, String query) throws SQLException;

  /**
   * Upserts the rows of {@code source}: each replaces the row that has the same keys. Returns the
   * new size.
   */
  long upsert(ScratchTable target, ScratchTable source, List<Integer> keys) throws SQLException;

  /** Adds all the rows of a table with the same types. */
  default void append(ScratchTable target, ScratchTable source) throws SQLException {
    insert(target, "SELECT * FROM " + source.name());
  }

  /** How some columns of a table will be used. */
  enum IndexUse {
    /** Searched with {@code =}. */
    EQUAL,
    /** Searched so that NULL matches NULL. */
    NULL_SAFE_EQUAL,
    /** Grouped by. */
    GROUP
  }

  /** Declares a use of some columns, for which the backend may create an index. */
  void requestIndex(ScratchTable table, List<Integer> columns, IndexUse use) throws SQLException;

  void clear(ScratchTable table) throws SQLException;

  /** Streams the first columns of a query. No table changes after this is first called. */
  RowCursor query(String query, List<Type> types) throws SQLException;

  /** The rows of a table. The caller closes the cursor before any table changes. */
  default RowCursor read(ScratchTable table) throws SQLException {
    return query("SELECT * FROM " + table.name(), table.types());
  }

  /** Called when the statement is about to return. Only its open cursors are used afterwards. */
  default void finish() throws SQLException {}

  @Override
  void close() throws SQLException;
}
