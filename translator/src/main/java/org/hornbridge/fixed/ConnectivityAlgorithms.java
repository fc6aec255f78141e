package org.hornbridge.fixed;

import static org.hornbridge.fixed.BuiltInProcedure.NODE;
import static org.hornbridge.fixed.BuiltInProcedure.emit;

import java.util.Collections;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.program.FixedRuleArguments;
import org.hornbridge.program.FixedRuleDefinition;
import org.hornbridge.value.Type;
import org.hornbridge.value.ValueText;
import org.jgrapht.Graph;
import org.jgrapht.Graphs;
import org.jgrapht.alg.connectivity.GabowStrongConnectivityInspector;
import org.jgrapht.alg.cycle.CycleDetector;
import org.jgrapht.alg.spanning.KruskalMinimumSpanningTree;
import org.jgrapht.alg.spanning.PrimMinimumSpanningTree;
import org.jgrapht.graph.AsSubgraph;
import org.jgrapht.graph.DefaultWeightedEdge;
import org.jgrapht.traverse.BreadthFirstIterator;
import org.jgrapht.traverse.TopologicalOrderIterator;

/** The fixed rules for connected components, topological order and minimum spanning trees. */
final class ConnectivityAlgorithms {
  private static final List<Type> TREE_COLUMNS = List.of(NODE, NODE, Type.DOUBLE);

  private ConnectivityAlgorithms() {}

  /**
   * Connected or strongly connected components, numbered in the order of their first nodes. An
   * optional second input adds nodes that may have no edges.
   */
  static FixedRuleDefinition.Bound components(FixedRuleArguments call, boolean undirected) {
    call.expectInputs(1, 2);
    call.expectOptions();
    return BuiltInProcedure.onGraph(
        call,
        true,
        List.of(NODE, Type.BIGINT),
        (inputs, out) -> {
          InputGraph inputGraph =
              new InputGraph(inputs.get(0), undirected, InputGraph.Weights.IGNORED);
          inputs.stream().skip(1).flatMap(List::stream).forEach(row -> inputGraph.add(row.get(0)));
          Map<Integer, Set<Integer>> byFirst = new TreeMap<>();
          new GabowStrongConnectivityInspector<>(inputGraph.graph())
              .stronglyConnectedSets()
              .forEach(nodes -> byFirst.put(Collections.min(nodes), nodes));
          long number = 0;
          for (Set<Integer> component : byFirst.values()) {
            for (int node : component) {
              emit(out, inputGraph.node(node), number);
            }
            number++;
          }
        });
  }

  static FixedRuleDefinition.Bound topologicalOrder(FixedRuleArguments call) {
    call.expectInputs(1, 1);
    call.expectOptions();
    return BuiltInProcedure.onGraph(
        call,
        true,
        List.of(Type.BIGINT, NODE),
        (inputs, out) -> {
          InputGraph inputGraph = new InputGraph(inputs.get(0), false, InputGraph.Weights.IGNORED);
          Graph<Integer, DefaultWeightedEdge> graph = inputGraph.graph();
          Stream.concat(
                  inputGraph.edges().stream()
                      .filter(edge -> edge.from() == edge.to())
                      .map(InputGraph.Edge::from),
                  new CycleDetector<>(graph).findCycles().stream())
              .findFirst()
              .ifPresent(
                  node -> {
                    throw new DatalogException(
                        ErrorKind.BAD_VALUE,
                        "there is no topological order, for "
                            + ValueText.brief(inputGraph.node(node))
                            + " lies on a cycle");
                  });
          long position = 0;
          for (Iterator<Integer> order =
                  new TopologicalOrderIterator<>(graph, Comparator.naturalOrder());
              order.hasNext(); ) {
            emit(out, position++, inputGraph.node(order.next()));
          }
        });
  }

  static FixedRuleDefinition.Bound kruskal(FixedRuleArguments call) {
    call.expectInputs(1, 1);
    call.expectOptions();
    return BuiltInProcedure.onGraph(
        call,
        true,
        TREE_COLUMNS,
        (inputs, out) -> {
          InputGraph inputGraph = new InputGraph(inputs.get(0), false, InputGraph.Weights.ANY);
          Graph<Integer, DefaultWeightedEdge> graph = inputGraph.undirectedGraph();
          for (DefaultWeightedEdge edge :
              new KruskalMinimumSpanningTree<>(graph).getSpanningTree()) {
            emit(
                out,
                inputGraph.node(graph.getEdgeSource(edge)),
                inputGraph.node(graph.getEdgeTarget(edge)),
                graph.getEdgeWeight(edge));
          }
        });
  }

  /**
   * The minimum spanning tree of one component, with each edge pointing away from the start node.
   */
  static FixedRuleDefinition.Bound prim(FixedRuleArguments call) {
    call.expectInputs(1, 2);
    call.expectOptions();
    return BuiltInProcedure.onGraph(
        call,
        true,
        TREE_COLUMNS,
        (inputs, out) -> {
          InputGraph inputGraph = new InputGraph(inputs.get(0), false, InputGraph.Weights.ANY);
          if (inputGraph.size() == 0) {
            return;
          }
          Integer start =
              inputs.size() == 1
                  ? Integer.valueOf(0)
                  : inputs.get(1).isEmpty() ? null : inputGraph.find(inputs.get(1).get(0).get(0));
          if (start == null) {
            throw new DatalogException(
                ErrorKind.BAD_VALUE, "the starting node is missing, or has no edge");
          }
          Graph<Integer, DefaultWeightedEdge> graph = inputGraph.undirectedGraph();
          BreadthFirstIterator<Integer, DefaultWeightedEdge> walk =
              new BreadthFirstIterator<>(
                  new AsSubgraph<>(
                      graph,
                      null,
                      new PrimMinimumSpanningTree<>(graph).getSpanningTree().getEdges()),
                  start);
          for (walk.next(); walk.hasNext(); ) {
            Integer node = walk.next();
            DefaultWeightedEdge edge = walk.getSpanningTreeEdge(node);
            emit(
                out,
                inputGraph.node(Graphs.getOppositeVertex(graph, edge, node)),
                inputGraph.node(node),
                graph.getEdgeWeight(edge));
          }
        });
  }
}
