package org.hornbridge.dialect.syntax;

import org.antlr.v4.runtime.CommonTokenStream;
import org.antlr.v4.runtime.TokenSource;
import org.hornbridge.diagnostic.Checkpoint;

/**
 * The tokens that a parser reads. To make one choice it may look ahead without end, so this is
 * where it is stopped: by a cancel, or by brackets that go too deep.
 */
final class WatchedTokens extends CommonTokenStream {
  /** The brackets of an atom or a statement are not counted as nesting. */
  private static final int MOST_OPEN = Syntax.MOST_NESTING + 10;

  private final Syntax syntax;
  private final Predictions predictions;
  private int open;

  WatchedTokens(TokenSource source, Syntax syntax, Predictions predictions) {
    super(source);
    this.syntax = syntax;
    this.predictions = predictions;
  }

  @Override
  protected int fetch(int wanted) {
    int fetched = super.fetch(wanted);
    for (int i = tokens.size() - fetched; i < tokens.size(); i++) {
      Checkpoint.reach();
      switch (tokens.get(i).getText()) {
        case "(", "[", "{" -> open++;
        case ")", "]", "}" -> open = Math.max(0, open - 1);
        default -> {}
      }
      if (open > MOST_OPEN) {
        throw Syntax.tooDeep(syntax.span(tokens.get(i)));
      }
    }
    return fetched;
  }

  @Override
  public void consume() {
    Checkpoint.reach();
    predictions.step();
    super.consume();
  }
}
