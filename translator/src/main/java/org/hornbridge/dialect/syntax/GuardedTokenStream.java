package org.hornbridge.dialect.syntax;

import org.antlr.v4.runtime.CommonTokenStream;
import org.antlr.v4.runtime.TokenSource;
import org.hornbridge.diagnostic.CancellationCheck;

/**
 * A token stream that checks for cancellation and limits bracket nesting. ANTLR's lookahead for a
 * single decision is unbounded, so the checks must be made as tokens are read.
 */
final class GuardedTokenStream extends CommonTokenStream {
  /**
   * The margin allows for the brackets of an atom or a statement, which do not count as nesting.
   */
  private static final int MAX_OPEN_BRACKETS = ParserSupport.MAX_NESTING + 10;

  private final ParserSupport syntax;
  private final ParserDfaCache dfaCache;
  private int openBrackets;

  GuardedTokenStream(TokenSource source, ParserSupport syntax, ParserDfaCache dfaCache) {
    super(source);
    this.syntax = syntax;
    this.dfaCache = dfaCache;
  }

  @Override
  protected int fetch(int wanted) {
    int fetched = super.fetch(wanted);
    for (int i = tokens.size() - fetched; i < tokens.size(); i++) {
      CancellationCheck.poll();
      switch (tokens.get(i).getText()) {
        case "(", "[", "{" -> openBrackets++;
        case ")", "]", "}" -> openBrackets = Math.max(0, openBrackets - 1);
        default -> {}
      }
      if (openBrackets > MAX_OPEN_BRACKETS) {
        throw ParserSupport.tooDeep(syntax.span(tokens.get(i)));
      }
    }
    return fetched;
  }

  @Override
  public void consume() {
    CancellationCheck.poll();
    dfaCache.countToken();
    super.consume();
  }
}
