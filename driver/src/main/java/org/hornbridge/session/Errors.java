package org.hornbridge.session;

import com.google.common.collect.Lists;
import java.sql.SQLDataException;
import java.sql.SQLException;
import java.sql.SQLIntegrityConstraintViolationException;
import java.sql.SQLNonTransientException;
import java.sql.SQLSyntaxErrorException;
import java.sql.SQLTimeoutException;
import java.sql.SQLWarning;
import java.util.List;
import java.util.stream.Stream;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Diagnostic;
import org.hornbridge.diagnostic.Fault;
import org.jspecify.annotations.Nullable;

/** Turns diagnostics into the exceptions and warnings that JDBC callers expect. */
public final class Errors {
  private Errors() {}

  public static SQLException toSql(DatalogException fault) {
    SQLException error = classify(fault);
    // What a user's function threw travels as a suppressed exception.
    Stream.of(fault.getSuppressed()).limit(1).forEach(error::initCause);
    return error;
  }

  private static SQLException classify(DatalogException fault) {
    String message = fault.getMessage();
    String state = fault.fault().sqlState();
    if (fault.fault() == Fault.TIMED_OUT) {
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
      SQLWarning link = new SQLWarning(warning.render(), warning.fault().sqlState());
      if (chain != null) {
        link.setNextWarning(chain);
      }
      chain = link;
    }
    return chain;
  }
}
