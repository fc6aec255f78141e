package org.hornbridge.engine.memory.join;

import com.google.common.collect.Iterables;
import com.google.common.primitives.ImmutableIntArray;
import com.google.common.primitives.Ints;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import org.apache.calcite.util.ImmutableBitSet;
import org.hornbridge.algebra.RelationScan;
import org.hornbridge.algebra.RexNodes;
import org.hornbridge.engine.memory.store.MemoryTable;
import org.hornbridge.function.Overload;
import org.jspecify.annotations.Nullable;

/**
 * Chooses how to read one atom: by a scan, an index probe, a set membership test or a lookup in the
 * backend.
 */
final class AccessPathChooser {
  /** A smaller table is not worth a projection, and a smaller group is not worth sorting. */
  private static final int MIN_ROWS = 16;

  /** A projection is read in place of a table that is at least this many times as large. */
  private static final double MIN_DUPLICATION = 1.8;

  private final LoopNestPlanner.Context context;
  private final RegisterBindings bound;
  private final Subgoal.Atom atom;
  private final List<Subgoal> pending;
  private final JoinContext.Source source;
  private final boolean isDelta;

  /**
   * Whether an atom is read from a projection, and whether its keys leave so many rows that an
   * index should serve its other conditions too.
   */
  private record Choice(boolean isProjected, boolean hasLargeGroups) {
    static final Choice PLAIN = new Choice(false, false);
  }

  AccessPathChooser(
      LoopNestPlanner.Context context,
      RegisterBindings bound,
      Subgoal.Atom atom,
      List<Subgoal> pending) {
    this.context = context;
    this.bound = bound;
    this.atom = atom;
    this.pending = pending;
    this.source = context.joinContext.source(atom.source());
    this.isDelta = atom.part() == RelationScan.Part.DELTA;
  }

  private MemoryTable table() {
    return isDelta ? source.delta() : source.total();
  }

  /**
   * Returns the steps that read the atom, in order, and binds those of its variables that are
   * needed.
   *
   * @param range the inequalities on the atom that a sorted index could serve
   * @param extremum the variable of which only the first match in sorted order is wanted
   * @param isOutermost whether no loop encloses the steps
   */
  List<StepPlan> choose(
      IntPredicate isNeeded,
      boolean ignoresDuplicates,
      @Nullable RangeBounds range,
      EncodedRowSink.@Nullable Extremum extremum,
      boolean isOutermost) {
    ImmutableBitSet pattern = JoinOrderPlanner.accessPattern(atom, bound::has);
    JoinContext.Lookups lookups = source.lookups();
    List<Integer> searchable =
        lookups == null
            ? List.of()
            : lookups.bestIndexKey(column -> bound.has(atom.firstVariable() + column));
    if (lookups != null && !searchable.isEmpty() && lookups.isCheaperThanScan(1)) {
      return backendLookup(searchable, pattern, isNeeded);
    }
    List<Integer> used = usedColumns(isNeeded);
    List<Integer> known =
        used.stream()
            .filter(
                column ->
                    bound.has(atom.firstVariable() + column) && !isDelta && !isIndirect(column))
            .toList();
    List<Integer> keys = isOutermost && prefersScan(known) ? List.of() : known;
    List<Integer> payload = used.stream().filter(column -> !keys.contains(column)).toList();
    List<Subgoal.Equality> computed = isOutermost || payload.isEmpty() ? List.of() : computedKeys();
    // A repeated row that only goes to the sink costs no more there than in a projection.
    boolean isJoined = !isOutermost || Iterables.any(pending, Subgoal.Atom.class::isInstance);
    boolean isPlain = source.delta().equals(source.total()) && !payload.isEmpty();
    boolean mayProject =
        isPlain
            && ignoresDuplicates
            && isJoined
            && !(table().isSet() && used.size() == atom.width());
    boolean maySort = isPlain && range != null && !isDelta && computed.isEmpty();
    boolean mayNarrow = maySort || (!computed.isEmpty() && !keys.isEmpty());
    Choice choice =
        mayProject || mayNarrow
            ? measure(mayProject ? used : null, mayNarrow ? keys : null)
            : Choice.PLAIN;
    computed = keys.isEmpty() || choice.hasLargeGroups() ? computed : List.of();

    int[] key = registersOf(keys);
    if (!computed.isEmpty()) {
      key =
          Ints.concat(
              key,
              computed.stream()
                  .mapToInt(equality -> bound.register(equality.variable()))
                  .toArray());
    }

    List<StepPlan> steps = new ArrayList<>();
    int[] targets = assignRegisters(payload, steps);
    boolean firstOnly = ignoresDuplicates && payload.isEmpty();
    AccessPath.Read read =
        new AccessPath.Read(
            atom,
            part(),
            choice.isProjected() ? used : null,
            pattern,
            keys,
            ImmutableIntArray.copyOf(key),
            payload,
            ImmutableIntArray.copyOf(targets));
    if (range != null && maySort && choice.hasLargeGroups()) {
      boolean stopsEarly = extremum != null && range.isSortedBy(extremum.column());
      steps.add(
          0, new AccessPath.RangeProbe(read, range, bound.copy(), stopsEarly ? extremum : null));
    } else if (key.length == 0) {
      steps.add(0, new AccessPath.Scan(read, firstOnly, isOutermost));
    } else if (keys.size() == atom.width()
        && (table().isSet() || (ignoresDuplicates && keys.size() > 1))) {
      steps.add(0, new AccessPath.Contains(read));
      // A growing set includes the current round's rows, and threads would change which of them are
      // seen.
      context.needsOneThread |= source.isGrowing();
    } else {
      steps.add(
          0,
          new AccessPath.HashProbe(
              read, computed.stream().map(Subgoal.Equality::value).toList(), firstOnly));
    }
    return steps;
  }

  private List<Integer> usedColumns(IntPredicate isNeeded) {
    List<Integer> used = new ArrayList<>();
    for (int column = 0; column < atom.width(); column++) {
      int variable = atom.firstVariable() + column;
      if (!source.isConstant(column) && (bound.has(variable) || isNeeded.test(variable))) {
        used.add(column);
      }
    }
    return used;
  }

  /**
   * Decides whether to project on {@code used}, and whether the groups of {@code keys} are large.
   * Null rules either out.
   */
  private Choice measure(@Nullable List<Integer> used, @Nullable List<Integer> keys) {
    MemoryTable table = table();
    long limit = JoinPipeline.GROWTH_BEFORE_REPLANNING * (table.visible() + 4L);
    context.assumptions.add(new Assumption.FewerRows(atom, limit));
    boolean isLarge = table.visible() >= MIN_ROWS;
    return new Choice(
        isLarge && used != null && table.rowsPerValue(used) >= MIN_DUPLICATION,
        isLarge && keys != null && table.rowsPerValue(keys) >= MIN_ROWS);
  }

  /**
   * Whether to scan for constants in the columns {@code keys}, which is cheaper than building an
   * index for one probe.
   */
  private boolean prefersScan(List<Integer> keys) {
    return !keys.isEmpty()
        && !(keys.size() == atom.width() && table().isSet())
        && table().prefersScan(keys);
  }

  /**
   * The atom as one side of an intersection, or null unless it reads a complete two-column table
   * with exactly one bound column.
   */
  AccessPath.Intersection.@Nullable Side asIntersectionSide() {
    if (atom.width() != 2
        || source.isGrowing()
        || source.lookups() != null
        || bound.has(atom.firstVariable()) == bound.has(atom.firstVariable() + 1)) {
      return null;
    }
    int known = bound.has(atom.firstVariable()) ? 0 : 1;
    return new AccessPath.Intersection.Side(
        atom, known, bound.register(atom.firstVariable() + known));
  }

  private List<StepPlan> backendLookup(
      List<Integer> keys, ImmutableBitSet pattern, IntPredicate isNeeded) {
    List<Integer> payload = new ArrayList<>();
    for (int column = 0; column < atom.width(); column++) {
      if (!keys.contains(column)
          && (bound.has(atom.firstVariable() + column)
              || isNeeded.test(atom.firstVariable() + column))) {
        payload.add(column);
      }
    }
    int[] key = registersOf(keys);
    List<StepPlan> steps = new ArrayList<>();
    int[] targets = assignRegisters(payload, steps);
    steps.add(
        0,
        new AccessPath.BackendLookup(
            new AccessPath.Read(
                atom,
                part(),
                null,
                pattern,
                keys,
                ImmutableIntArray.copyOf(key),
                payload,
                ImmutableIntArray.copyOf(targets))));
    context.assumptions.add(new Assumption.InBackend(atom));
    context.needsOneThread = true;
    return steps;
  }

  /**
   * The part of the table to read. A lattice relation updates its values in place, so it has no
   * separate old part.
   */
  private RelationScan.Part part() {
    return isDelta || source.lookups() != null || source.delta().equals(source.total())
        ? atom.part()
        : RelationScan.Part.TOTAL;
  }

  private boolean isIndirect(int column) {
    return !isDelta && source.indirection(column) != null;
  }

  private int[] registersOf(List<Integer> columns) {
    int[] registers = new int[columns.size()];
    Arrays.setAll(registers, i -> bound.register(atom.firstVariable() + columns.get(i)));
    return registers;
  }

  private int[] assignRegisters(List<Integer> columns, List<StepPlan> after) {
    int[] targets = new int[columns.size()];
    Arrays.setAll(targets, i -> assignRegisters(columns.get(i), after));
    return targets;
  }

  /** Picks the register for a column, and adds the steps that must follow its reading. */
  private int assignRegisters(int column, List<StepPlan> after) {

    int variable = atom.firstVariable() + column;
    int register = bound.has(variable) ? context.spareRegister() : variable;
    if (isIndirect(column)) {
      after.add(new StepPlan.Dereference(register, atom, column));
    }
    if (bound.has(variable)) {
      after.add(new StepPlan.EqualCodes(bound.register(variable), register));
      return register;
    }
    boolean mayBeNull =
        isIndirect(column)
            || source.lookups() != null
            || !isUsedLater(variable)
            || mayHoldNull(column);
    bound.put(variable, register);
    bound.setMayBeNull(register, mayBeNull);
    return register;
  }

  /** Whether a column holds NULL now. If not, the plan assumes that it never will. */
  boolean mayHoldNull(int column) {
    boolean hasNull = table().statistics(column).hasNull();
    if (!hasNull) {
      context.assumptions.add(new Assumption.NoNullIn(atom, column));
    }
    return hasNull;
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
          && Iterables.all(equality.inputs(), v -> !isIndirect(v - atom.firstVariable()))) {
        found.add(equality);
      }
    }
    return found;
  }
}
