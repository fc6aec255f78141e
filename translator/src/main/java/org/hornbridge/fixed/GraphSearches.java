package org.hornbridge.fixed;

import static org.hornbridge.fixed.BuiltInProcedure.NODE;
import static org.hornbridge.fixed.BuiltInProcedure.PATH;
import static org.hornbridge.fixed.BuiltInProcedure.emit;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Lists;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.program.FixedRuleArguments;
import org.hornbridge.program.FixedRuleDefinition;
import org.hornbridge.program.Term;
import org.hornbridge.value.Type;
import org.hornbridge.value.ValueText;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/**
 * The fixed rules that traverse a graph under the control of an expression: depth-first search,
 * breadth-first search and random walks.
 */
final class GraphSearches {
  private GraphSearches() {}

  /** A path as a linked list, from its last node back to its first. */
  private record LinkedPath(int node, @Nullable LinkedPath previous) {
    List<Integer> nodes() {
      return Lists.reverse(
          Stream.iterate(this, Objects::nonNull, LinkedPath::previous)
              .map(LinkedPath::node)
              .toList());
    }
  }

  /**
   * Searches from each start node for nodes that satisfy a condition. In a depth-first search the
   * start node itself can match, and the greatest neighbour is visited first.
   */
  static FixedRuleDefinition.Bound search(FixedRuleArguments call, boolean depthFirst) {
    call.expectInputs(2, 3);
    call.expectOptions("condition", "limit");
    int limit = call.integer("limit", 1, 1);
    Term condition = call.term("condition");
    boolean needsRow =
        condition
            .variables()
            .anyMatch(variable -> call.inputs().get(1).indexOf(variable.name()) > 0);
    return BuiltInProcedure.onGraph(
        call,
        List.of(NODE, NODE, PATH),
        List.of(call.bindArgument(condition, 1)),
        (inputs, arguments, out) -> {
          InputGraph inputGraph = new InputGraph(inputs.get(0), false, InputGraph.Weights.IGNORED);
          List<List<@Nullable Object>> starts = inputs.get(inputs.size() - 1);
          starts.forEach(row -> inputGraph.add(row.get(0)));
          List<List<InputGraph.Edge>> outgoing = inputGraph.outgoing();
          Function<@Nullable Object, List<@Nullable Object>> rows =
              needsRow ? InputGraph.rowsByNode(inputs.get(1)) : Collections::singletonList;
          for (int start : inputGraph.nodesIn(starts)) {
            BitSet visited = new BitSet();
            Deque<LinkedPath> pending = new ArrayDeque<>(List.of(new LinkedPath(start, null)));
            for (int found = 0; found < limit && !pending.isEmpty(); CancellationCheck.poll()) {
              LinkedPath path = depthFirst ? pending.removeLast() : pending.removeFirst();
              if (visited.get(path.node)) {
                continue;
              }
              visited.set(path.node);
              if ((depthFirst || path.node != start)
                  && holds(
                      arguments.get(0).apply(input -> rows.apply(inputGraph.node(path.node))),
                      condition)) {
                emit(
                    out,
                    inputGraph.node(start),
                    inputGraph.node(path.node),
                    inputGraph.path(path.nodes()));
                found++;
              }
              outgoing.get(path.node).forEach(edge -> pending.add(new LinkedPath(edge.to(), path)));
            }
          }
        });
  }

  private static boolean holds(@Nullable Object value, Term condition) {
    if (value instanceof Boolean truth) {
      return truth;
    }
    throw new DatalogException(
        ErrorKind.BAD_VALUE,
        condition.span(),
        "a condition must be true or false, but this is " + ValueText.brief(value),
        null);
  }

  static FixedRuleDefinition.Bound randomWalk(FixedRuleArguments call) {
    call.expectInputs(3, 3);
    call.expectOptions("steps", "weight", "iterations");
    int steps = call.integer("steps", 1, null);
    int iterations = call.integer("iterations", 1, 1);
    Values.checkLength(steps);
    Term weight = call.options().getOrDefault("weight", Term.Constant.of(1L, call.span()));
    return BuiltInProcedure.onGraph(
        call,
        List.of(Type.BIGINT, NODE, PATH),
        List.of(call.bindArgument(weight, 1, 0)),
        (inputs, arguments, out) -> {
          ListMultimap<@Nullable Object, List<@Nullable Object>> edges = ArrayListMultimap.create();
          inputs.get(0).forEach(edge -> edges.put(Values.equalityKey(edge.get(0)), edge));
          Function<@Nullable Object, List<@Nullable Object>> nodes =
              InputGraph.rowsByNode(inputs.get(1));
          long walks = 0;
          for (List<@Nullable Object> start : inputs.get(2)) {
            for (int i = 0; i < iterations; i++) {
              List<@Nullable Object> path = new ArrayList<>(start.subList(0, 1));
              for (int step = 0; step < steps && path.size() == step + 1; step++) {
                CancellationCheck.poll();
                List<@Nullable Object> here = nodes.apply(path.get(step));
                weightedChoice(
                        edges.get(Values.equalityKey(path.get(step))),
                        edge ->
                            InputGraph.weight(
                                arguments.get(0).apply(input -> input == 0 ? edge : here),
                                InputGraph.Weights.NOT_NEGATIVE))
                    .ifPresent(edge -> path.add(edge.get(1)));
              }
              emit(out, ++walks, start.get(0), Values.list(path));
            }
          }
        });
  }

  /** Picks an element with probability proportional to its weight, in one pass. */
  private static <T> Optional<T> weightedChoice(List<T> choices, ToDoubleFunction<T> weight) {
    T chosen = null;
    double total = 0;
    for (T choice : choices) {
      double own = weight.applyAsDouble(choice);
      total += own;
      chosen = ThreadLocalRandom.current().nextDouble() * total < own ? choice : chosen;
    }
    return Optional.ofNullable(chosen);
  }
}
