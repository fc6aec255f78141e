package org.hornbridge.check;

import java.util.Collections;
import java.util.List;
import java.util.SortedMap;
import org.hornbridge.catalog.StoredColumn;
import org.hornbridge.catalog.StoredTable;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.function.AggregateFunction;

/** What the name in an atom turned out to mean. */
public sealed interface Predicate {
  String name();

  List<String> columns();

  /** A table, view or SQL query of the backend. */
  record Stored(StoredTable table) implements Predicate {
    @Override
    public String name() {
      return table.name();
    }

    @Override
    public List<String> columns() {
      return table.columns().stream().map(StoredColumn::name).toList();
    }
  }

  /**
   * A relation that rules define. There is one object for each, so identity is equality. Aggregates
   * range over the matches of all of its rules together.
   */
  final class Derived implements Predicate {
    private final String name;
    private final List<String> columns;
    private final SortedMap<Integer, AggregateFunction> aggregates;
    private final Span span;

    Derived(
        String name,
        List<String> columns,
        SortedMap<Integer, AggregateFunction> aggregates,
        Span span) {
      this.name = name;
      this.columns = List.copyOf(columns);
      this.aggregates = Collections.unmodifiableSortedMap(aggregates);
      this.span = span;
    }

    @Override
    public String name() {
      return name;
    }

    @Override
    public List<String> columns() {
      return columns;
    }

    /** The aggregate of each column that has one. */
    public SortedMap<Integer, AggregateFunction> aggregates() {
      return aggregates;
    }

    /** The head of the first rule. */
    public Span span() {
      return span;
    }

    /** Whether repeating a match can change a row, which rules out recursion. */
    public boolean countsMatches() {
      return !aggregates.values().stream().allMatch(AggregateFunction::isLattice);
    }
  }
}
