package org.hornbridge.backend;

import java.sql.SQLException;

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
}
