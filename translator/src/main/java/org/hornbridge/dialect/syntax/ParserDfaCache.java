package org.hornbridge.dialect.syntax;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.antlr.v4.runtime.Parser;
import org.antlr.v4.runtime.atn.ATN;
import org.antlr.v4.runtime.atn.ParserATNSimulator;
import org.antlr.v4.runtime.atn.PredictionContextCache;
import org.antlr.v4.runtime.dfa.DFA;

/**
 * A bounded prediction cache that the parsers of one grammar share. ANTLR's own is never cleared
 * and grows with each new shape of nesting, so parsing users' text would exhaust memory.
 */
final class ParserDfaCache {
  /** Ordinary programs reach a few hundred DFA states. */
  private static final int MAX_STATES = 4000;

  private static final int TOKENS_PER_SIZE_CHECK = 256;
  private static final Map<ATN, ParserDfaCache> SHARED = new ConcurrentHashMap<>();

  private final ATN atn;
  private final DFA[] decisionToDfa;
  private final PredictionContextCache contextCache = new PredictionContextCache();
  private int tokenCount;

  private ParserDfaCache(ATN atn) {
    this.atn = atn;
    this.decisionToDfa =
        IntStream.range(0, atn.getNumberOfDecisions())
            .mapToObj(i -> new DFA(atn.getDecisionState(i), i))
            .toArray(DFA[]::new);
  }

  static ParserDfaCache installIn(Parser parser) {
    ParserDfaCache shared = SHARED.computeIfAbsent(parser.getATN(), ParserDfaCache::new);

    parser.setInterpreter(
        new ParserATNSimulator(parser, shared.atn, shared.decisionToDfa, shared.contextCache));
    return shared;
  }

  /**
   * Counts a token, and periodically evicts this cache if it has too many states. Running parsers
   * keep using it, and the next parser starts a new one.
   */
  void countToken() {
    // A race may lose an increment, which only delays the next size check.
    if (++tokenCount % TOKENS_PER_SIZE_CHECK != 0) {
      return;
    }
    int states = 0;
    for (DFA dfa : decisionToDfa) {
      states += dfa.states.size();
    }
    if (states > MAX_STATES) {
      SHARED.remove(atn, this);
    }
  }
}
