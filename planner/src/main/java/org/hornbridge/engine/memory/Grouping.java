package org.hornbridge.engine.memory;

import java.util.List;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.AggregateCall;
import org.hornbridge.algebra.AggregateOperator;
import org.hornbridge.algebra.RelTypes;
import org.hornbridge.budget.MemoryAccount;
import org.hornbridge.diagnostic.Checkpoint;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.engine.memory.join.Sink;
import org.hornbridge.engine.memory.store.Accumulators;
import org.hornbridge.engine.memory.store.Dictionary;
import org.hornbridge.engine.memory.store.KeyMap;
import org.hornbridge.engine.memory.store.Rows;
import org.hornbridge.function.AggregateFunction;
import org.hornbridge.value.Type;

/** Computes an {@code Aggregate} from the rows of its input. */
final class Grouping implements Sink {
  private final List<AggregateCall> calls;
  private final int[] keyColumns;
  private final int[] arguments;
  private final Accumulators[] accumulators;
  private final KeyMap groups;
  private final Rows keys;
  private final int[] keyPositions;
  private long taken;

  Grouping(Aggregate aggregate, Dictionary dictionary, MemoryAccount memory) {
    List<Type> types = RelTypes.of(aggregate.getInput());
    this.calls = aggregate.getAggCallList();
    this.keyColumns = aggregate.getGroupSet().toArray();
    this.arguments = calls.stream().mapToInt(call -> call.getArgList().get(0)).toArray();
    this.accumulators = new Accumulators[calls.size()];
    for (int i = 0; i < accumulators.length; i++) {
      AggregateFunction function = AggregateOperator.of(calls.get(i)).function();
      accumulators[i] = Accumulators.of(function, types.get(arguments[i]), dictionary, memory);
    }
    this.groups = KeyMap.of(keyColumns.length, memory);
    this.keys = new Rows(keyColumns.length, memory);
    this.keyPositions = new int[keyColumns.length];
    if (keyColumns.length == 0) {
      // Without keys there is one group, even if no row comes.
      group(keyPositions);
    }
  }

  @Override
  public void add(int[] values, int[] positions) {
    for (int i = 0; i < keyColumns.length; i++) {
      keyPositions[i] = positions[keyColumns[i]];
    }
    int group = keyColumns.length == 0 ? 0 : group(values);
    taken++;
    for (int i = 0; i < accumulators.length; i++) {
      accumulators[i].add(group, values[positions[arguments[i]]]);
    }
  }

  @Override
  public boolean ignoresRepeats() {
    return calls.stream().allMatch(call -> AggregateOperator.of(call).function().isLattice());
  }

  /** Adds a row for each group: its key, then its aggregates. */
  void finish(Rows result) {
    int[] row = new int[result.width()];
    int[] positions = Rows.inOrder(row.length);
    for (int group = 0; group < keys.size(); group++) {
      Checkpoint.reach();
      keys.copy(group, row);
      for (int i = 0; i < accumulators.length; i++) {
        try {
          row[keyColumns.length + i] = accumulators[i].result(group);
        } catch (DatalogException e) {
          throw e.at(AggregateOperator.of(calls.get(i)).span());
        }
      }
      result.add(row, positions);
    }
  }

  private int group(int[] values) {
    int group = groups.intern(values, keyPositions);
    if (group == keys.size()) {
      keys.add(values, keyPositions);
      for (Accumulators each : accumulators) {
        each.open(group);
      }
    }
    return group;
  }

  @Override
  public long taken() {
    return taken;
  }
}
