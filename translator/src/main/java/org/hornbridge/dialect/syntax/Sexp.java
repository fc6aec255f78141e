package org.hornbridge.dialect.syntax;

import java.util.List;
import org.hornbridge.diagnostic.Span;

/** An S-expression. */
public sealed interface Sexp {
  Span span();

  /**
   * A name, a number or the like. If {@code escaped}, it had bars or a backslash, and so is a name
   * in any case.
   */
  record Word(String text, boolean escaped, Span span) implements Sexp {}

  /** A string. */
  record Text(String value, Span span) implements Sexp {}

  /** Forms in brackets. */
  record Group(List<Sexp> items, Span span) implements Sexp {
    /** The word that it starts with, or nothing. */
    public String operator() {
      return !items.isEmpty() && items.get(0) instanceof Word word ? word.text : "";
    }

    public List<Sexp> operands() {
      return items.subList(Math.min(1, items.size()), items.size());
    }
  }
}
