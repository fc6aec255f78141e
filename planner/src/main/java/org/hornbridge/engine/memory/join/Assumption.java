package org.hornbridge.engine.memory.join;

import java.util.function.BooleanSupplier;
import org.apache.calcite.rex.RexNode;
import org.hornbridge.engine.memory.store.MemoryTable;

/**
 * A fact about the data on which a {@link JoinPlan} rests. Once it fails, the body is planned
 * again.
 */
sealed interface Assumption {
  /** The test of it in one execution, which is run before each round. */
  BooleanSupplier bind(JoinContext context);

  record FewerRows(Subgoal.Atom atom, long limit) implements Assumption {
    @Override
    public BooleanSupplier bind(JoinContext context) {
      MemoryTable table = AtomTable.sourceTable(atom, context);
      return () -> table.visible() < limit;
    }
  }

  record NoNullIn(Subgoal.Atom atom, int column) implements Assumption {
    @Override
    public BooleanSupplier bind(JoinContext context) {
      MemoryTable table = AtomTable.sourceTable(atom, context);
      return () -> !table.statistics(column).hasNull();
    }
  }

  record NotNull(RexNode parameter) implements Assumption {
    @Override
    public BooleanSupplier bind(JoinContext context) {
      boolean holds = context.execution().valueOf(parameter) != null;
      return () -> holds;
    }
  }

  /** The atom's table is still searched in the backend, and has not been read in full. */
  record InBackend(Subgoal.Atom atom) implements Assumption {
    @Override
    public BooleanSupplier bind(JoinContext context) {
      JoinContext.Source source = context.source(atom.source());
      return () -> source.lookups() != null;
    }
  }
}
