package org.hornbridge.cli;

/** Ends a command with a message and an exit status. */
final class CommandFailure extends Exception {
  /** The program or its data is wrong. */
  static final int ERROR = 1;

  /** The command line is wrong. */
  static final int USAGE = 2;

  private final int status;

  CommandFailure(int status, String message) {
    super(message);
    this.status = status;
  }

  int status() {
    return status;
  }
}
