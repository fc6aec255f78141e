package org.hornbridge.engine.memory;

import com.google.common.primitives.Ints;
import java.util.List;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.AggregateCall;
import org.hornbridge.algebra.AggregateOperator;
import org.hornbridge.algebra.RelTypes;
import org.hornbridge.budget.MemoryAccount;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.engine.memory.join.EncodedRowSink;
import org.hornbridge.engine.memory.store.GroupAccumulators;
import org.hornbridge.engine.memory.store.KeyMap;
import org.hornbridge.engine.memory.store.RowStore;
import org.hornbridge.engine.memory.store.ValueDictionary;
import org.hornbridge.function.AggregateFunction;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/** Computes an {@code Aggregate} from the rows of its input, with a hash table of groups. */
final class HashAggregation implements EncodedRowSink {
  private final List<AggregateCall> calls;
  private final int[] keyColumns;
  private final int[] arguments;
  private final GroupAccumulators[] accumulators;
  private final KeyMap groups;
  private final RowStore keys;
  private final int[] keyPositions;
  private long acceptedRows;

  HashAggregation(Aggregate aggregate, ValueDictionary dictionary, MemoryAccount memory) {
    List<Type> types = RelTypes.of(aggregate.getInput());
    this.calls = aggregate.getAggCallList();
    this.keyColumns = aggregate.getGroupSet().toArray();
    this.arguments = calls.stream().mapToInt(call -> call.getArgList().get(0)).toArray();
    this.accumulators = new GroupAccumulators[calls.size()];
    for (int i = 0; i < accumulators.length; i++) {
      AggregateFunction function = AggregateOperator.of(calls.get(i)).function();
      accumulators[i] = GroupAccumulators.of(function, types.get(arguments[i]), dictionary, memory);
    }
    this.groups = KeyMap.of(keyColumns.length, memory);
    this.keys = new RowStore(keyColumns.length, memory);
    this.keyPositions = new int[keyColumns.length];
    if (keyColumns.length == 0) {
      // Without keys there is one group, even if the input is empty.
      findOrAddGroup(keyPositions);
    }
  }

  @Override
  public void add(int[] values, int[] positions) {
    for (int i = 0; i < keyColumns.length; i++) {
      keyPositions[i] = positions[keyColumns[i]];
    }
    int group = keyColumns.length == 0 ? 0 : findOrAddGroup(values);
    acceptedRows++;
    for (int i = 0; i < accumulators.length; i++) {
      accumulators[i].add(group, values[positions[arguments[i]]]);
    }
  }

  @Override
  public boolean ignoresDuplicates() {
    return calls.stream().allMatch(call -> AggregateOperator.of(call).function().isLattice());
  }

  @Override
  public @Nullable Extremum extremum() {
    return calls.size() == 1 && !Ints.contains(keyColumns, arguments[0])
        ? Extremum.of(AggregateOperator.of(calls.get(0)).function(), arguments[0])
        : null;
  }

  /** Adds a row for each group: its key, then its aggregates. */
  void finish(RowStore result) {
    int[] row = new int[result.width()];
    int[] positions = RowStore.identityPositions(row.length);
    for (int group = 0; group < keys.size(); group++) {
      CancellationCheck.poll();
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

  private int findOrAddGroup(int[] values) {
    int group = groups.intern(values, keyPositions);
    if (group == keys.size()) {
      keys.add(values, keyPositions);
      for (GroupAccumulators each : accumulators) {
        each.addGroup(group);
      }
    }
    return group;
  }

  @Override
  public long acceptedRows() {
    return acceptedRows;
  }
}
