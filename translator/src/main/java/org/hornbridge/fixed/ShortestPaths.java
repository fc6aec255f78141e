package org.hornbridge.fixed;

import static org.hornbridge.fixed.BuiltInProcedure.NODE;
import static org.hornbridge.fixed.BuiltInProcedure.PATH;
import static org.hornbridge.fixed.BuiltInProcedure.emit;

import com.google.common.collect.Lists;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.function.RowExpression;
import org.hornbridge.program.FixedRuleArguments;
import org.hornbridge.program.FixedRuleDefinition;
import org.hornbridge.value.RowSink;
import org.hornbridge.value.Type;
import org.jgrapht.Graph;
import org.jgrapht.GraphPath;
import org.jgrapht.alg.interfaces.ShortestPathAlgorithm.SingleSourcePaths;
import org.jgrapht.alg.shortestpath.AStarShortestPath;
import org.jgrapht.alg.shortestpath.BFSShortestPath;
import org.jgrapht.alg.shortestpath.DijkstraShortestPath;
import org.jgrapht.alg.shortestpath.YenKShortestPath;
import org.jgrapht.graph.DefaultWeightedEdge;
import org.jspecify.annotations.Nullable;

/**
 * The fixed rules for shortest paths. Where there is no path, the cost is infinite and the path is
 * empty.
 */
final class ShortestPaths {
  private static final List<Type> PATH_COLUMNS = List.of(NODE, NODE, Type.DOUBLE, PATH);

  private ShortestPaths() {}

  /**
   * Unweighted shortest paths. Unlike the others, a path has at least one edge, and is null where
   * there is none.
   */
  static FixedRuleDefinition.Bound breadthFirst(FixedRuleArguments call) {
    call.expectInputs(3, 3);
    call.expectOptions();
    return BuiltInProcedure.onGraph(
        call,
        true,
        List.of(NODE, NODE, PATH),
        (inputs, out) -> {
          InputGraph inputGraph = new InputGraph(inputs.get(0), false, InputGraph.Weights.IGNORED);
          inputs.subList(1, 3).forEach(rows -> rows.forEach(row -> inputGraph.add(row.get(0))));
          BFSShortestPath<Integer, DefaultWeightedEdge> search =
              new BFSShortestPath<>(inputGraph.graph());
          List<Integer> goals = inputGraph.nodesIn(inputs.get(2));
          for (int start : inputGraph.nodesIn(inputs.get(1))) {
            SingleSourcePaths<Integer, DefaultWeightedEdge> paths = search.getPaths(start);
            for (int goal : goals) {
              GraphPath<Integer, DefaultWeightedEdge> path =
                  goal == start ? null : paths.getPath(goal);
              emit(
                  out,
                  inputGraph.node(start),
                  inputGraph.node(goal),
                  path == null ? null : inputGraph.path(path.getVertexList()));
            }
          }
        });
  }

  static FixedRuleDefinition.Bound dijkstra(FixedRuleArguments call) {
    call.expectInputs(2, 3);
    call.expectOptions("undirected", "keep_ties");
    boolean undirected = call.flag("undirected", false);
    boolean keepsTies = call.flag("keep_ties", false);
    return BuiltInProcedure.onGraph(
        call,
        true,
        PATH_COLUMNS,
        (inputs, out) -> {
          InputGraph inputGraph =
              new InputGraph(inputs.get(0), undirected, InputGraph.Weights.NOT_NEGATIVE);
          Graph<Integer, DefaultWeightedEdge> graph = inputGraph.graph();
          Collection<Integer> goals =
              inputs.size() > 2 ? inputGraph.nodesIn(inputs.get(2)) : graph.vertexSet();
          for (int start : inputGraph.nodesIn(inputs.get(1))) {
            SingleSourcePaths<Integer, DefaultWeightedEdge> paths =
                new DijkstraShortestPath<>(graph).getPaths(start);
            for (int goal : goals) {
              double cost = paths.getWeight(goal);
              if (keepsTies && Double.isFinite(cost)) {
                allShortestPaths(
                    paths,
                    goal,
                    path ->
                        emit(
                            out,
                            inputGraph.node(start),
                            inputGraph.node(goal),
                            cost,
                            inputGraph.path(path)));
              } else {
                emitPath(inputGraph, start, goal, cost, paths.getPath(goal), out);
              }
            }
          }
        });
  }

  /**
   * Enumerates all shortest paths to the goal, by walking back along every edge that lies on one.
   */
  private static void allShortestPaths(
      SingleSourcePaths<Integer, DefaultWeightedEdge> paths,
      int goal,
      Consumer<List<Integer>> found) {
    Graph<Integer, DefaultWeightedEdge> graph = paths.getGraph();
    Deque<List<Integer>> pending = new ArrayDeque<>(List.of(List.of(goal)));
    while (!pending.isEmpty()) {
      CancellationCheck.poll();
      List<Integer> rest = pending.pop();
      if (rest.get(0).equals(paths.getSourceVertex())) {
        found.accept(rest);
        continue;
      }
      for (DefaultWeightedEdge edge : graph.incomingEdgesOf(rest.get(0))) {
        Integer before = graph.getEdgeSource(edge);
        if (paths.getWeight(before) + graph.getEdgeWeight(edge) == paths.getWeight(rest.get(0))
            && !rest.contains(before)) {
          pending.push(Stream.concat(Stream.of(before), rest.stream()).toList());
        }
      }
    }
  }

  static FixedRuleDefinition.Bound yen(FixedRuleArguments call) {
    call.expectInputs(3, 3);
    call.expectOptions("undirected", "k");
    boolean undirected = call.flag("undirected", false);
    int maxPaths = call.integer("k", 1, null);
    return BuiltInProcedure.onGraph(
        call,
        true,
        PATH_COLUMNS,
        (inputs, out) -> {
          InputGraph inputGraph =
              new InputGraph(inputs.get(0), undirected, InputGraph.Weights.NOT_NEGATIVE);
          YenKShortestPath<Integer, DefaultWeightedEdge> search =
              new YenKShortestPath<>(inputGraph.graph());
          for (List<Integer> ends :
              Lists.cartesianProduct(
                  List.of(inputGraph.nodesIn(inputs.get(1)), inputGraph.nodesIn(inputs.get(2))))) {
            List<GraphPath<Integer, DefaultWeightedEdge>> paths =
                search.getPaths(ends.get(0), ends.get(1), maxPaths);
            paths.forEach(
                path ->
                    emitPath(inputGraph, ends.get(0), ends.get(1), path.getWeight(), path, out));
            if (paths.isEmpty()) {
              emitPath(inputGraph, ends.get(0), ends.get(1), Double.POSITIVE_INFINITY, null, out);
            }
          }
        });
  }

  static FixedRuleDefinition.Bound aStar(FixedRuleArguments call) {
    call.expectInputs(4, 4);
    call.expectOptions("heuristic");
    return BuiltInProcedure.onGraph(
        call,
        PATH_COLUMNS,
        List.of(call.bindArgument(call.term("heuristic"), 1, 3)),
        (inputs, arguments, out) -> {
          RowExpression heuristic = arguments.get(0);
          InputGraph inputGraph =
              new InputGraph(inputs.get(0), false, InputGraph.Weights.NOT_NEGATIVE);
          inputs.subList(2, 4).forEach(rows -> rows.forEach(row -> inputGraph.add(row.get(0))));
          Graph<Integer, DefaultWeightedEdge> graph = inputGraph.graph();
          Function<@Nullable Object, List<@Nullable Object>> nodes =
              InputGraph.rowsByNode(inputs.get(1));
          for (int start : inputGraph.nodesIn(inputs.get(2))) {
            for (List<@Nullable Object> goal : inputs.get(3)) {
              GraphPath<Integer, DefaultWeightedEdge> path =
                  new AStarShortestPath<>(
                          graph,
                          (node, end) ->
                              node == start
                                  ? 0
                                  : InputGraph.weight(
                                      heuristic.apply(
                                          input ->
                                              input == 1
                                                  ? nodes.apply(inputGraph.node(node))
                                                  : goal),
                                      InputGraph.Weights.ANY))
                      .getPath(start, inputGraph.add(goal.get(0)));
              emitPath(
                  inputGraph,
                  start,
                  inputGraph.add(goal.get(0)),
                  path == null ? Double.POSITIVE_INFINITY : path.getWeight(),
                  path,
                  out);
            }
          }
        });
  }

  private static void emitPath(
      InputGraph inputGraph,
      int start,
      int goal,
      double cost,
      @Nullable GraphPath<Integer, DefaultWeightedEdge> path,
      RowSink out) {
    emit(
        out,
        inputGraph.node(start),
        inputGraph.node(goal),
        cost,
        path == null ? List.of() : inputGraph.path(path.getVertexList()));
  }
}
