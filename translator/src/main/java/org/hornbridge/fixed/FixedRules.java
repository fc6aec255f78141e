package org.hornbridge.fixed;

import com.google.common.collect.ImmutableSortedMap;
import com.google.common.collect.Sets;
import java.util.Collections;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Plurals;
import org.hornbridge.diagnostic.SpellingSuggestions;
import org.hornbridge.program.FixedRuleArguments;
import org.hornbridge.program.FixedRuleDefinition;
import org.hornbridge.program.ParseContext;
import org.hornbridge.value.Type;

/** Finds a fixed rule by name. */
public final class FixedRules {
  private static final Map<String, Function<FixedRuleArguments, FixedRuleDefinition.Bound>>
      BUILT_IN =
          ImmutableSortedMap
              .<String, Function<FixedRuleArguments, FixedRuleDefinition.Bound>>naturalOrder()
              .put("Constant", UtilityRules::constant)
              .put("ReorderSort", UtilityRules::reorderSort)
              .put("CsvReader", FileReaders::csv)
              .put("JsonReader", FileReaders::json)
              .put("DFS", call -> GraphSearches.search(call, true))
              .put("DepthFirstSearch", call -> GraphSearches.search(call, true))
              .put("BFS", call -> GraphSearches.search(call, false))
              .put("BreadthFirstSearch", call -> GraphSearches.search(call, false))
              .put("RandomWalk", GraphSearches::randomWalk)
              .put("ShortestPathBFS", ShortestPaths::breadthFirst)
              .put("ShortestPathDijkstra", ShortestPaths::dijkstra)
              .put("KShortestPathYen", ShortestPaths::yen)
              .put("ShortestPathAStar", ShortestPaths::aStar)
              .put("ConnectedComponents", call -> ConnectivityAlgorithms.components(call, true))
              .put(
                  "StronglyConnectedComponents",
                  call -> ConnectivityAlgorithms.components(call, false))
              .put(
                  "StronglyConnectedComponent",
                  call -> ConnectivityAlgorithms.components(call, false))
              .put("SCC", call -> ConnectivityAlgorithms.components(call, false))
              .put("TopSort", ConnectivityAlgorithms::topologicalOrder)
              .put("MinimumSpanningForestKruskal", ConnectivityAlgorithms::kruskal)
              .put("MinimumSpanningTreePrim", ConnectivityAlgorithms::prim)
              .put("DegreeCentrality", Centralities::degree)
              .put("PageRank", Centralities::pageRank)
              .put("ClosenessCentrality", Centralities::closeness)
              .put("BetweennessCentrality", Centralities::betweenness)
              .put("ClusteringCoefficients", CommunityDetection::clustering)
              .put("CommunityDetectionLouvain", CommunityDetection::louvain)
              .put("LabelPropagation", CommunityDetection::labelPropagation)
              .buildOrThrow();

  private FixedRules() {}

  public static Set<String> names(ParseContext context) {
    return new TreeSet<>(Sets.union(BUILT_IN.keySet(), context.fixedRules().keySet()));
  }

  /**
   * Validates a call and binds it to a procedure. {@code head} is the number of columns that its
   * head names, which may be 0.
   */
  public static FixedRuleDefinition.Bound bind(FixedRuleArguments call, int head) {
    FixedRuleDefinition own = call.context().fixedRules().get(call.ruleName());
    Function<FixedRuleArguments, FixedRuleDefinition.Bound> rule =
        own != null ? own::bind : BUILT_IN.get(call.ruleName());
    if (rule == null) {
      throw new DatalogException(
          ErrorKind.UNKNOWN_FUNCTION,
          call.span(),
          "there is no fixed rule named " + call.ruleName(),
          SpellingSuggestions.suggest(
              call.ruleName(),
              names(call.context()),
              "Register one, or see the manual for those that are built in."));
    }
    FixedRuleDefinition.Bound bound = rule.apply(call);
    if (bound.arity() == 0 && head > 0) {
      return BuiltInProcedure.of(call, Collections.nCopies(head, Type.NULL), (inputs, out) -> {});
    }
    if (bound.arity() == 0 || (head > 0 && head != bound.arity())) {
      throw new DatalogException(
          ErrorKind.ARITY,
          call.span(),
          "%s gives %s, but the head has %s"
              .formatted(call.ruleName(), Plurals.count(bound.arity(), "column"), head),
          null);
    }
    return bound;
  }
}
