package org.hornbridge.backend;

import com.google.common.base.Throwables;
import java.sql.SQLException;
import org.hornbridge.budget.MemoryAccount;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.diagnostic.DatalogException;

/** Carries a backend's error through code that cannot declare it. */
public final class BackendException extends RuntimeException {
  private final SQLException error;

  public BackendException(SQLException error) {
    super(error);
    this.error = error;
  }

  public SQLException error() {
    return error;
  }

  /**
   * Makes a call during which the backend may call back into us, and throws what we threw there as
   * it was.
   */
  public static <T> T unwrap(StatementBudget.Wait<T> call) throws SQLException {
    try {
      return call.call();
    } catch (SQLException e) {
      for (Throwable cause : Throwables.getCausalChain(e)) {
        if (cause instanceof DatalogException fault) {
          throw fault;
        }
        if (cause instanceof BackendException wrapper) {
          throw wrapper.error;
        }
        if (cause instanceof OutOfMemoryError) {
          throw MemoryAccount.heapIsFull();
        }
      }
      throw e;
    }
  }
}
