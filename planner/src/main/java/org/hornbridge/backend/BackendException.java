package org.hornbridge.backend;

import com.google.common.base.Throwables;
import java.sql.SQLException;
import org.hornbridge.budget.MemoryAccount;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.diagnostic.DatalogException;

/** Wraps an {@code SQLException}, to pass it through code that cannot declare one. */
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
   * Makes a call during which the backend may call back into Hornbridge. If the callback threw,
   * this rethrows the original exception in place of the backend's wrapper.
   */
  public static <T> T unwrap(StatementBudget.SqlCallable<T> call) throws SQLException {
    try {
      return call.call();
    } catch (SQLException e) {
      for (Throwable cause : Throwables.getCausalChain(e)) {
        if (cause instanceof DatalogException original) {
          throw original;
        }
        if (cause instanceof BackendException wrapper) {
          throw wrapper.error;
        }
        if (cause instanceof OutOfMemoryError) {
          throw MemoryAccount.heapFullError();
        }
      }
      throw e;
    }
  }
}
