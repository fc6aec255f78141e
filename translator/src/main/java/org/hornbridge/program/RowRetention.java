package org.hornbridge.program;

import java.util.List;

/** Which of the rows that its rules give a relation keeps. */
public sealed interface RowRetention {
  RowRetention DISTINCT = new Distinct();
  RowRetention ALL = new All();

  /** Each row once. */
  record Distinct() implements RowRetention {}

  /** A row for every match, as with SQL's UNION ALL. */
  record All() implements RowRetention {}

  /**
   * No two rows that agree in all the columns of any one key. Of rivals, the earliest stays, and
   * then the least.
   */
  record Choice(List<List<Integer>> keys) implements RowRetention {}

  /** Each row once, but recursion ends with the round that brings the relation to this size. */
  record SizeLimit(long rows) implements RowRetention {}

  /**
   * Each row once, and only the first that are found. What nothing else reads is computed only as
   * far as it takes to find those, so it need not be finite.
   */
  record First(long rows) implements RowRetention {}
}
