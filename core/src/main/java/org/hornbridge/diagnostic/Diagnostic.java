package org.hornbridge.diagnostic;

import org.jspecify.annotations.Nullable;

/** One error or warning: what is wrong, where, and how to mend it. */
public record Diagnostic(
    ErrorKind fault, @Nullable Span span, String cause, @Nullable String mend) {
  public String render() {
    String text = span == null ? cause : span.position() + ": " + cause + "\n" + span.excerpt();
    return mend == null ? text : text + "\n" + mend;
  }
}
