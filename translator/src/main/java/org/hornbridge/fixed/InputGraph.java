package org.hornbridge.fixed;

import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.value.ValueText;
import org.hornbridge.value.Values;
import org.jgrapht.Graph;
import org.jgrapht.graph.DefaultWeightedEdge;
import org.jgrapht.graph.SimpleDirectedWeightedGraph;
import org.jspecify.annotations.Nullable;

/**
 * The graph that a fixed rule's edge relation describes. Nodes are numbered in order of first
 * appearance.
 */
final class InputGraph {
  /** How the third column of an edge is read. */
  enum Weights {
    IGNORED,
    NOT_NEGATIVE,
    ANY
  }

  record Edge(int from, int to, double weight) {}

  private final Map<@Nullable Object, Integer> numbers = new HashMap<>();
  private final List<@Nullable Object> nodes = new ArrayList<>();
  private final List<Edge> edges = new ArrayList<>();

  /** With {@code undirected}, each edge is there in both directions. */
  InputGraph(List<List<@Nullable Object>> rows, boolean undirected, Weights weights) {
    for (List<@Nullable Object> row : rows) {
      CancellationCheck.poll();
      Edge edge =
          new Edge(
              add(row.get(0)),
              add(row.get(1)),
              weights == Weights.IGNORED || row.size() < 3 ? 1 : weight(row.get(2), weights));
      edges.add(edge);
      if (undirected) {
        edges.add(new Edge(edge.to, edge.from, edge.weight));
      }
    }
  }

  static double weight(@Nullable Object value, Weights allowed) {
    if (value instanceof Number number
        && Double.isFinite(number.doubleValue())
        && (allowed == Weights.ANY || number.doubleValue() >= 0)) {
      return number.doubleValue();
    }
    throw new DatalogException(
        ErrorKind.BAD_VALUE,
        "a weight must be a finite number"
            + (allowed == Weights.ANY ? "" : " and not negative")
            + ", but one is "
            + ValueText.brief(value));
  }

  /** Returns the number of a node, adding the node if it is new. */
  int add(@Nullable Object node) {
    return numbers.computeIfAbsent(
        Values.equalityKey(node),
        key -> {
          nodes.add(node);
          return nodes.size() - 1;
        });
  }

  @Nullable Integer find(@Nullable Object node) {
    return numbers.get(Values.equalityKey(node));
  }

  /**
   * The numbers of the distinct nodes in the first column of {@code rows}, skipping any that are
   * not in the graph.
   */
  List<Integer> nodesIn(List<List<@Nullable Object>> rows) {
    return rows.stream().map(row -> find(row.get(0))).filter(Objects::nonNull).distinct().toList();
  }

  int size() {
    return nodes.size();
  }

  @Nullable Object node(int number) {
    return nodes.get(number);
  }

  List<@Nullable Object> path(List<Integer> numbered) {
    return Values.list(Lists.transform(numbered, nodes::get));
  }

  List<Edge> edges() {
    return edges;
  }

  /** Each node's edges, repeats and loops included. */
  List<List<Edge>> outgoing() {
    List<List<Edge>> outgoing = Stream.<List<Edge>>generate(ArrayList::new).limit(size()).toList();
    edges.forEach(edge -> outgoing.get(edge.from).add(edge));
    return outgoing;
  }

  /**
   * A directed JGraphT graph without self-loops, keeping only the lightest of parallel edges.
   * Algorithms that run on it poll for cancellation.
   */
  Graph<Integer, DefaultWeightedEdge> graph() {
    Graph<Integer, DefaultWeightedEdge> graph =
        new SimpleDirectedWeightedGraph<>(DefaultWeightedEdge.class) {
          @Override
          public Set<DefaultWeightedEdge> outgoingEdgesOf(Integer node) {
            CancellationCheck.poll();
            return super.outgoingEdgesOf(node);
          }
        };
    return fill(graph);
  }

  Graph<Integer, DefaultWeightedEdge> undirectedGraph() {
    return fill(
        new org.jgrapht.graph.SimpleWeightedGraph<>(DefaultWeightedEdge.class) {
          @Override
          public boolean containsEdge(Integer from, Integer to) {
            CancellationCheck.poll();
            return super.containsEdge(from, to);
          }
        });
  }

  private Graph<Integer, DefaultWeightedEdge> fill(Graph<Integer, DefaultWeightedEdge> graph) {
    IntStream.range(0, size()).forEach(graph::addVertex);
    for (Edge edge : edges) {
      CancellationCheck.poll();
      DefaultWeightedEdge known = graph.getEdge(edge.from, edge.to);
      if (edge.from != edge.to && (known == null || edge.weight < graph.getEdgeWeight(known))) {
        graph.setEdgeWeight(known == null ? graph.addEdge(edge.from, edge.to) : known, edge.weight);
      }
    }
    return graph;
  }

  /**
   * Indexes rows by the node in their first column. Looking up a node that has no row is an error.
   */
  static Function<@Nullable Object, List<@Nullable Object>> rowsByNode(
      List<List<@Nullable Object>> rows) {
    Map<@Nullable Object, List<@Nullable Object>> byNode = new HashMap<>();
    rows.forEach(row -> byNode.putIfAbsent(Values.equalityKey(row.get(0)), row));
    return node -> {
      List<@Nullable Object> row = byNode.get(Values.equalityKey(node));
      if (row == null) {
        throw new DatalogException(
            ErrorKind.BAD_VALUE,
            "the node " + ValueText.brief(node) + " is not in the relation of the nodes");
      }
      return row;
    };
  }
}
