package org.hornbridge.jdbc;

import java.sql.BatchUpdateException;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;

/** Runs a batch one entry at a time. As in H2, a failure does not stop the entries after it. */
final class BatchExecutor {
  private BatchExecutor() {}

  interface Update<T> {
    long run(T entry) throws SQLException;
  }

  static <T> long[] run(List<T> entries, Update<T> update) throws BatchUpdateException {
    long[] counts = new long[entries.size()];
    SQLException first = null;
    for (int i = 0; i < counts.length; i++) {
      try {
        counts[i] = update.run(entries.get(i));
      } catch (SQLException e) {
        counts[i] = Statement.EXECUTE_FAILED;
        if (first == null) {
          first = e;
        } else {
          first.setNextException(e);
        }
      }
    }
    if (first != null) {
      BatchUpdateException failure =
          new BatchUpdateException(
              first.getMessage(), first.getSQLState(), first.getErrorCode(), counts, first);
      failure.setNextException(first);
      throw failure;
    }
    return counts;
  }
}
