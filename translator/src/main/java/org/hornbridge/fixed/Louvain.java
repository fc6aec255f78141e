package org.hornbridge.fixed;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hornbridge.diagnostic.CancellationCheck;

/** The Louvain method, on the modularity of a directed graph. */
record Louvain(int maxRounds, double minGain) {
  /** For each level, the community of each node of the level below. */
  List<int[]> levels(int nodes, List<InputGraph.Edge> edges) {
    List<int[]> levels = new ArrayList<>();
    int size = nodes;
    List<InputGraph.Edge> current = edges;
    while (true) {
      int[] communities = moveNodes(size, current);
      int count = IntStream.of(communities).max().orElse(-1) + 1;
      if (count == size) {
        // Even if nothing merges, each node needs a label.
        return levels.isEmpty() ? List.of(communities) : levels;
      }
      levels.add(communities);
      Map<List<Integer>, Double> merged = new LinkedHashMap<>();
      current.forEach(
          edge ->
              merged.merge(
                  List.of(communities[edge.from()], communities[edge.to()]),
                  edge.weight(),
                  Double::sum));
      current =
          merged.entrySet().stream()
              .map(
                  each ->
                      new InputGraph.Edge(
                          each.getKey().get(0), each.getKey().get(1), each.getValue()))
              .toList();
      size = count;
    }
  }

  /**
   * Moves each node to the neighbouring community that gains most, and numbers the communities from
   * 0.
   */
  private int[] moveNodes(int size, List<InputGraph.Edge> edges) {
    double[] out = new double[size];
    double[] in = new double[size];
    List<List<InputGraph.Edge>> incident =
        Stream.<List<InputGraph.Edge>>generate(ArrayList::new).limit(size).toList();
    for (InputGraph.Edge edge : edges) {
      out[edge.from()] += edge.weight();
      in[edge.to()] += edge.weight();
      if (edge.from() != edge.to()) {
        incident.get(edge.from()).add(edge);
        incident.get(edge.to()).add(edge);
      }
    }
    double total = DoubleStream.of(out).sum();
    int[] communities = IntStream.range(0, size).toArray();
    double[] communityOut = out.clone();
    double[] communityIn = in.clone();
    double gained = Double.POSITIVE_INFINITY;
    for (int round = 0; round < maxRounds && total > 0 && gained > minGain; round++) {
      gained = 0;
      for (int node = 0; node < size; node++) {
        CancellationCheck.poll();
        int own = node;
        int home = communities[node];
        communityOut[home] -= out[node];
        communityIn[home] -= in[node];
        Map<Integer, Double> gains = new LinkedHashMap<>(Map.of(home, 0.0));
        incident
            .get(node)
            .forEach(
                edge ->
                    gains.merge(
                        communities[edge.from() == own ? edge.to() : edge.from()],
                        edge.weight(),
                        Double::sum));
        gains.replaceAll(
            (community, links) ->
                links
                    - (out[own] * communityIn[community] + in[own] * communityOut[community])
                        / total);
        Map.Entry<Integer, Double> best =
            Collections.max(gains.entrySet(), Map.Entry.comparingByValue());
        gained += (best.getValue() - requireNonNull(gains.get(home))) / total;
        communities[node] = best.getKey();
        communityOut[best.getKey()] += out[node];
        communityIn[best.getKey()] += in[node];
      }
    }
    Map<Integer, Integer> numbers = new HashMap<>();
    return IntStream.of(communities)
        .map(community -> numbers.computeIfAbsent(community, each -> numbers.size()))
        .toArray();
  }
}
