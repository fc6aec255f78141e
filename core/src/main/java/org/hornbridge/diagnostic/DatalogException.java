package org.hornbridge.diagnostic;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An error in a program or its data, or an exceeded resource limit. It has no stack trace, because
 * the error is not in Java code and an engine may throw and discard one for each of many rows.
 */
public final class DatalogException extends RuntimeException {
  private final List<Diagnostic> diagnostics;

  public DatalogException(List<Diagnostic> diagnostics) {
    super(null, null, true, false);
    this.diagnostics = List.copyOf(diagnostics);
  }

  public DatalogException(
      ErrorKind kind, @Nullable Span span, String message, @Nullable String advice) {
    this(List.of(new Diagnostic(kind, span, message, advice)));
  }

  public DatalogException(ErrorKind kind, String message, @Nullable String advice) {
    this(kind, null, message, advice);
  }

  public DatalogException(ErrorKind kind, String message) {
    this(kind, null, message, null);
  }

  public List<Diagnostic> diagnostics() {
    return diagnostics;
  }

  public ErrorKind kind() {
    return diagnostics.get(0).kind();
  }

  /** This exception with {@code span} as its location, unless it already has one. */
  public DatalogException at(@Nullable Span span) {
    Diagnostic first = diagnostics.get(0);
    if (first.span() != null) {
      return this;
    }
    DatalogException located =
        new DatalogException(first.kind(), span, first.message(), first.advice());
    Stream.of(getSuppressed()).forEach(located::addSuppressed);
    return located;
  }

  @Override
  public String getMessage() {
    return diagnostics.stream().map(Diagnostic::render).collect(joining("\n\n"));
  }
}
