package org.hornbridge.engine.memory.join;

import static java.util.Objects.requireNonNull;

import java.util.function.BooleanSupplier;
import org.hornbridge.algebra.Lateral;
import org.hornbridge.algebra.RelTypes;
import org.hornbridge.budget.MemoryAccount;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.engine.memory.store.GroupAccumulators;
import org.hornbridge.engine.memory.store.KeyMap;

/**
 * Aggregates the matches of an inner loop nest into a register. The inner tables are complete, so
 * it memoises the result for each value of the outer variables.
 */
final class AggregateStep extends FallibleStep implements EncodedRowSink {
  private final MemoryAccount memory;
  private final Lateral node;
  private final GroupAccumulators accumulators;
  private final int[] shared;
  private final int register;
  private final KeyMap known;
  private int[] results;
  private int group = -1;
  private JoinStep loops = JoinStep.FOUND;

  AggregateStep(
      RegisterFrame frame, BooleanSupplier rest, Lateral node, int[] shared, int register) {
    super(frame.registers, rest);
    this.memory = frame.sources.execution().budget().memory();
    this.node = node;
    this.accumulators =
        GroupAccumulators.of(
            requireNonNull(node.function()),
            RelTypes.of(node.getRight()).get(0),
            frame.sources.dictionary(),
            memory);
    this.shared = shared;
    this.register = register;
    this.known = KeyMap.of(shared.length, memory);
    this.results = memory.ints(8);
  }

  void over(JoinStep first) {
    loops = first;
  }

  @Override
  boolean compute() {
    int key = known.find(registers, shared);
    if (key == KeyMap.ABSENT) {
      accumulators.open(++group);
      loops.run();
      int result = result();
      key = known.intern(registers, shared);
      results = key < results.length ? results : memory.grow(results, 2L * key);
      results[key] = result;
    }
    registers[register] = results[key];
    return true;
  }

  private int result() {
    try {
      return accumulators.result(group);
    } catch (DatalogException e) {
      throw e.at(node.span());
    }
  }

  @Override
  public void add(int[] values, int[] positions) {
    accumulators.add(group, values[positions[0]]);
  }

  @Override
  public boolean ignoresRepeats() {
    return requireNonNull(node.function()).isLattice();
  }
}
