package org.hornbridge.check;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** Finds the strongly connected components of a graph, without recursion. */
public final class StronglyConnectedComponents<T> {
  private final Function<T, ? extends Collection<T>> successors;
  private final Map<T, Integer> preorder = new HashMap<>();
  private final Set<T> finished = new HashSet<>();
  private final Deque<T> stack = new ArrayDeque<>();
  private final Deque<Integer> roots = new ArrayDeque<>();
  private final List<List<T>> components = new ArrayList<>();

  private StronglyConnectedComponents(Function<T, ? extends Collection<T>> successors) {
    this.successors = successors;
  }

  /**
   * The components reachable from {@code starts}, in reverse topological order: successors first.
   */
  public static <T> List<List<T>> of(
      Collection<T> starts, Function<T, ? extends Collection<T>> successors) {
    StronglyConnectedComponents<T> search = new StronglyConnectedComponents<>(successors);
    starts.stream().filter(node -> !search.preorder.containsKey(node)).forEach(search::visit);
    return search.components;
  }

  // Gabow's path-based algorithm.
  private void visit(T start) {
    Deque<Map.Entry<T, Iterator<T>>> path = new ArrayDeque<>();
    path.push(enter(start));
    while (!path.isEmpty()) {
      Iterator<T> edges = path.getFirst().getValue();
      if (!edges.hasNext()) {
        leave(path.pop().getKey());
        continue;
      }
      T next = edges.next();
      Integer number = preorder.get(next);
      if (number == null) {
        path.push(enter(next));
      } else if (!finished.contains(next)) {
        while (roots.getFirst() > number) {
          roots.pop();
        }
      }
    }
  }

  private Map.Entry<T, Iterator<T>> enter(T node) {
    roots.push(preorder.size());
    preorder.put(node, preorder.size());
    stack.push(node);
    return Map.entry(node, successors.apply(node).iterator());
  }

  private void leave(T node) {
    if (roots.getFirst().equals(preorder.get(node))) {
      roots.pop();
      Deque<T> component = new ArrayDeque<>();
      do {
        component.push(stack.pop());
      } while (!component.getFirst().equals(node));
      finished.addAll(component);
      components.add(List.copyOf(component));
    }
  }
}
