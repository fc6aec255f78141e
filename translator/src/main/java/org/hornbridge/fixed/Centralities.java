package org.hornbridge.fixed;

import static org.hornbridge.fixed.BuiltInProcedure.NODE;
import static org.hornbridge.fixed.BuiltInProcedure.emit;

import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.program.FixedRuleArguments;
import org.hornbridge.program.FixedRuleDefinition;
import org.hornbridge.value.Type;
import org.jgrapht.Graph;
import org.jgrapht.alg.scoring.BetweennessCentrality;
import org.jgrapht.alg.shortestpath.DijkstraShortestPath;
import org.jgrapht.graph.DefaultWeightedEdge;

/** The fixed rules that compute centrality: degree, PageRank, closeness and betweenness. */
final class Centralities {
  private static final List<Type> SCORE_COLUMNS = List.of(NODE, Type.DOUBLE);

  private Centralities() {}

  /** Degree centrality. An optional second input adds nodes that may have no edges. */
  static FixedRuleDefinition.Bound degree(FixedRuleArguments call) {
    call.expectInputs(1, 2);
    call.expectOptions();
    return BuiltInProcedure.onGraph(
        call,
        true,
        List.of(NODE, Type.BIGINT, Type.BIGINT, Type.BIGINT),
        (inputs, out) -> {
          InputGraph inputGraph = new InputGraph(inputs.get(0), false, InputGraph.Weights.IGNORED);
          inputs.stream().skip(1).flatMap(List::stream).forEach(row -> inputGraph.add(row.get(0)));
          long[] outgoing = new long[inputGraph.size()];
          long[] incoming = new long[inputGraph.size()];
          for (InputGraph.Edge edge : inputGraph.edges()) {
            outgoing[edge.from()]++;
            incoming[edge.to()]++;
          }
          IntStream.range(0, inputGraph.size())
              .forEach(
                  node ->
                      emit(
                          out,
                          inputGraph.node(node),
                          outgoing[node] + incoming[node],
                          outgoing[node],
                          incoming[node]));
        });
  }

  /**
   * PageRank as Cozo computes it: scores are updated in place, in single precision, and the rank of
   * dangling nodes is not redistributed. JGraphT differs in all three, so after the usual few
   * iterations its scores would not match Cozo's.
   */
  static FixedRuleDefinition.Bound pageRank(FixedRuleArguments call) {
    call.expectInputs(1, 1);
    call.expectOptions("undirected", "theta", "epsilon", "iterations");
    boolean undirected = call.flag("undirected", false);
    float damping = (float) call.fraction("theta", 0.85);
    double tolerance = call.fraction("epsilon", 0.0001);
    int iterations = call.integer("iterations", 1, 10);
    return BuiltInProcedure.onGraph(
        call,
        true,
        SCORE_COLUMNS,
        (inputs, out) -> {
          InputGraph inputGraph =
              new InputGraph(inputs.get(0), undirected, InputGraph.Weights.IGNORED);
          int[] degrees = inputGraph.outgoing().stream().mapToInt(List::size).toArray();
          List<InputGraph.Edge> edges =
              inputGraph.edges().stream()
                  .sorted(
                      Comparator.comparingInt(InputGraph.Edge::to)
                          .thenComparingInt(InputGraph.Edge::from))
                  .toList();
          float[] scores = new float[inputGraph.size()];
          Arrays.fill(scores, 1f / scores.length);
          double change = Double.POSITIVE_INFINITY;
          for (int round = 0; round < iterations && change >= tolerance; round++) {
            CancellationCheck.poll();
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
              .forEach(node -> emit(out, inputGraph.node(node), (double) scores[node]));
        });
  }

  /**
   * Closeness centrality: the square of the number of reachable nodes, divided by their total
   * distance and by the number of other nodes.
   */
  static FixedRuleDefinition.Bound closeness(FixedRuleArguments call) {
    return centrality(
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

  /** Betweenness centrality over ordered pairs, so an undirected path counts in both directions. */
  static FixedRuleDefinition.Bound betweenness(FixedRuleArguments call) {
    return centrality(call, graph -> new BetweennessCentrality<>(graph)::getVertexScore);
  }

  private static FixedRuleDefinition.Bound centrality(
      FixedRuleArguments call,
      Function<Graph<Integer, DefaultWeightedEdge>, IntToDoubleFunction> measure) {
    call.expectInputs(1, 1);
    call.expectOptions("undirected");
    boolean undirected = call.flag("undirected", false);
    return BuiltInProcedure.onGraph(
        call,
        true,
        SCORE_COLUMNS,
        (inputs, out) -> {
          InputGraph inputGraph =
              new InputGraph(inputs.get(0), undirected, InputGraph.Weights.NOT_NEGATIVE);
          IntToDoubleFunction score = measure.apply(inputGraph.graph());
          IntStream.range(0, inputGraph.size())
              .forEach(node -> emit(out, inputGraph.node(node), score.applyAsDouble(node)));
        });
  }
}
