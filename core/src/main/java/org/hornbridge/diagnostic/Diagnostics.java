package org.hornbridge.diagnostic;

import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Collects errors and warnings, so that a user sees several at once. */
public final class Diagnostics {
  private static final int MAX_SHOWN = 20;

  private final Set<Diagnostic> errors = new LinkedHashSet<>();
  private final Set<Diagnostic> warnings = new LinkedHashSet<>();

  public void error(ErrorKind kind, Span span, String message, @Nullable String advice) {
    add(new Diagnostic(kind, span, message, advice));
  }

  public void warn(Span span, String message, @Nullable String advice) {
    add(new Diagnostic(ErrorKind.WARNING, span, message, advice));
  }

  /**
   * Records an error at {@code span}. An exceeded limit is rethrown instead, which ends all
   * checking.
   */
  public void add(DatalogException exception, Span span) {
    if (exception.kind().isLimit()) {
      throw exception.at(span);
    }
    exception.at(span).diagnostics().forEach(this::add);
  }

  public void add(Diagnostic diagnostic) {
    Set<Diagnostic> found = diagnostic.kind() == ErrorKind.WARNING ? warnings : errors;
    if (found.size() < MAX_SHOWN) {
      found.add(diagnostic);
    }
  }

  public boolean hasErrors() {
    return !errors.isEmpty();
  }

  public List<Diagnostic> warnings() {
    return inTextOrder(warnings);
  }

  public void throwIfErrors() {
    if (hasErrors()) {
      throw new DatalogException(inTextOrder(errors));
    }
  }

  private static List<Diagnostic> inTextOrder(Set<Diagnostic> diagnostics) {
    return diagnostics.stream().sorted(Comparator.comparingInt(Diagnostics::offset)).toList();
  }

  private static int offset(Diagnostic diagnostic) {
    Span span = diagnostic.span();
    return span == null ? Integer.MAX_VALUE : span.start();
  }
}
