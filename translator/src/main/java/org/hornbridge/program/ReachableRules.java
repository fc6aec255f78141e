package org.hornbridge.program;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;

/** Finds the rules that some queries need. */
public final class ReachableRules {
  private ReachableRules() {}

  public static List<Rule> rules(List<Rule> rules, List<Query> queries) {
    RelationSymbolTable<List<Rule>> byHead = new RelationSymbolTable<>();
    rules.forEach(rule -> byHead.define(rule.relation(), ArrayList::new).add(rule));
    Set<List<Rule>> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    Deque<RelationName.Named> pending =
        new ArrayDeque<>(queries.stream().map(Query::relation).toList());
    while (!pending.isEmpty()) {
      List<Rule> own = byHead.find(pending.pop());
      if (own != null && seen.add(own)) {
        own.forEach(
            rule ->
                Literal.rename(
                    rule.body(),
                    name -> {
                      pending.push(name);
                      return name;
                    }));
      }
    }
    return rules.stream().filter(rule -> seen.contains(byHead.find(rule.relation()))).toList();
  }
}
