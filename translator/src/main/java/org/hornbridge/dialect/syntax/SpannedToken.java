package org.hornbridge.dialect.syntax;

import org.antlr.v4.runtime.CommonToken;
import org.hornbridge.diagnostic.Span;

/** A token with an explicit span, which may be in another file or at the use of a macro. */
public final class SpannedToken extends CommonToken {
  private final Span span;

  public SpannedToken(int type, String text, Span span) {
    super(type, text);
    this.span = span;
  }

  public Span span() {
    return span;
  }

  public SpannedToken withSpan(Span other) {
    return new SpannedToken(getType(), getText(), other);
  }
}
