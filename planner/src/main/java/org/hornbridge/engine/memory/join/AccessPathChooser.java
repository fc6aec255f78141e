package org.hornbridge.engine.memory.join;

import com.google.common.collect.Iterables;
import com.google.common.primitives.Ints;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.hornbridge.algebra.RelationScan;
import org.hornbridge.algebra.RexNodes;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.engine.memory.store.HashIndex;
import org.hornbridge.engine.memory.store.MemoryTable;
import org.hornbridge.function.Overload;
import org.jspecify.annotations.Nullable;

/**
 * Chooses how to read one atom: by a scan, an index probe, a set membership test or a lookup in the
 * backend. This runs at every execution, so its common paths avoid the cost of setting up streams.
 */
final class AccessPathChooser {
  private final LoopNestBuilder.Context context;
  private final RegisterBindings bound;
  private final Subgoal.Atom atom;
  private final List<Subgoal> pending;
  private final JoinContext.Source source;
  private final boolean isDelta;

  /**
   * The key under which readers share an index. In computed keys, the atom's columns are the
   * variables numbered from {@code firstVariable}.
   */
  private record IndexShape(
      RelationScan.Part part,
      List<Integer> keys,
      List<Integer> payload,
      List<Subgoal.Equality> computed,
      int firstVariable) {}

  AccessPathChooser(
      LoopNestBuilder.Context context,
      RegisterBindings bound,
      Subgoal.Atom atom,
      List<Subgoal> pending) {
    this.context = context;
    this.bound = bound;
    this.atom = atom;
    this.pending = pending;
    this.source = context.frame.joinContext.source(atom.source());
    this.isDelta = atom.part() == RelationScan.Part.DELTA;
  }

  private MemoryTable table() {
    return isDelta ? source.delta() : source.total();
  }

  /**
   * Returns the steps that read the atom, in order, and binds those of its variables that are
   * needed.
   */
  List<JoinStep> build(IntPredicate isNeeded, boolean ignoresDuplicates) {
    JoinContext.Lookups lookups = source.lookups();
    List<Integer> searchable =
        lookups == null
            ? List.of()
            : lookups.bestIndexKey(column -> bound.has(atom.firstVariable() + column));
    if (lookups != null && !searchable.isEmpty() && lookups.isCheaperThanScan(1)) {
      return backendLookup(lookups, searchable, isNeeded);
    }
    MemoryTable table = table();
    List<Integer> keys = new ArrayList<>();
    List<Integer> payload = new ArrayList<>();
    for (int column = 0; column < atom.width(); column++) {
      int variable = atom.firstVariable() + column;
      if (bound.has(variable) && !isDelta && indirection(column) == null) {
        keys.add(column);
      } else if (bound.has(variable) || isNeeded.test(variable)) {
        payload.add(column);
      }
    }
    List<Subgoal.Equality> computed = keys.isEmpty() ? computedKeys() : List.of();
    int[] key =
        computed.isEmpty()
            ? registersOf(keys)
            : computed.stream().mapToInt(equality -> bound.register(equality.variable())).toArray();

    List<JoinStep> steps = new ArrayList<>();
    int[] targets = assignRegisters(payload, steps);
    boolean firstOnly = ignoresDuplicates && payload.isEmpty();
    if (key.length == 0) {
      steps.add(
          0, new ScanStep(context.frame, table, part(), Ints.toArray(payload), targets, firstOnly));
    } else if (keys.size() == atom.width()
        && (table.isSet() || (ignoresDuplicates && keys.size() > 1))) {
      steps.add(0, new IndexProbeStep.Contains(context.frame.registers, table.set(), key));
      // A growing set includes the current round's rows, and threads would change which of them are
      // seen.
      context.singleThreaded |= source.isGrowing();
    } else {
      steps.add(
          0,
          probe(
              new IndexShape(
                  part(), keys, payload, computed, computed.isEmpty() ? 0 : atom.firstVariable()),
              key,
              targets,
              firstOnly));
    }
    return steps;
  }

  /**
   * The atom as one side of an intersection, or null unless it reads a complete two-column table
   * with exactly one bound column.
   */
  IntersectionStep.@Nullable Side asIntersectionSide() {
    if (atom.width() != 2
        || source.isGrowing()
        || source.lookups() != null
        || bound.has(atom.firstVariable()) == bound.has(atom.firstVariable() + 1)) {
      return null;
    }
    int known = bound.has(atom.firstVariable()) ? 0 : 1;
    return new IntersectionStep.Side(
        source.total(), known, bound.register(atom.firstVariable() + known));
  }

  /** The index on one column of a two-column table. */
  static HashIndex pairIndex(MemoryTable table, int column) {
    return table.index(
        new IndexShape(RelationScan.Part.TOTAL, List.of(column), List.of(1 - column), List.of(), 0),
        new int[] {column},
        new int[] {1 - column});
  }

  private List<JoinStep> backendLookup(
      JoinContext.Lookups lookups, List<Integer> keys, IntPredicate isNeeded) {
    List<Integer> payload = new ArrayList<>();
    for (int column = 0; column < atom.width(); column++) {
      if (!keys.contains(column)
          && (bound.has(atom.firstVariable() + column)
              || isNeeded.test(atom.firstVariable() + column))) {
        payload.add(column);
      }
    }
    int[] key = registersOf(keys);
    List<JoinStep> steps = new ArrayList<>();
    int[] targets = assignRegisters(payload, steps);
    steps.add(
        0,
        new BackendLookupStep(
            context.frame,
            lookups,
            keys,
            key,
            Ints.toArray(payload),
            targets,
            () ->
                probe(
                    new IndexShape(RelationScan.Part.TOTAL, keys, payload, List.of(), 0),
                    key,
                    targets,
                    false)));
    context.assumptions.add(() -> source.lookups() != null);
    context.singleThreaded = true;
    return steps;
  }

  /**
   * The part of the table to read. A lattice relation updates its values in place, so it has no
   * separate old part.
   */
  private RelationScan.Part part() {
    return isDelta || source.delta().equals(source.total()) ? atom.part() : RelationScan.Part.TOTAL;
  }

  private @Nullable IntUnaryOperator indirection(int column) {
    return isDelta ? null : source.indirection(column);
  }

  private int[] registersOf(List<Integer> columns) {
    int[] registers = new int[columns.size()];
    Arrays.setAll(registers, i -> bound.register(atom.firstVariable() + columns.get(i)));
    return registers;
  }

  private int[] assignRegisters(List<Integer> columns, List<JoinStep> after) {
    int[] targets = new int[columns.size()];
    Arrays.setAll(targets, i -> assignRegisters(columns.get(i), after));
    return targets;
  }

  /** Picks the register for a column, and adds the steps that must follow its reading. */
  private int assignRegisters(int column, List<JoinStep> after) {
    int[] registers = context.frame.registers;
    int variable = atom.firstVariable() + column;
    int register = bound.has(variable) ? context.spareRegister() : variable;
    IntUnaryOperator indirection = indirection(column);
    if (indirection != null) {
      after.add(new JoinStep.Dereference(registers, register, indirection));
    }
    if (bound.has(variable)) {
      after.add(new JoinStep.EqualCodes(registers, bound.register(variable), register));
      return register;
    }
    boolean mayBeNull =
        indirection != null
            || source.lookups() != null
            || !isUsedLater(variable)
            || table().statistics(column).hasNull();
    if (!mayBeNull) {
      MemoryTable table = table();
      context.assumptions.add(() -> !table.statistics(column).hasNull());
    }
    bound.put(variable, register);
    bound.setMayBeNull(register, mayBeNull);
    return register;
  }

  private boolean isUsedLater(int variable) {
    for (Subgoal goal : pending) {
      if (goal.mentions(variable)) {
        return true;
      }
    }
    return false;
  }

  /**
   * The equalities between a bound variable and an expression over this atom's columns alone. An
   * index on those expressions can serve them.
   */
  private List<Subgoal.Equality> computedKeys() {
    if (isDelta || !context.allowsComputedKeys) {
      return List.of();
    }
    List<Subgoal.Equality> found = new ArrayList<>();
    for (Subgoal goal : pending) {
      if (goal instanceof Subgoal.Equality equality
          && bound.has(equality.variable())
          && !equality.inputs().isEmpty()
          && atom.variables().contains(equality.inputs())
          && !RexNodes.hasTrait(equality.value(), Overload.Trait.VOLATILE)
          && Iterables.all(equality.inputs(), v -> indirection(v - atom.firstVariable()) == null)) {
        found.add(equality);
      }
    }
    return found;
  }

  private JoinStep probe(IndexShape shape, int[] key, int[] targets, boolean firstOnly) {
    MemoryTable table = table();
    int[] keyColumns =
        shape.computed.isEmpty()
            ? Ints.toArray(shape.keys)
            : IntStream.range(atom.width(), atom.width() + key.length).toArray();
    HashIndex index = table.index(shape, keyColumns, Ints.toArray(shape.payload));
    HashIndex.KeyComputer keyComputer =
        shape.computed.isEmpty() ? null : compileKeys(shape.computed);
    Runnable updateIndex =
        () -> {
          try {
            index.update(ScanStep.end(table, shape.part), keyComputer);
          } catch (DatalogException e) {
            table.dropIndex(shape);
            throw e;
          }
        };
    return new IndexProbeStep(context.frame, index, updateIndex, key, targets, firstOnly);
  }

  private HashIndex.KeyComputer compileKeys(List<Subgoal.Equality> computed) {
    int[] columns = new int[atom.width()];
    ExpressionCompiler compiler =
        new ExpressionCompiler(context.frame.joinContext, columns, v -> v - atom.firstVariable());
    List<CompiledExpression> keys =
        computed.stream().map(e -> compiler.compile(e.value())).toList();
    return row -> {
      System.arraycopy(row, 0, columns, 0, columns.length);
      for (int i = 0; i < keys.size(); i++) {
        row[columns.length + i] = keys.get(i).code();
      }
    };
  }
}
