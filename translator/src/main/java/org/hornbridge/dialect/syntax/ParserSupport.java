package org.hornbridge.dialect.syntax;

import java.util.function.BiFunction;
import org.antlr.v4.runtime.ANTLRInputStream;
import org.antlr.v4.runtime.BailErrorStrategy;
import org.antlr.v4.runtime.CharStream;
import org.antlr.v4.runtime.CommonTokenStream;
import org.antlr.v4.runtime.Parser;
import org.antlr.v4.runtime.ParserRuleContext;
import org.antlr.v4.runtime.RecognitionException;
import org.antlr.v4.runtime.Token;
import org.antlr.v4.runtime.TokenSource;
import org.antlr.v4.runtime.tree.ErrorNode;
import org.antlr.v4.runtime.tree.ParseTree;
import org.antlr.v4.runtime.tree.ParseTreeListener;
import org.antlr.v4.runtime.tree.TerminalNode;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.SourceText;
import org.hornbridge.diagnostic.Span;
import org.jspecify.annotations.Nullable;

/** Sets up ANTLR parsers for one source text, and maps their tokens to spans. */
public final class ParserSupport {
  /** Deeper nesting is rejected, well before any pass could overflow the stack. */
  public static final int MAX_NESTING = 200;

  private static final int MAX_TEXT_LENGTH = 1 << 26;

  private final SourceText source;

  public ParserSupport(SourceText source) {
    this.source = source;
  }

  /** An ANTLR stream over a span. Like spans, it is indexed by char rather than by code point. */
  @SuppressWarnings("deprecation")
  public static CharStream charStream(Span text) {
    CharStream characters = new ANTLRInputStream(text.source().text().substring(0, text.end()));
    characters.seek(text.start());
    return characters;
  }

  public Span span(Token token) {
    if (token instanceof SpannedToken spanned) {
      return spanned.span();
    }
    int start = Math.min(token.getStartIndex(), source.text().length());
    return source.span(
        start, Math.max(start, Math.min(token.getStopIndex() + 1, source.text().length())));
  }

  public Span span(ParserRuleContext context) {
    return context.getStop() == null
        ? span(context.getStart())
        : span(context.getStart()).to(span(context.getStop()));
  }

  public static void checkLength(Span text) {
    if (text.end() - text.start() > MAX_TEXT_LENGTH) {
      throw new DatalogException(
          ErrorKind.TOO_COMPLEX,
          "the program has more than " + MAX_TEXT_LENGTH + " characters",
          "Put its facts in a table.");
    }
  }

  public static DatalogException tooDeep(Span span) {
    return new DatalogException(
        ErrorKind.TOO_COMPLEX,
        span,
        "this is nested more than " + MAX_NESTING + " levels deep",
        "Name some of its parts with variables or rules.");
  }

  /**
   * Connects a parser to a token source, and makes it throw a {@code DatalogException} at the first
   * syntax error.
   *
   * @param advice computes the advice for an error from the offending token and the one before it
   */
  public CommonTokenStream configure(
      Parser parser, TokenSource source, BiFunction<Token, @Nullable Token, String> advice) {
    CommonTokenStream tokens =
        new GuardedTokenStream(source, this, ParserDfaCache.installIn(parser));
    parser.setTokenStream(tokens);

    parser.removeErrorListeners();
    parser.setErrorHandler(
        new BailErrorStrategy() {
          @Override
          public void reportError(Parser recognizer, RecognitionException e) {
            throw unexpected(recognizer, e.getOffendingToken(), advice);
          }

          @Override
          public Token recoverInline(Parser recognizer) {
            throw unexpected(recognizer, recognizer.getCurrentToken(), advice);
          }
        });
    parser.addParseListener(new DepthLimit());
    return tokens;
  }

  private DatalogException unexpected(
      Parser parser, Token token, BiFunction<Token, @Nullable Token, String> advice) {
    int index = token.getTokenIndex();
    Token before = index > 0 ? parser.getTokenStream().get(index - 1) : null;
    boolean ended = token.getType() == Token.EOF;
    String text = token.getText().lines().findFirst().orElse("");
    String found = text.length() > 30 ? text.substring(0, 27) + "..." : text;
    return new DatalogException(
        ErrorKind.SYNTAX,
        ended && before != null ? span(before) : span(token),
        ended ? "syntax error: the text ends too soon" : "syntax error: unexpected " + found,
        advice.apply(token, before));
  }

  private final class DepthLimit implements ParseTreeListener {
    /** A level of nesting in the text is a few levels of grammar rules. */
    private static final int RULES_PER_LEVEL = 5;

    @Override
    public void enterEveryRule(ParserRuleContext context) {
      // A left-associative chain grows at its root, so also count the depth below this node.
      int depth = context.depth();
      for (ParseTree left = context.getChild(0); left != null; left = left.getChild(0)) {
        depth++;
      }
      if (depth > MAX_NESTING * RULES_PER_LEVEL) {
        throw tooDeep(span(context.getStart()));
      }
    }

    @Override
    public void exitEveryRule(ParserRuleContext context) {}

    @Override
    public void visitTerminal(TerminalNode node) {}

    @Override
    public void visitErrorNode(ErrorNode node) {}
  }
}
