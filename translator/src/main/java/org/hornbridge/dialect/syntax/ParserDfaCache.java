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

  private static final int STEPS_PER_LOOK = 256;
  private static final Map<ATN, ParserDfaCache> SHARED = new ConcurrentHashMap<>();

  private final ATN grammar;
  private final DFA[] choices;
  private final PredictionContextCache stacks = new PredictionContextCache();
  private int steps;

  private ParserDfaCache(ATN atn) {
    this.grammar = atn;
    this.choices =
        IntStream.range(0, atn.getNumberOfDecisions())
            .mapToObj(i -> new DFA(atn.getDecisionState(i), i))
            .toArray(DFA[]::new);
  }

  static ParserDfaCache lendTo(Parser parser) {
    ParserDfaCache shared = SHARED.computeIfAbsent(parser.getATN(), ParserDfaCache::new);

    parser.setInterpreter(
        new ParserATNSimulator(parser, shared.grammar, shared.choices, shared.stacks));
    return shared;
  }

  /**
   * Counts a token, and periodically evicts this cache if it has too many states. Running parsers
   * keep using it, and the next parser starts a new one.
   */
  void step() {
    // A race may lose an increment, which only delays the next size check.
    if (++steps % STEPS_PER_LOOK != 0) {
      return;
    }
    int states = 0;
    for (DFA choice : choices) {
      states += choice.states.size();
    }
    if (states > MAX_STATES) {
      SHARED.remove(grammar, this);
    }
  }
}
