package org.hornbridge.bridge;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.IntFunction;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.diagnostic.SourceText;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.lexer.StatementLexer;
import org.hornbridge.lexer.StatementLexer.Kind;
import org.hornbridge.session.IdentifierCasing;
import org.jspecify.annotations.Nullable;

/**
 * The tokens of an SQL statement, without its comments. Any index past the end is a token of kind
 * END.
 */
public final class SqlTokens {
  private final Span whole;
  private final List<Kind> kinds = new ArrayList<>();
  private final List<Span> spans = new ArrayList<>();

  public SqlTokens(Span whole) {
    this.whole = whole;
    StatementLexer lexer = new StatementLexer(whole.text(), 0);
    while (!lexer.skipBlank(false).atEnd()) {
      int start = whole.start() + lexer.position();
      kinds.add(lexer.skipToken(false));
      spans.add(whole.source().span(start, whole.start() + lexer.position()));
    }
  }

  public int size() {
    return kinds.size();
  }

  public Kind kind(int at) {
    return at >= 0 && at < size() ? kinds.get(at) : Kind.END;
  }

  public Span span(int at) {
    return at < size() ? spans.get(at) : whole.source().span(whole.end(), whole.end());
  }

  /** A word in upper case, or a symbol. It is empty for any other token. */
  public String word(int at) {
    return kind(at) == Kind.WORD || kind(at) == Kind.SYMBOL
        ? spans.get(at).text().toUpperCase(Locale.ROOT)
        : "";
  }

  public boolean is(int at, String word) {
    return word(at).equals(word);
  }

  public boolean isName(int at) {
    return kind(at) == Kind.WORD || kind(at) == Kind.QUOTED_NAME;
  }

  public Identifier name(int at, IdentifierCasing casing) {
    String text = spans.get(at).text();
    String quote = text.substring(0, 1);
    // H2 folds a name in backticks as if it had none.
    return kind(at) == Kind.QUOTED_NAME
        ? casing.sqlIdentifier(
            text.substring(1, text.length() - 1).replace(quote + quote, quote), quote.equals("\""))
        : casing.sqlIdentifier(text, false);
  }

  /**
   * The content of a string literal. It is a span of the original source if the literal is
   * dollar-quoted.
   */
  public Span content(int at) {
    Span literal = spans.get(at);
    if (literal.text().startsWith("$")) {
      int tag = literal.text().indexOf('$', 1) + 1;
      return literal.source().span(literal.start() + tag, literal.end() - tag);
    }
    String text =
        literal
            .text()
            .substring(literal.text().indexOf('\'') + 1, literal.text().length() - 1)
            .replace("''", "'");
    return SourceText.of(text).span(0, text.length());
  }

  /** The index of the bracket that closes the one at {@code open}, or the size if none does. */
  int closingParenthesis(int open) {
    int depth = 0;
    for (int at = open; at < size(); at++) {
      depth += is(at, "(") ? 1 : is(at, ")") ? -1 : 0;
      if (depth == 0) {
        return at;
      }
    }
    return size();
  }

  /** A replacement of the tokens up to {@code last} with a text. */
  record Edit(int last, String text) {
    /** With a space on each side, so that the text joins no token beside it. */
    static Edit spaced(int last, String text) {
      return new Edit(last, " " + text + " ");
    }
  }

  /**
   * The text from one token up to another, with edits applied. Edits are requested in order, by
   * their first token.
   */
  String rewrite(int from, int end, IntFunction<@Nullable Edit> edits) {
    StringBuilder text = new StringBuilder();
    int copied = span(from).start();
    for (int at = from; at < end; at++) {
      Edit edit = edits.apply(at);
      if (edit != null) {
        text.append(whole.source().text(), copied, span(at).start()).append(edit.text);
        at = edit.last;
        copied = span(at).end();
      }
    }
    int stop = end >= size() ? whole.end() : Math.max(copied, span(end - 1).end());
    return text.append(whole.source().text(), copied, stop).toString();
  }
}
