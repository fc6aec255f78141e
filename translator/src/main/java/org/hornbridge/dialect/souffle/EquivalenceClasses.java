package org.hornbridge.dialect.souffle;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.function.Procedure;
import org.hornbridge.function.RowExpression;
import org.hornbridge.value.RowSink;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/** Gives each member of some pairs the number of its equivalence class, by union-find. */
record EquivalenceClasses(Type memberType) implements Procedure {
  @Override
  public String name() {
    return "equivalence classes";
  }

  @Override
  public boolean isDeterministic() {
    return true;
  }

  @Override
  public List<Type> resultTypes(List<List<Type>> inputs, List<Type> arguments) {
    return List.of(memberType, Type.BIGINT);
  }

  @Override
  public void run(
      List<List<List<@Nullable Object>>> inputs, List<RowExpression> arguments, RowSink out) {
    List<List<@Nullable Object>> pairs = inputs.get(0);
    Map<@Nullable Object, Integer> numbers = new LinkedHashMap<>();
    int[] parents = new int[Math.multiplyExact(2, pairs.size())];
    Arrays.setAll(parents, number -> number);
    for (List<@Nullable Object> pair : pairs) {
      CancellationCheck.poll();
      int left = root(parents, numbers.computeIfAbsent(pair.get(0), member -> numbers.size()));
      int right = root(parents, numbers.computeIfAbsent(pair.get(1), member -> numbers.size()));
      parents[Math.max(left, right)] = Math.min(left, right);
    }
    numbers.forEach(
        (member, number) -> {
          out.put(0, member);
          out.putInteger(1, root(parents, number));
          out.endRow();
        });
  }

  /** Halves the path on the way, so that later searches are short. */
  private static int root(int[] parents, int number) {
    int at = number;
    while (parents[at] != at) {
      parents[at] = parents[parents[at]];
      at = parents[at];
    }
    return at;
  }
}
