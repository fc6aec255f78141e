package org.hornbridge.backend;

import java.sql.SQLException;
import java.sql.SQLNonTransientException;
import java.sql.SQLTransactionRollbackException;
import org.hornbridge.diagnostic.ErrorKind;

/** The errors that backends raise while they guard invariants. */
public final class TransactionErrors {
  private TransactionErrors() {}

  public static SQLException serializationFailure(String cause) {
    return new SQLTransactionRollbackException(
        cause + ", so the invariants cannot be checked. Run the transaction again.", "40001");
  }

  public static SQLException wroteWhileReadOnly() {
    return new SQLNonTransientException(
        "a query that the program reads writes to a table, but the connection is read-only",
        ErrorKind.READ_ONLY.sqlState());
  }
}
