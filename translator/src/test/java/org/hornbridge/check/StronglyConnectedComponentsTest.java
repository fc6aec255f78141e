package org.hornbridge.check;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class StronglyConnectedComponentsTest {
  /** The reflexive transitive closure, by Warshall's algorithm. */
  private static boolean[][] reachability(List<List<Integer>> successors) {
    int size = successors.size();
    boolean[][] reaches = new boolean[size][size];
    for (int from = 0; from < size; from++) {
      reaches[from][from] = true;
      for (int to : successors.get(from)) {
        reaches[from][to] = true;
      }
    }
    for (int via = 0; via < size; via++) {
      for (int from = 0; from < size; from++) {
        for (int to = 0; to < size; to++) {
          reaches[from][to] |= reaches[from][via] && reaches[via][to];
        }
      }
    }
    return reaches;
  }

  @Test
  void agreesWithMutualReachabilityOnRandomGraphs() {
    for (int seed = 0; seed < 300; seed++) {
      Random random = new Random(seed);
      int size = 1 + random.nextInt(14);
      List<List<Integer>> successors =
          Stream.generate(() -> random.ints(random.nextInt(4), 0, size).boxed().toList())
              .limit(size)
              .toList();
      List<Integer> starts = random.ints(3, 0, size).boxed().toList();
      boolean[][] reaches = reachability(successors);

      List<List<Integer>> components = StronglyConnectedComponents.of(starts, successors::get);

      List<Integer> reachable =
          IntStream.range(0, size)
              .filter(node -> starts.stream().anyMatch(start -> reaches[start][node]))
              .boxed()
              .toList();
      assertThat(components.stream().flatMap(List::stream).sorted().toList())
          .as("seed %s", seed)
          .isEqualTo(reachable);
      int[] position = new int[size];
      for (int i = 0; i < components.size(); i++) {
        for (int node : components.get(i)) {
          position[node] = i;
        }
      }
      for (int from : reachable) {
        for (int to : reachable) {
          if (reaches[from][to] && !reaches[to][from]) {
            assertThat(position[to]).as("seed %s", seed).isLessThan(position[from]);
          }
          assertThat(position[from] == position[to])
              .as("seed %s", seed)
              .isEqualTo(reaches[from][to] && reaches[to][from]);
        }
      }
    }
  }

  @Test
  void handlesAPathTooLongForTheCallStack() {
    int size = 50_000;
    List<List<Integer>> components =
        StronglyConnectedComponents.of(List.of(0), node -> List.of((node + 1) % size));
    assertThat(components).map(List::size).containsExactly(size);
  }
}
