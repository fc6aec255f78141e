package org.hornbridge.program;

import java.util.List;
import java.util.SortedMap;
import org.hornbridge.function.AggregateFunction;

/** Which of its derived rows a relation keeps. */
public sealed interface RowRetention {
  RowRetention DISTINCT = new Distinct();
  RowRetention ALL = new All();

  /** Each row once. */
  record Distinct() implements RowRetention {}

  /** A row for every match, as with SQL's UNION ALL. */
  record All() implements RowRetention {}

  /**
   * A choice domain: no two rows may agree on all the columns of any one key. Among conflicting
   * rows the one derived earliest is kept, and among those the least.
   */
  record Choice(List<List<Integer>> keys) implements RowRetention {}

  /**
   * One row for each value of the other columns. Each of these columns holds the lattice join of
   * all the values derived for it.
   */
  record Lattice(SortedMap<Integer, AggregateFunction> columns) implements RowRetention {}

  /** Each row once, but recursion ends with the round that brings the relation to this size. */
  record SizeLimit(long rows) implements RowRetention {}

  /**
   * Each row once, and only the first {@code rows} that are derived. Relations that nothing else
   * reads are computed only far enough to find those, so they need not be finite.
   */
  record First(long rows) implements RowRetention {}
}
