package org.hornbridge.engine.memory.join;

import com.google.common.primitives.Ints;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.calcite.rex.RexNode;
import org.hornbridge.algebra.RelationScan;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.engine.memory.store.HashIndex;
import org.hornbridge.engine.memory.store.MemoryTable;
import org.hornbridge.engine.memory.store.SortedIndex;
import org.jspecify.annotations.Nullable;

/**
 * The table from which an atom is read: its source's own, or a projection of that without
 * duplicates. It creates the steps that search the table's indexes.
 *
 * @param columns the atom's columns that the table has, in its order
 */
record AtomTable(
    RegisterFrame frame,
    Subgoal.Atom atom,
    RelationScan.Part part,
    MemoryTable table,
    List<Integer> columns) {
  /**
   * The key under which readers share a hash index. In computed keys, the atom's columns are the
   * variables numbered from {@code firstVariable}.
   */
  private record HashShape(
      RelationScan.Part part,
      List<Integer> keys,
      List<Integer> payload,
      List<RexNode> computed,
      int firstVariable) {}

  private record SortedShape(
      RelationScan.Part part, SortedIndex.Layout layout, List<RexNode> values, int firstVariable) {}

  /** The index on one column of a two-column table. */
  static HashIndex pairIndex(MemoryTable table, int column) {
    return table.index(
        new HashShape(RelationScan.Part.TOTAL, List.of(column), List.of(1 - column), List.of(), 0),
        new int[] {column},
        new int[] {1 - column});
  }

  /** The table of an atom's source that holds the part that it reads. */
  static MemoryTable sourceTable(Subgoal.Atom atom, JoinContext context) {
    JoinContext.Source source = context.source(atom.source());
    return atom.part() == RelationScan.Part.DELTA ? source.delta() : source.total();
  }

  ScanStep scan(List<Integer> payload, int[] targets, boolean firstOnly) {
    return new ScanStep(frame, table, part, Ints.toArray(positions(payload)), targets, firstOnly);
  }

  /**
   * Probes a hash index on the columns {@code keys} and the expressions {@code computed}, with the
   * registers {@code key}.
   */
  IndexProbeStep hashProbe(
      List<Integer> keys,
      List<RexNode> computed,
      int[] key,
      List<Integer> payload,
      int[] targets,
      boolean firstOnly) {
    HashShape shape =
        new HashShape(
            part,
            positions(keys),
            positions(payload),
            computed,
            computed.isEmpty() ? 0 : atom.firstVariable());
    int[] keyColumns =
        Ints.concat(
            Ints.toArray(shape.keys()),
            IntStream.range(table.width(), table.width() + computed.size()).toArray());
    HashIndex index = table.index(shape, keyColumns, Ints.toArray(shape.payload()));
    HashIndex.KeyComputer keyComputer = computed.isEmpty() ? null : compile(computed);
    Runnable updateIndex =
        () -> {
          try {
            index.update(ScanStep.end(table, part), keyComputer);
          } catch (DatalogException e) {
            table.dropIndex(shape);
            throw e;
          }
        };
    return new IndexProbeStep(frame, index, updateIndex, key, targets, firstOnly);
  }

  /** Probes a sorted index. {@code compiler} compiles the limits. */
  RangeProbeStep rangeProbe(
      List<Integer> keys,
      int[] key,
      RangeBounds range,
      ExpressionCompiler compiler,
      List<Integer> payload,
      int[] targets) {
    SortedIndex.Layout layout =
        new SortedIndex.Layout(positions(keys), positions(payload), range.secondSign());
    RangeBounds.Bound second = range.second();
    List<RexNode> values =
        second == null ? List.of(range.sortValue()) : List.of(range.sortValue(), second.value());
    SortedIndex index =
        table.sortedIndex(
            new SortedShape(part, layout, values, atom.firstVariable()),
            layout,
            frame.joinContext.dictionary());
    HashIndex.KeyComputer valueComputer = compile(values);
    return new RangeProbeStep(
        frame,
        index,
        () -> index.update(ScanStep.end(table, part), valueComputer),
        key,
        new RangeProbeStep.Limits(
            limit(range.lower(), compiler),
            limit(range.upper(), compiler),
            limit(second, compiler)),
        targets);
  }

  private static RangeProbeStep.Limit limit(
      RangeBounds.@Nullable Bound bound, ExpressionCompiler compiler) {
    return bound == null
        ? new RangeProbeStep.Limit(null, false)
        : new RangeProbeStep.Limit(compiler.compile(bound.limit()), bound.isStrict());
  }

  private List<Integer> positions(List<Integer> atomColumns) {
    return columns.size() == atom.width()
        ? atomColumns
        : atomColumns.stream().map(columns::indexOf).toList();
  }

  private HashIndex.KeyComputer compile(List<RexNode> expressions) {
    int[] values = new int[table.width()];
    ExpressionCompiler compiler =
        new ExpressionCompiler(
            frame.joinContext,
            values,
            variable -> columns.indexOf(variable - atom.firstVariable()));
    List<CompiledExpression> compiled = expressions.stream().map(compiler::compile).toList();
    return row -> {
      System.arraycopy(row, 0, values, 0, values.length);
      for (int i = 0; i < compiled.size(); i++) {
        row[values.length + i] = compiled.get(i).code();
      }
    };
  }
}
