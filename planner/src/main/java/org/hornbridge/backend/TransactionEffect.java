package org.hornbridge.backend;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.Stream;

/** What one SQL statement does to the transaction, according to the backend. */
public sealed interface TransactionEffect {
  /** The effects that carry no details. */
  enum Simple implements TransactionEffect {
    /** Whatever it writes stays in the transaction. */
    TRANSACTIONAL,
    /** It neither writes nor commits, and must run unchanged, like BEGIN or ROLLBACK. */
    CONTROL,
    /** It commits the transaction, and writes nothing itself. */
    COMMIT,
    /**
     * It prepares a two-phase commit, and the backend cannot block other commits until that
     * completes.
     */
    PREPARE_COMMIT
  }

  /**
   * It commits before and after it runs, so it cannot be rolled back.
   *
   * @param altered tables whose columns it adds, drops or renames; other values stay as they are
   * @param removed names that no longer exist afterwards
   * @param replaced names that may refer to other rows afterwards
   */
  record AutoCommitting(
      List<TableNameMatcher> altered,
      List<TableNameMatcher> removed,
      List<TableNameMatcher> replaced)
      implements TransactionEffect {}

  /**
   * It runs other statements, which the caller must run one at a time in its place.
   *
   * @param query gives one row, which {@code decoder} turns into those statements
   * @param isScript whether its update count is the number of statements
   */
  record Indirect(String query, boolean isScript, Decoder decoder) implements TransactionEffect {}

  /** It runs statements that cannot be known beforehand. {@code description} names its kind. */
  record Opaque(String description) implements TransactionEffect {}

  /** Finds the statements that an indirect one stands for. The stream must be closed. */
  interface Decoder {
    Stream<String> decode(ResultSet row) throws SQLException;
  }
}
