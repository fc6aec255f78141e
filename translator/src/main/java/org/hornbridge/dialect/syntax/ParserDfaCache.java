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
 * What the parsers of one grammar have learnt about its choices. ANTLR would keep that for ever,
 * and each new shape of nesting adds to it, so a process that parses users' text would fill up.
 */
final class ParserDfaCache {
  /** Ordinary programs reach a few hundred. */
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
   * Notes that a token was looked at. Once there are too many states, parsers that are at work keep
   * them and the next one starts afresh.
   */
  void step() {
    // Threads may lose a count, which only puts the next look off.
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
