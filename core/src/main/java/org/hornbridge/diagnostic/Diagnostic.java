package org.hornbridge.diagnostic;

import org.jspecify.annotations.Nullable;

/** One error or warning: its kind, its location, a message, and advice on how to fix it. */
public record Diagnostic(
    ErrorKind kind, @Nullable Span span, String message, @Nullable String advice) {
  public String render() {
    String text = span == null ? message : span.position() + ": " + message + "\n" + span.excerpt();
    return advice == null ? text : text + "\n" + advice;
  }
}
