package org.hornbridge.algebra;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.SortedMap;
import java.util.stream.IntStream;
import org.hornbridge.function.AggregateFunction;

/** How a {@link RecursiveUnion} merges newly derived rows into a relation. */
public sealed interface MergePolicy {
  /** Set union. */
  record Distinct() implements MergePolicy {
    @Override
    public String toString() {
      return "union";
    }
  }

  /** Keeps every row, repeated or not. The relation is then a bag. */
  record All() implements MergePolicy {
    @Override
    public String toString() {
      return "union all";
    }
  }

  /**
   * Keeps one row for each value of the other columns, and folds each of these columns with its
   * function. A round sees the values as they stood when it began.
   */
  record Lattice(SortedMap<Integer, AggregateFunction> columns) implements MergePolicy {
    /** The positions of the columns that identify a row. */
    public List<Integer> keys(int arity) {
      return IntStream.range(0, arity).filter(i -> !columns.containsKey(i)).boxed().toList();
    }

    @Override
    public String toString() {
      return columns.entrySet().stream()
          .map(column -> column.getValue().label() + "($" + column.getKey() + ")")
          .collect(joining(", "));
    }
  }

  /**
   * Adds a round's rows in ascending order, skipping any row that agrees with an existing row on
   * one of the keys.
   */
  record Choice(List<List<Integer>> keys) implements MergePolicy {
    @Override
    public String toString() {
      return "choice of " + keys;
    }
  }

  /**
   * Set union that ends the whole recursion once the relation has this many rows. It stops at the
   * end of that round or, with {@code stopMidRound}, as soon as the engine can.
   */
  record Limit(long rows, boolean stopMidRound) implements MergePolicy {
    @Override
    public String toString() {
      return "union, up to " + rows;
    }
  }
}
