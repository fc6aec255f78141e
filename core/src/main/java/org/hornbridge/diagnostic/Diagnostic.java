package org.hornbridge.diagnostic;

import org.jspecify.annotations.Nullable;

/** One error or warning: its kind, its location, a message, and advice on how to fix it. */
public record Diagnostic(
    ErrorKind fault, @Nullable Span span, String cause, @Nullable String mend) {
  public String render() {
    String text = span == null ? cause : span.position() + ": " + cause + "\n" + span.excerpt();
    return mend == null ? text : text + "\n" + mend;
  }
}
