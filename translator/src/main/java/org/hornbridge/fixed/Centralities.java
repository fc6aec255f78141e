package org.hornbridge.fixed;

import static org.hornbridge.fixed.FixedRuleProcedure.NODE;
import static org.hornbridge.fixed.FixedRuleProcedure.emit;

import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.program.FixedRuleCall;
import org.hornbridge.program.FixedRuleDefinition;
import org.hornbridge.value.Type;
import org.jgrapht.Graph;
import org.jgrapht.alg.scoring.BetweennessCentrality;
import org.jgrapht.alg.shortestpath.DijkstraShortestPath;
import org.jgrapht.graph.DefaultWeightedEdge;

/** Scores for the nodes of a graph. */
final class Centralities {
  private static final List<Type> SCORED = List.of(NODE, Type.DOUBLE);

  private Centralities() {}

  /** A second input adds nodes that may have no edge. */
  static FixedRuleDefinition.Bound degree(FixedRuleCall call) {
    call.expectInputs(1, 2);
    call.expectOptions();
    return FixedRuleProcedure.onGraph(
        call,
        true,
        List.of(NODE, Type.BIGINT, Type.BIGINT, Type.BIGINT),
        (inputs, out) -> {
          InputGraph network = new InputGraph(inputs.get(0), false, InputGraph.Weights.IGNORED);
          inputs.stream().skip(1).flatMap(List::stream).forEach(row -> network.add(row.get(0)));
          long[] outgoing = new long[network.size()];
          long[] incoming = new long[network.size()];
          for (InputGraph.Edge edge : network.edges()) {
            outgoing[edge.from()]++;
            incoming[edge.to()]++;
          }
          IntStream.range(0, network.size())
              .forEach(
                  node ->
                      emit(
                          out,
                          network.node(node),
                          outgoing[node] + incoming[node],
                          outgoing[node],
                          incoming[node]));
        });
  }

  /**
   * Updates each score in place, in single precision, and lets the rank of a dead end leak away.
   * JGraphT does none of these, so after the usual few iterations its scores are not those that
   * CozoScript's users know.
   */
  static FixedRuleDefinition.Bound pageRank(FixedRuleCall call) {
    call.expectInputs(1, 1);
    call.expectOptions("undirected", "theta", "epsilon", "iterations");
    boolean undirected = call.flag("undirected", false);
    float damping = (float) call.fraction("theta", 0.85);
    double tolerance = call.fraction("epsilon", 0.0001);
    int iterations = call.count("iterations", 1, 10);
    return FixedRuleProcedure.onGraph(
        call,
        true,
        SCORED,
        (inputs, out) -> {
          InputGraph network =
              new InputGraph(inputs.get(0), undirected, InputGraph.Weights.IGNORED);
          int[] degrees = network.outgoing().stream().mapToInt(List::size).toArray();
          List<InputGraph.Edge> edges =
              network.edges().stream()
                  .sorted(
                      Comparator.comparingInt(InputGraph.Edge::to)
                          .thenComparingInt(InputGraph.Edge::from))
                  .toList();
          float[] scores = new float[network.size()];
          Arrays.fill(scores, 1f / scores.length);
          double change = Double.POSITIVE_INFINITY;
          for (int round = 0; round < iterations && change >= tolerance; round++) {
            CancellationCheck.reach();
            change = 0;
            for (int node = 0, at = 0; node < scores.length; node++) {
              float received = 0;
              for (; at < edges.size() && edges.get(at).to() == node; at++) {
                received += scores[edges.get(at).from()] / degrees[edges.get(at).from()];
              }
              float score = (1 - damping) / scores.length + damping * received;
              change += Math.abs(score - scores[node]);
              scores[node] = score;
            }
          }
          IntStream.range(0, scores.length)
              .forEach(node -> emit(out, network.node(node), (double) scores[node]));
        });
  }

  /**
   * The square of the nodes in reach, over their total distance and over the number of other nodes.
   */
  static FixedRuleDefinition.Bound closeness(FixedRuleCall call) {
    return scored(
        call,
        graph ->
            node -> {
              DoubleSummaryStatistics reach =
                  graph.vertexSet().stream()
                      .mapToDouble(new DijkstraShortestPath<>(graph).getPaths(node)::getWeight)
                      .filter(Double::isFinite)
                      .summaryStatistics();
              return Math.pow((double) reach.getCount(), 2)
                  / reach.getSum()
                  / (graph.vertexSet().size() - 1);
            });
  }

  /** Over ordered pairs, so an undirected path counts in both directions. */
  static FixedRuleDefinition.Bound betweenness(FixedRuleCall call) {
    return scored(call, graph -> new BetweennessCentrality<>(graph)::getVertexScore);
  }

  private static FixedRuleDefinition.Bound scored(
      FixedRuleCall call,
      Function<Graph<Integer, DefaultWeightedEdge>, IntToDoubleFunction> measure) {
    call.expectInputs(1, 1);
    call.expectOptions("undirected");
    boolean undirected = call.flag("undirected", false);
    return FixedRuleProcedure.onGraph(
        call,
        true,
        SCORED,
        (inputs, out) -> {
          InputGraph network =
              new InputGraph(inputs.get(0), undirected, InputGraph.Weights.NOT_NEGATIVE);
          IntToDoubleFunction score = measure.apply(network.graph());
          IntStream.range(0, network.size())
              .forEach(node -> emit(out, network.node(node), score.applyAsDouble(node)));
        });
  }
}
