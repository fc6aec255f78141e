package org.hornbridge.engine.memory.join;

import com.google.common.primitives.ImmutableIntArray;
import com.google.common.primitives.Ints;
import java.util.List;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.util.ImmutableBitSet;
import org.hornbridge.algebra.RelationScan;
import org.hornbridge.engine.memory.store.DistinctProjection;
import org.hornbridge.engine.memory.store.MemoryTable;
import org.hornbridge.engine.memory.store.RowSet;
import org.hornbridge.engine.memory.store.RowStore;
import org.jspecify.annotations.Nullable;

/** A planned step that reads a table. */
sealed interface AccessPath extends StepPlan {
  /**
   * What every path to one atom has.
   *
   * @param projection the columns of the projection that is read, or null for the whole table
   * @param pattern the atom's {@link JoinOrderPlanner#accessPattern}
   * @param keys the columns that are searched by
   * @param key the registers that hold their values, and then those of any computed keys
   * @param payload the columns that are read
   * @param targets the registers that receive them
   */
  record Read(
      Subgoal.Atom atom,
      RelationScan.Part part,
      @Nullable List<Integer> projection,
      ImmutableBitSet pattern,
      List<Integer> keys,
      ImmutableIntArray key,
      List<Integer> payload,
      ImmutableIntArray targets) {

    AtomTable table(LoopNest nest) {
      MemoryTable table = AtomTable.sourceTable(atom, nest.frame.joinContext);
      if (projection == null) {
        return new AtomTable(
            nest.frame, atom, part, table, Ints.asList(RowStore.identityPositions(atom.width())));
      }
      DistinctProjection distinct = table.projection(projection);
      distinct.update();
      nest.projections.add(distinct);
      return new AtomTable(nest.frame, atom, part, distinct.table(), projection);
    }

    IndexProbeStep hashProbe(LoopNest nest, List<RexNode> computed, boolean firstOnly) {
      return table(nest)
          .hashProbe(keys, computed, key.toArray(), payload, targets.toArray(), firstOnly);
    }
  }

  record Scan(Read read, boolean firstOnly, boolean isOutermost) implements AccessPath {
    /** How many rows it would read now, had the table no older part. */
    int rowCount(JoinContext context) {
      MemoryTable table = AtomTable.sourceTable(read.atom(), context);
      return firstOnly
          ? 1
          : read.projection() == null
              ? table.visible()
              : (int) (table.visible() / table.rowsPerValue(read.projection()));
    }

    @Override
    public JoinStep create(LoopNest nest, EncodedRowSink sink) {
      ScanStep scan = read.table(nest).scan(read.payload(), read.targets().toArray(), firstOnly);
      if (isOutermost) {
        nest.outermostScan = scan;
      }
      return scan;
    }
  }

  record Contains(Read read) implements AccessPath {
    @Override
    public JoinStep create(LoopNest nest, EncodedRowSink sink) {
      RowSet set = AtomTable.sourceTable(read.atom(), nest.frame.joinContext).set();
      return nest.probe(
          read.pattern(), new IndexProbeStep.Contains(nest.registers(), set, read.key().toArray()));
    }
  }

  record HashProbe(Read read, List<RexNode> computed, boolean firstOnly) implements AccessPath {
    @Override
    public JoinStep create(LoopNest nest, EncodedRowSink sink) {
      return nest.probe(read.pattern(), read.hashProbe(nest, computed, firstOnly));
    }
  }

  /**
   * With an {@code extremum}, it goes from the best sort value on, and stops at the first match.
   */
  record RangeProbe(
      Read read,
      RangeBounds range,
      RegisterBindings bound,
      EncodedRowSink.@Nullable Extremum extremum)
      implements AccessPath {
    @Override
    public JoinStep create(LoopNest nest, EncodedRowSink sink) {
      RangeProbeStep step =
          read.table(nest)
              .rangeProbe(
                  read.keys(),
                  read.key().toArray(),
                  range,
                  nest.compiler(bound),
                  read.payload(),
                  read.targets().toArray());
      if (extremum != null) {
        nest.markers.add(new RangeProbeStep.MatchMarker(nest.registers(), extremum.isGreatest()));
        step.stopAt(nest.markers.getLast());
      }
      return nest.probe(read.pattern(), step);
    }
  }

  record BackendLookup(Read read) implements AccessPath {
    @Override
    public JoinStep create(LoopNest nest, EncodedRowSink sink) {
      JoinContext.Lookups lookups = nest.frame.joinContext.source(read.atom().source()).lookups();
      // Planning a later atom may have read the whole table.
      return lookups == null
          ? read.hashProbe(nest, List.of(), false)
          : new BackendLookupStep(
              nest.frame,
              lookups,
              read.keys(),
              read.key().toArray(),
              Ints.toArray(read.payload()),
              read.targets().toArray(),
              () -> read.hashProbe(nest, List.of(), false));
    }
  }

  record Intersection(Side first, Side second, int target) implements AccessPath {
    /** A two-column atom, with its bound column and the register that holds the key. */
    record Side(Subgoal.Atom atom, int column, int register) {
      IntersectionStep.Side in(JoinContext context) {
        return new IntersectionStep.Side(context.source(atom.source()).total(), column, register);
      }
    }

    @Override
    public JoinStep create(LoopNest nest, EncodedRowSink sink) {
      JoinContext context = nest.frame.joinContext;
      return new IntersectionStep(nest.frame, first.in(context), second.in(context), target);
    }
  }
}
