package org.hornbridge.fixed;

import static org.hornbridge.fixed.BuiltInProcedure.NODE;
import static org.hornbridge.fixed.BuiltInProcedure.emit;

import com.google.common.collect.Maps;
import com.google.common.primitives.Ints;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.program.FixedRuleArguments;
import org.hornbridge.program.FixedRuleDefinition;
import org.hornbridge.value.Type;
import org.jgrapht.Graph;
import org.jgrapht.alg.scoring.ClusteringCoefficient;
import org.jgrapht.graph.DefaultWeightedEdge;

/**
 * The fixed rules for clustering coefficients and community detection. Louvain and label
 * propagation are implemented here, because JGraphT has no Louvain hierarchy and its label
 * propagation ignores weights and directions.
 */
final class CommunityDetection {
  private CommunityDetection() {}

  static FixedRuleDefinition.Bound clustering(FixedRuleArguments call) {
    call.expectInputs(1, 1);
    call.expectOptions();
    return BuiltInProcedure.onGraph(
        call,
        true,
        List.of(NODE, Type.DOUBLE, Type.BIGINT, Type.BIGINT),
        (inputs, out) -> {
          InputGraph inputGraph = new InputGraph(inputs.get(0), false, InputGraph.Weights.IGNORED);
          Graph<Integer, DefaultWeightedEdge> graph = inputGraph.undirectedGraph();
          new ClusteringCoefficient<>(graph)
              .getScores()
              .forEach(
                  (node, score) -> {
                    long degree = graph.degreeOf(node);
                    emit(
                        out,
                        inputGraph.node(node),
                        score,
                        Math.round(score * degree * (degree - 1) / 2),
                        degree);
                  });
        });
  }

  /** Label propagation. The random seed is fixed, so a graph always gives the same communities. */
  static FixedRuleDefinition.Bound labelPropagation(FixedRuleArguments call) {
    call.expectInputs(1, 1);
    call.expectOptions("undirected", "max_iter");
    boolean undirected = call.flag("undirected", false);
    int rounds = call.integer("max_iter", 1, 10);
    return BuiltInProcedure.onGraph(
        call,
        true,
        List.of(Type.BIGINT, NODE),
        (inputs, out) -> {
          InputGraph inputGraph = new InputGraph(inputs.get(0), undirected, InputGraph.Weights.ANY);
          List<List<InputGraph.Edge>> outgoing = inputGraph.outgoing();
          int[] labels = IntStream.range(0, inputGraph.size()).toArray();
          List<Integer> order = new ArrayList<>(Ints.asList(labels));
          Random random = new Random(1);
          boolean changed = true;
          for (int round = 0; round < rounds && changed; round++) {
            changed = false;
            Collections.shuffle(order, random);
            for (int node : order) {
              CancellationCheck.poll();
              Map<Integer, Double> votes = new TreeMap<>();
              outgoing
                  .get(node)
                  .forEach(edge -> votes.merge(labels[edge.to()], edge.weight(), Double::sum));
              Set<Integer> best =
                  votes.isEmpty()
                      ? Set.of(labels[node])
                      : Maps.filterValues(votes, Collections.max(votes.values())::equals).keySet();
              if (!best.contains(labels[node])) {
                labels[node] = List.copyOf(best).get(random.nextInt(best.size()));
                changed = true;
              }
            }
          }
          IntStream.range(0, labels.length)
              .forEach(node -> emit(out, (long) labels[node], inputGraph.node(node)));
        });
  }

  /** A node's label lists its communities, from the coarsest to the finest. */
  static FixedRuleDefinition.Bound louvain(FixedRuleArguments call) {
    call.expectInputs(1, 1);
    call.expectOptions("undirected", "max_iter", "delta", "keep_depth");
    boolean undirected = call.flag("undirected", false);
    int rounds = call.integer("max_iter", 1, 10);
    double minGain = call.fraction("delta", 0.0001);
    int depth = call.integer("keep_depth", 0, Integer.MAX_VALUE);
    return BuiltInProcedure.onGraph(
        call,
        true,
        List.of(Type.listOf(Type.BIGINT), NODE),
        (inputs, out) -> {
          InputGraph inputGraph =
              new InputGraph(inputs.get(0), undirected, InputGraph.Weights.NOT_NEGATIVE);
          List<int[]> levels =
              new Louvain(rounds, minGain).levels(inputGraph.size(), inputGraph.edges());
          for (int node = 0; node < inputGraph.size(); node++) {
            Deque<Long> label = new ArrayDeque<>();
            int community = node;
            for (int[] level : levels) {
              community = level[community];
              label.push((long) community);
            }
            emit(out, label.stream().limit(depth).toList(), inputGraph.node(node));
          }
        });
  }
}
