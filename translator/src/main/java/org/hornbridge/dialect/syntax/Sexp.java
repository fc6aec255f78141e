package org.hornbridge.dialect.syntax;

import java.util.List;
import org.hornbridge.diagnostic.Span;

/** An S-expression. */
public sealed interface Sexp {
  Span span();

  /**
   * A symbol, a number or a similar token. If {@code escaped}, it was written with bars or a
   * backslash, so it is always a symbol.
   */
  record Word(String text, boolean escaped, Span span) implements Sexp {}

  /** A string. */
  record Text(String value, Span span) implements Sexp {}

  /** A bracketed list of forms. */
  record Group(List<Sexp> items, Span span) implements Sexp {
    /** The first item's text if that is a word, and otherwise an empty string. */
    public String operator() {
      return !items.isEmpty() && items.get(0) instanceof Word word ? word.text : "";
    }

    public List<Sexp> operands() {
      return items.subList(Math.min(1, items.size()), items.size());
    }
  }
}
