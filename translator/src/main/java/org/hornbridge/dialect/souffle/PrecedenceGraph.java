package org.hornbridge.dialect.souffle;

import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.hornbridge.check.StronglyConnectedComponents;
import org.hornbridge.dialect.souffle.AstNode.Kind;

/** The dependency graph of the relations, and its strongly connected components. */
final class PrecedenceGraph {
  private final Map<String, Set<String>> dependencies = new LinkedHashMap<>();
  private final Map<String, Integer> component = new HashMap<>();
  private final List<String> topologicalOrder = new ArrayList<>();

  /** Builds the graph of the relations that {@code isIncluded} accepts. */
  PrecedenceGraph(List<AstNode> clauses, java.util.function.Predicate<String> isIncluded) {
    for (AstNode clause : clauses) {
      if (isIncluded.test(clause.child(0).text())) {
        Set<String> used = AstNode.names(clause.child(1).findAll(Kind.ATOM));
        if (clause.is(Kind.SUBSUMPTION)) {
          used.remove(clause.child(0).text());
        }
        dependencies
            .computeIfAbsent(clause.child(0).text(), head -> new LinkedHashSet<>())
            .addAll(Sets.filter(used, isIncluded::test));
      }
    }
    for (List<String> members :
        StronglyConnectedComponents.of(
            dependencies.keySet(), name -> dependencies.getOrDefault(name, Set.of()))) {
      members.forEach(member -> component.put(member, topologicalOrder.size()));
      topologicalOrder.addAll(members);
    }
  }

  /** The relations, each after its dependencies. */
  List<String> topologicalOrder() {
    return topologicalOrder;
  }

  boolean inSameComponent(String first, String second) {
    return first.equals(second)
        || (component.containsKey(first) && component.get(first).equals(component.get(second)));
  }

  boolean isRecursive(String name) {
    return dependencies.getOrDefault(name, Set.of()).stream()
        .anyMatch(used -> inSameComponent(used, name));
  }

  /** How many positive atoms of a normalised clause depend on its head. */
  long recursiveAtoms(AstNode clause) {
    return clause.child(1).children(Kind.ATOM).stream()
        .filter(atom -> inSameComponent(atom.text(), clause.child(0).text()))
        .count();
  }
}
