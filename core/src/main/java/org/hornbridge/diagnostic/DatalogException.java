package org.hornbridge.diagnostic;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A fault in a program or its data, or a budget that ran out. It carries no stack trace: the fault
 * is not in Java code, and an engine may raise and drop one for many rows.
 */
public final class DatalogException extends RuntimeException {
  private final List<Diagnostic> diagnostics;

  public DatalogException(List<Diagnostic> diagnostics) {
    super(null, null, true, false);
    this.diagnostics = List.copyOf(diagnostics);
  }

  public DatalogException(
      ErrorKind fault, @Nullable Span span, String cause, @Nullable String mend) {
    this(List.of(new Diagnostic(fault, span, cause, mend)));
  }

  public DatalogException(ErrorKind fault, String cause, @Nullable String mend) {
    this(fault, null, cause, mend);
  }

  public DatalogException(ErrorKind fault, String cause) {
    this(fault, null, cause, null);
  }

  public List<Diagnostic> diagnostics() {
    return diagnostics;
  }

  public ErrorKind fault() {
    return diagnostics.get(0).fault();
  }

  /** This fault, placed at {@code span} unless it has a place already. */
  public DatalogException at(@Nullable Span span) {
    Diagnostic first = diagnostics.get(0);
    if (first.span() != null) {
      return this;
    }
    DatalogException placed =
        new DatalogException(first.fault(), span, first.cause(), first.mend());
    Stream.of(getSuppressed()).forEach(placed::addSuppressed);
    return placed;
  }

  @Override
  public String getMessage() {
    return diagnostics.stream().map(Diagnostic::render).collect(joining("\n\n"));
  }
}
