package org.hornbridge.diagnostic;

import org.jspecify.annotations.Nullable;

/** A piece of program text. Compared by identity, so that spans stay cheap to compare. */
public final class SourceText {
  private final @Nullable String name;
  private final String text;

  public SourceText(@Nullable String name, String text) {
    this.name = name;
    this.text = text;
  }

  public static SourceText of(String text) {
    return new SourceText(null, text);
  }

  /** The file or rule set that the text came from, if it did not come with the statement. */
  public @Nullable String name() {
    return name;
  }

  public String text() {
    return text;
  }

  public Span span(int start, int end) {
    return new Span(this, start, end);
  }
}
