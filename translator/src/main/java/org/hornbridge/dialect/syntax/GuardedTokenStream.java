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
  private static final int MAX_OPEN = ParserSupport.MAX_NESTING + 10;

  private final ParserSupport syntax;
  private final ParserDfaCache predictions;
  private int open;

  GuardedTokenStream(TokenSource source, ParserSupport syntax, ParserDfaCache dfaCache) {
    super(source);
    this.syntax = syntax;
    this.predictions = dfaCache;
  }

  @Override
  protected int fetch(int wanted) {
    int fetched = super.fetch(wanted);
    for (int i = tokens.size() - fetched; i < tokens.size(); i++) {
      CancellationCheck.reach();
      switch (tokens.get(i).getText()) {
        case "(", "[", "{" -> open++;
        case ")", "]", "}" -> open = Math.max(0, open - 1);
        default -> {}
      }
      if (open > MAX_OPEN) {
        throw ParserSupport.tooDeep(syntax.span(tokens.get(i)));
      }
    }
    return fetched;
  }

  @Override
  public void consume() {
    CancellationCheck.reach();
    predictions.step();
    super.consume();
  }
}
