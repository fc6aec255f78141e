package org.hornbridge.fixed;

import com.google.common.collect.ImmutableSortedMap;
import com.google.common.collect.Sets;
import java.util.Collections;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Fault;
import org.hornbridge.diagnostic.Plurals;
import org.hornbridge.diagnostic.Spelling;
import org.hornbridge.program.FixedCall;
import org.hornbridge.program.FixedOperator;
import org.hornbridge.program.Surroundings;
import org.hornbridge.value.Type;

/** Finds a fixed rule by name. */
public final class FixedRules {
  private static final Map<String, Function<FixedCall, FixedOperator.Bound>> BUILT_IN =
      ImmutableSortedMap.<String, Function<FixedCall, FixedOperator.Bound>>naturalOrder()
          .put("Constant", Utilities::constant)
          .put("ReorderSort", Utilities::reorderSort)
          .put("CsvReader", FileReaders::csv)
          .put("JsonReader", FileReaders::json)
          .put("DFS", call -> Searches.search(call, true))
          .put("DepthFirstSearch", call -> Searches.search(call, true))
          .put("BFS", call -> Searches.search(call, false))
          .put("BreadthFirstSearch", call -> Searches.search(call, false))
          .put("RandomWalk", Searches::randomWalk)
          .put("ShortestPathBFS", ShortestPaths::fewestEdges)
          .put("ShortestPathDijkstra", ShortestPaths::dijkstra)
          .put("KShortestPathYen", ShortestPaths::yen)
          .put("ShortestPathAStar", ShortestPaths::guided)
          .put("ConnectedComponents", call -> Connectedness.components(call, true))
          .put("StronglyConnectedComponents", call -> Connectedness.components(call, false))
          .put("StronglyConnectedComponent", call -> Connectedness.components(call, false))
          .put("SCC", call -> Connectedness.components(call, false))
          .put("TopSort", Connectedness::topologicalOrder)
          .put("MinimumSpanningForestKruskal", Connectedness::kruskal)
          .put("MinimumSpanningTreePrim", Connectedness::prim)
          .put("DegreeCentrality", Centralities::degree)
          .put("PageRank", Centralities::pageRank)
          .put("ClosenessCentrality", Centralities::closeness)
          .put("BetweennessCentrality", Centralities::betweenness)
          .put("ClusteringCoefficients", Communities::clustering)
          .put("CommunityDetectionLouvain", Communities::louvain)
          .put("LabelPropagation", Communities::labelPropagation)
          .buildOrThrow();

  private FixedRules() {}

  public static Set<String> names(Surroundings surroundings) {
    return new TreeSet<>(Sets.union(BUILT_IN.keySet(), surroundings.fixedRules().keySet()));
  }

  /** Checks a call. {@code head} is how many columns its head names, which may be none. */
  public static FixedOperator.Bound bind(FixedCall call, int head) {
    FixedOperator own = call.surroundings().fixedRules().get(call.rule());
    Function<FixedCall, FixedOperator.Bound> rule =
        own != null ? own::bind : BUILT_IN.get(call.rule());
    if (rule == null) {
      throw new DatalogException(
          Fault.UNKNOWN_FUNCTION,
          call.span(),
          "there is no fixed rule named " + call.rule(),
          Spelling.suggest(
              call.rule(),
              names(call.surroundings()),
              "Register one, or see the manual for those that are built in."));
    }
    FixedOperator.Bound bound = rule.apply(call);
    if (bound.arity() == 0 && head > 0) {
      return Algorithm.of(call, Collections.nCopies(head, Type.NULL), (inputs, out) -> {});
    }
    if (bound.arity() == 0 || (head > 0 && head != bound.arity())) {
      throw new DatalogException(
          Fault.ARITY,
          call.span(),
          "%s gives %s, but the head has %s"
              .formatted(call.rule(), Plurals.count(bound.arity(), "column"), head),
          null);
    }
    return bound;
  }
}
