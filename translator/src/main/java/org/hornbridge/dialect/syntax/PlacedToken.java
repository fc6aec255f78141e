package org.hornbridge.dialect.syntax;

import org.antlr.v4.runtime.CommonToken;
import org.hornbridge.diagnostic.Span;

/** A token that knows its place, which may be in another file or at the use of a macro. */
public final class PlacedToken extends CommonToken {
  private final Span span;

  public PlacedToken(int type, String text, Span span) {
    super(type, text);
    this.span = span;
  }

  public Span span() {
    return span;
  }

  public PlacedToken at(Span other) {
    return new PlacedToken(getType(), getText(), other);
  }
}
