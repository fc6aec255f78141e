package org.hornbridge.dialect.syntax;

import org.antlr.v4.runtime.CommonTokenStream;
import org.antlr.v4.runtime.TokenSource;
import org.hornbridge.diagnostic.CancellationCheck;

/**
 * The tokens that a parser reads. To make one choice it may look ahead without end, so this is
 * where it is stopped: by a cancel, or by brackets that go too deep.
 */
final class GuardedTokenStream extends CommonTokenStream {
  /** The brackets of an atom or a statement are not counted as nesting. */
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
