package org.hornbridge.check;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.hornbridge.catalog.StoredColumn;
import org.hornbridge.catalog.StoredTable;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.function.AggregateFunction;
import org.hornbridge.program.Declaration;
import org.hornbridge.program.ProofDisplay;
import org.hornbridge.program.RelationName;
import org.hornbridge.program.RowRetention;
import org.hornbridge.value.Type;

/** The relation that an atom's name resolves to: a stored table or a derived relation. */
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
    private final Declaration declaration;
    private final SortedMap<Integer, AggregateFunction> aggregates;

    Derived(Declaration declaration, SortedMap<Integer, AggregateFunction> aggregates) {
      this.declaration = declaration;
      this.aggregates = Collections.unmodifiableSortedMap(aggregates);
    }

    /** Creates a relation for a rewrite. */
    public static Derived of(Declaration declaration, Map<Integer, AggregateFunction> aggregates) {
      return new Derived(declaration, new TreeMap<>(aggregates));
    }

    /** Creates a helper relation without aggregates, which proofs do not show. */
    public static Derived helper(String purpose, List<String> columns, Span span) {
      return new Derived(
          new Declaration(
                  RelationName.Named.internal(purpose, span),
                  columns,
                  Collections.nCopies(columns.size(), Type.NULL),
                  RowRetention.DISTINCT)
              .withProofDisplay(new ProofDisplay.Hidden()),
          new TreeMap<>());
    }

    /** A distinct relation with the same declaration and aggregates. */
    public Derived copy() {
      return new Derived(declaration, aggregates);
    }

    @Override
    public String name() {
      return declaration.relation().key();
    }

    @Override
    public List<String> columns() {
      return declaration.columns();
    }

    /** The explicit declaration, or else the one that the rules imply. */
    public Declaration declaration() {
      return declaration;
    }

    /** The aggregate of each column that has one. */
    public SortedMap<Integer, AggregateFunction> aggregates() {
      return aggregates;
    }

    /** The span of the name in the declaration, or else in the head of the first rule. */
    public Span span() {
      return declaration.relation().span();
    }

    /** Whether it has an aggregate that is sensitive to duplicates, which rules out recursion. */
    public boolean isDuplicateSensitive() {
      return !aggregates.values().stream().allMatch(AggregateFunction::isLattice);
    }
  }
}
