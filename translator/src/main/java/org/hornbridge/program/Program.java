package org.hornbridge.program;

import java.util.List;

/** Rules, and what is asked of them. */
public record Program(List<Rule> rules, List<Query> queries, int parameterCount) {
  public Program {
    rules = List.copyOf(rules);
    queries = List.copyOf(queries);
  }
}
