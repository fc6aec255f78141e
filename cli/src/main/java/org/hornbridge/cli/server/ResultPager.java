package org.hornbridge.cli.server;

import java.sql.ResultSet;
import java.sql.SQLDataException;
import java.sql.SQLException;
import java.sql.SQLNonTransientException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.apache.calcite.avatica.ColumnMetaData;
import org.apache.calcite.avatica.Meta;
import org.hornbridge.backend.FetchSizeEstimator;
import org.hornbridge.backend.RowSpool;
import org.jspecify.annotations.Nullable;

/**
 * Splits a result into frames of bounded size. A column is sent as text if the rows that were read
 * ahead have a value in it that the protocol cannot carry in the column's own type.
 */
final class ResultPager implements AutoCloseable {
  private static final int DEFAULT_ROWS = 1000;
  private static final int MAX_ROWS = 50_000;
  private static final int MAX_FETCH = 500;
  private static final int MAX_BYTES = 4 << 20;

  /**
   * Small enough that the rows never spill to a file, which an encrypted database's rows must not.
   */
  private static final int MAX_READ_AHEAD_BYTES = 1 << 20;

  /** Encoding a row takes several times its size. */
  private static final long MAX_ROW_BYTES = Runtime.getRuntime().maxMemory() / 16;

  private final ResultSet rows;
  private final ServerSettings.Serialization serialization;
  private final List<ColumnMetaData> columns;
  private final BitSet textColumns = new BitSet();

  /** Each row has its values, and then the text of those that may have to go as text. */
  private final RowSpool readAheadRows = new RowSpool();

  private boolean allRead;
  private long sentRows;

  ResultPager(ResultSet rows, ServerSettings.Serialization serialization) throws SQLException {
    this.rows = rows;
    this.serialization = serialization;
    this.columns = WireTypes.columns(rows.getMetaData());
  }

  /** Reads a frame's worth of rows ahead. */
  void readFirst() throws SQLException {
    for (long count = 0, bytes = 0;
        count < DEFAULT_ROWS && bytes < MAX_READ_AHEAD_BYTES && advance();
        count++) {
      bytes += readAhead();
    }
  }

  /** Reads every row ahead, so that the result outlives its transaction. */
  void readAll(BooleanSupplier isCancelled) throws SQLException {
    FetchSizeEstimator fetchSize = new FetchSizeEstimator(MAX_FETCH);
    while (advance()) {
      if (isCancelled.getAsBoolean()) {
        throw new SQLNonTransientException("the statement was cancelled", "57014");
      }
      fetchSize.addRow(readAhead());
      rows.setFetchSize(fetchSize.next());
    }
  }

  Meta.Signature signature() {
    List<ColumnMetaData> shown =
        columns.stream()
            .map(column -> textColumns.get(column.ordinal) ? WireTypes.asText(column) : column)
            .toList();
    return new Meta.Signature(shown, "", List.of(), Map.of(), Meta.CursorFactory.LIST, null);
  }

  Meta.Frame next(long offset, int wanted) throws SQLException {
    if (offset != sentRows) {
      throw new SQLNonTransientException(
          "the result is at row " + sentRows + ", and cannot move to row " + offset, "24000");
    }
    return frame(wanted > 0 ? Math.min(wanted, MAX_ROWS) : DEFAULT_ROWS, MAX_BYTES);
  }

  Meta.Frame all() throws SQLException {
    return frame(Integer.MAX_VALUE, Long.MAX_VALUE);
  }

  private Meta.Frame frame(int maxRows, long maxBytes) throws SQLException {
    List<Object> frame = new ArrayList<>();
    boolean done = false;
    for (long bytes = 0; !done && frame.size() < maxRows && bytes < maxBytes; ) {
      @Nullable Object[] row = nextRow();
      if (row == null) {
        done = true;
        close();
      } else {
        frame.add(row);
        bytes += RowSpool.sizeOf(row);
      }
    }
    sentRows += frame.size();
    return new Meta.Frame(sentRows - frame.size(), done, frame);
  }

  private @Nullable Object @Nullable [] nextRow() throws SQLException {
    @Nullable Object[] read = readAheadRows.poll();
    if (read == null && advance()) {
      read = read(false);
    }
    if (read == null) {
      return null;
    }
    @Nullable Object[] row = Arrays.copyOf(read, columns.size());
    for (int i = textColumns.nextSetBit(0); i >= 0; i = textColumns.nextSetBit(i + 1)) {
      row[i] = read[columns.size() + i];
    }
    return row;
  }

  private boolean advance() throws SQLException {
    if (!allRead && !rows.next()) {
      allRead = true;
      rows.close();
    }
    return !allRead;
  }

  /** Buffers the current row, and returns its size. */
  private long readAhead() throws SQLException {
    @Nullable Object[] row = read(true);
    readAheadRows.add(row);
    return RowSpool.sizeOf(row);
  }

  private @Nullable Object[] read(boolean typesMayChange) throws SQLException {
    @Nullable Object[] row = new Object[2 * columns.size()];
    for (ColumnMetaData column : columns) {
      int i = column.ordinal;
      Object value = WireTypes.toWire(rows, i + 1, column.type, serialization);
      if (textColumns.get(i)
          || (typesMayChange && WireTypes.mayBeUnrepresentable(column.type, serialization))) {
        row[columns.size() + i] = rows.getString(i + 1);
      }
      if (!(value instanceof WireTypes.Unrepresentable unfit)) {
        row[i] = value;
      } else if (typesMayChange || textColumns.get(i)) {
        textColumns.set(i);
      } else {
        throw new SQLDataException(
            "the protocol cannot carry the %s %s in column %s. Cast the column to text."
                .formatted(column.type.name, unfit.text(), column.label),
            "22003");
      }
    }
    if (RowSpool.sizeOf(row) > MAX_ROW_BYTES) {
      throw new SQLNonTransientException(
          "a row is too large to send. Ask for less, or give the server more with -Xmx.", "54000");
    }
    return row;
  }

  @Override
  public void close() throws SQLException {
    try (readAheadRows) {
      allRead = true;
      rows.close();
    }
  }
}
