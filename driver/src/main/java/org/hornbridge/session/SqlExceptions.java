package org.hornbridge.session;

import com.google.common.base.Throwables;
import com.google.common.collect.Lists;
import java.io.IOException;
import java.sql.SQLDataException;
import java.sql.SQLException;
import java.sql.SQLIntegrityConstraintViolationException;
import java.sql.SQLNonTransientException;
import java.sql.SQLSyntaxErrorException;
import java.sql.SQLTimeoutException;
import java.sql.SQLWarning;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.hornbridge.backend.BackendException;
import org.hornbridge.budget.MemoryAccount;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Diagnostic;
import org.hornbridge.diagnostic.ErrorKind;
import org.jspecify.annotations.Nullable;

/** Turns diagnostics into the exceptions and warnings that JDBC callers expect. */
public final class SqlExceptions {
  private static final Pattern NO_SPACE =
      Pattern.compile("(?i)no space left|not enough space|quota exceeded|file too large");

  private SqlExceptions() {}

  public static SQLException toSql(DatalogException failure) {
    SQLException error = classify(failure);
    // What a user's function threw travels as a suppressed exception.
    Stream.of(failure.getSuppressed()).limit(1).forEach(error::initCause);
    return error;
  }

  /** H2 reports a full disk as a general error, with the reason far down among its causes. */
  static SQLException detectDiskFull(SQLException error) {
    return Throwables.getCausalChain(error).stream()
        .filter(
            cause ->
                cause instanceof IOException
                    && NO_SPACE.matcher(String.valueOf(cause.getMessage())).find())
        .findFirst()
        .<SQLException>map(
            cause ->
                new SQLNonTransientException(
                    "a file cannot grow: "
                        + cause.getMessage()
                        + ".\nMake room, and connect again. What was committed before is safe.",
                    ErrorKind.DISK_FULL.sqlState(),
                    error))
        .orElse(error);
  }

  /** Converts any failure to an {@code SQLException}, the only kind that JDBC methods may throw. */
  public static SQLException fromThrowable(Throwable thrown) {
    if (thrown instanceof DatalogException failure) {
      return toSql(failure);
    }
    if (thrown instanceof BackendException wrapper) {
      return wrapper.error();
    }
    if (thrown instanceof OutOfMemoryError) {
      return toSql(MemoryAccount.heapFullError());
    }
    DatalogException failure =
        thrown instanceof StackOverflowError
            ? new DatalogException(
                ErrorKind.TOO_COMPLEX,
                "the statement nests too deeply for this thread's stack",
                "Split its largest rule, or give Java more with -Xss.")
            : new DatalogException(
                ErrorKind.INTERNAL,
                "Hornbridge has failed: " + thrown,
                "This is a bug. Please report it, with the statement.");
    failure.addSuppressed(thrown);
    return toSql(failure);
  }

  private static SQLException classify(DatalogException failure) {
    String message = failure.getMessage();
    String state = failure.kind().sqlState();
    if (failure.kind() == ErrorKind.TIMED_OUT) {
      return new SQLTimeoutException(message, state);
    }
    return switch (state.substring(0, 2)) {
      case "22" -> new SQLDataException(message, state);
      case "23" -> new SQLIntegrityConstraintViolationException(message, state);
      case "42" -> new SQLSyntaxErrorException(message, state);
      default -> new SQLNonTransientException(message, state);
    };
  }

  /** The warnings as a chain, or null if there are none. */
  public static @Nullable SQLWarning toWarnings(List<Diagnostic> warnings) {
    SQLWarning chain = null;
    for (Diagnostic warning : Lists.reverse(warnings)) {
      SQLWarning link = new SQLWarning(warning.render(), warning.kind().sqlState());
      if (chain != null) {
        link.setNextWarning(chain);
      }
      chain = link;
    }
    return chain;
  }
}
