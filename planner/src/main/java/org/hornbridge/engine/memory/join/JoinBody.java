package org.hornbridge.engine.memory.join;

import com.google.common.primitives.Ints;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.util.ImmutableBitSet;
import org.hornbridge.algebra.CorrelatedSubquery;
import org.hornbridge.algebra.RelNodes;
import org.hornbridge.algebra.RelationScan;
import org.hornbridge.algebra.RexNodes;
import org.hornbridge.algebra.StoredScan;
import org.hornbridge.algebra.Unnest;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.engine.SharedScanPlan;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.function.Overload;

/**
 * A tree of joins, filters and projections, flattened to a list of subgoals. Threads and runs may
 * share it.
 */
public final class JoinBody {
  private final SharedScanPlan reads;
  private final List<Subgoal> goals = new ArrayList<>();
  private final Deque<int[]> outerRows = new ArrayDeque<>();
  private final int[] outputs;
  private int variableCount;
  private final boolean needsOneThread;
  private final JoinPlanCache plans = new JoinPlanCache();

  /**
   * Any other kind of node in the tree becomes a source, which {@link JoinContext} must provide.
   */
  public JoinBody(RelNode root, SharedScanPlan reads) {
    this.reads = reads;
    this.outputs = flatten(root, goals);
    this.needsOneThread =
        RelNodes.callsFunctionWith(root, Overload.Trait.VOLATILE)
            || RelNodes.callsFunctionWith(root, Overload.Trait.USER_DEFINED);
  }

  private JoinBody(JoinBody other, Object deltaSource) {
    this.reads = other.reads;
    this.outputs = other.outputs;
    this.variableCount = other.variableCount;
    this.needsOneThread = other.needsOneThread;
    for (Subgoal goal : other.goals) {
      goals.add(
          goal instanceof Subgoal.Atom atom && atom.part() == RelationScan.Part.DELTA
              ? new Subgoal.Atom(
                  deltaSource,
                  RelationScan.Part.TOTAL,
                  atom.firstVariable(),
                  atom.width(),
                  atom.name())
              : goal);
    }
  }

  /** The same body, reading all of another source in place of its delta. */
  JoinBody withDeltaFrom(Object source) {
    return new JoinBody(this, source);
  }

  JoinPlanCache plans() {
    return plans;
  }

  List<Subgoal> goals() {
    return goals;
  }

  /** The variable of each column of the tree's result. */
  int[] outputs() {
    return outputs;
  }

  /** Whether it calls a function that keeps state, or that may not be thread-safe. */
  boolean needsOneThread() {
    return needsOneThread;
  }

  int variableCount() {
    return variableCount;
  }

  private int[] flatten(RelNode node, List<Subgoal> into) {
    if (node instanceof Project project) {
      int[] input = flatten(project.getInput(), into);
      return project.getProjects().stream()
          .mapToInt(e -> variableFor(toVariables(e, input), into))
          .toArray();
    }
    if (node instanceof Filter filter) {
      int[] input = flatten(filter.getInput(), into);
      addConditions(toVariables(filter.getCondition(), input), into);
      return input;
    }
    if (node instanceof Join join) {
      return join(join, into);
    }
    if (node instanceof Unnest unnest) {
      int[] input = flatten(unnest.getInput(), into);
      RexNode list = toVariables(unnest.list(), input);
      into.add(
          new Subgoal.Unnest(
              variableCount, list, unnest.distinct(), RelOptUtil.InputFinder.bits(list)));
      return Ints.concat(input, new int[] {variableCount++});
    }
    if (node instanceof CorrelatedSubquery lateral) {
      return lateral(lateral, into);
    }
    if (node instanceof CorrelatedSubquery.OuterRow) {
      return outerRows.getFirst();
    }
    if (node instanceof StoredScan scan) {
      return storedScan(scan, into);
    }
    int width = node.getRowType().getFieldCount();
    return node instanceof RelationScan scan
        ? addAtom(scan.relation(), scan.part(), width, scan.relation().name(), into)
        : addAtom(node, RelationScan.Part.TOTAL, width, node.getRelTypeName(), into);
  }

  private int[] join(Join join, List<Subgoal> into) {
    int[] left = flatten(join.getLeft(), into);
    boolean inner = join.getJoinType() == JoinRelType.INNER;
    if (!inner && join.getJoinType().projectsRight()) {
      throw new DatalogException(ErrorKind.UNSUPPORTED, "the memory engine has no outer join");
    }
    int firstInner = variableCount;
    List<Subgoal> nested = inner ? into : new ArrayList<>();
    int[] both = Ints.concat(left, flatten(join.getRight(), nested));
    addConditions(toVariables(join.getCondition(), both), nested);
    if (inner) {
      return both;
    }
    ImmutableBitSet outer =
        ImmutableBitSet.union(nested.stream().map(Subgoal::variables).toList())
            .intersect(ImmutableBitSet.range(firstInner));
    into.add(
        new Subgoal.Exists(List.copyOf(nested), join.getJoinType() == JoinRelType.SEMI, outer));
    return left;
  }

  private int[] lateral(CorrelatedSubquery lateral, List<Subgoal> into) {
    int[] left = flatten(lateral.getLeft(), into);
    int[] shared =
        lateral.shared().stream()
            .mapToInt(value -> variableFor(toVariables(value, left), into))
            .toArray();
    List<Subgoal> nested = new ArrayList<>();
    outerRows.push(shared);
    int value = flatten(lateral.getRight(), nested)[0];
    outerRows.pop();
    if (lateral.function() == null) {
      into.add(new Subgoal.Exists(List.copyOf(nested), false, ImmutableBitSet.of(shared)));
      return left;
    }
    into.add(
        new Subgoal.Aggregate(
            variableCount, lateral, List.copyOf(nested), value, ImmutableBitSet.of(shared)));
    return Ints.concat(left, new int[] {variableCount++});
  }

  private int[] storedScan(StoredScan scan, List<Subgoal> into) {
    SharedScanPlan.Slice slice = reads.sliceFor(scan);
    int[] read = addAtom(slice, RelationScan.Part.TOTAL, slice.columns().size(), slice.sql(), into);
    int[] byPosition = new int[scan.table().columns().size()];
    for (int i = 0; i < read.length; i++) {
      byPosition[slice.columns().get(i)] = read[i];
    }
    if (!slice.isFiltered()) {
      addConditions(toVariables(scan.filter(), byPosition), into);
    }
    return scan.columns().stream().mapToInt(column -> byPosition[column]).toArray();
  }

  private int[] addAtom(
      Object source, RelationScan.Part part, int width, String name, List<Subgoal> into) {
    into.add(new Subgoal.Atom(source, part, variableCount, width, name));
    variableCount += width;
    return IntStream.range(variableCount - width, variableCount).toArray();
  }

  private void addConditions(RexNode condition, List<Subgoal> into) {
    for (RexNode part : RelOptUtil.conjunctions(condition)) {
      ConditionOperator logic = RexNodes.logicalOperatorOf(part);
      if (logic != ConditionOperator.EQUAL && logic != ConditionOperator.SAME) {
        into.add(new Subgoal.Condition(part, RelOptUtil.InputFinder.bits(part)));
        continue;
      }
      RexNode left = ((RexCall) part).getOperands().get(0);
      RexNode right = ((RexCall) part).getOperands().get(1);
      boolean swap = right instanceof RexInputRef && !(left instanceof RexInputRef);
      into.add(
          new Subgoal.Equality(
              variableFor(swap ? right : left, into),
              swap ? left : right,
              logic == ConditionOperator.SAME));
    }
  }

  private int variableFor(RexNode value, List<Subgoal> into) {
    if (value instanceof RexInputRef variable) {
      return variable.getIndex();
    }
    into.add(new Subgoal.Equality(variableCount, value, true));
    return variableCount++;
  }

  /** Turns references to columns into variables, and drops conversions that change no code. */
  private static RexNode toVariables(RexNode expression, int[] variables) {
    RexNode node = RexNodes.withoutWidening(expression);
    if (node instanceof RexInputRef column) {
      return new RexInputRef(variables[column.getIndex()], column.getType());
    }
    return node instanceof RexCall call && !call.getOperands().isEmpty()
        ? call.clone(
            call.getType(),
            call.getOperands().stream().map(o -> toVariables(o, variables)).toList())
        : node;
  }
}
