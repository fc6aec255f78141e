package org.hornbridge.api;

import java.sql.SQLException;

/** What {@code connection.unwrap(DatalogConnection.class)} gives. */
public interface DatalogConnection {
  /**
   * Lets this connection's rules call a function, in place of any earlier one of its name.
   *
   * @throws SQLException if one of its types is not supported
   */
  void register(RuleFunction function) throws SQLException;

  /**
   * Lets this connection's rules call an algorithm, in place of any earlier one of its name.
   *
   * @throws SQLException if one of its types is not supported
   */
  void register(FixedRule rule) throws SQLException;
}
