package org.hornbridge.cli.server;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLNonTransientException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.calcite.avatica.ColumnMetaData;
import org.apache.calcite.avatica.Meta;
import org.jspecify.annotations.Nullable;

/** Cuts a result into frames of bounded size. */
final class Pages {
  private static final int USUAL_ROWS = 1000;
  private static final int MOST_ROWS = 50_000;
  private static final int MOST_BYTES = 4 << 20;
  private final ResultSet rows;
  private final List<ColumnMetaData> columns;
  private long sent;
  private boolean done;

  Pages(ResultSet rows) throws SQLException {
    this.rows = rows;
    this.columns = WireTypes.columns(rows.getMetaData());
  }

  Meta.Signature signature() {
    return new Meta.Signature(columns, "", List.of(), Map.of(), Meta.CursorFactory.LIST, null);
  }

  Meta.Frame next(long offset, int wanted) throws SQLException {
    if (offset != sent) {
      throw new SQLNonTransientException(
          "the result is at row " + sent + ", and cannot move to row " + offset, "24000");
    }
    return read(wanted > 0 ? Math.min(wanted, MOST_ROWS) : USUAL_ROWS, MOST_BYTES);
  }

  Meta.Frame all() throws SQLException {
    return read(Integer.MAX_VALUE, Long.MAX_VALUE);
  }

  private Meta.Frame read(int mostRows, long mostBytes) throws SQLException {
    List<Object> frame = new ArrayList<>();
    for (long bytes = 0; !done && frame.size() < mostRows && bytes < mostBytes; ) {
      done = !rows.next();
      if (done) {
        rows.close();
        break;
      }
      @Nullable Object[] row = new Object[columns.size()];
      for (int i = 0; i < row.length; i++) {
        row[i] = WireTypes.toWire(rows, i + 1, columns.get(i).type);
        bytes +=
            row[i] instanceof byte[] data
                ? data.length
                : row[i] instanceof String text
                    ? text.length()
                    : row[i] instanceof List<?> list ? 16L * list.size() : 8;
      }
      frame.add(row);
    }
    sent += frame.size();
    return new Meta.Frame(sent - frame.size(), done, frame);
  }
}
