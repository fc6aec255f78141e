package org.hornbridge.engine.memory.join;

import static java.util.Objects.requireNonNull;

import java.util.function.BooleanSupplier;
import org.hornbridge.algebra.CorrelatedSubquery;
import org.hornbridge.algebra.RelTypes;
import org.hornbridge.budget.MemoryAccount;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.engine.memory.store.GroupAccumulators;
import org.hornbridge.engine.memory.store.KeyMap;
import org.jspecify.annotations.Nullable;

/**
 * Aggregates the matches of an inner loop nest into a register. The inner tables are complete, so
 * it memoises the result for each value of the outer variables.
 */
final class AggregateStep extends FallibleStep implements EncodedRowSink {
  private final MemoryAccount memory;
  private final CorrelatedSubquery node;
  private final GroupAccumulators accumulators;
  private final int[] outerRegisters;
  private final int register;
  private final KeyMap memoKeys;
  private int[] results;
  private int group = -1;
  private JoinStep innerLoops = JoinStep.FOUND;

  AggregateStep(
      RegisterFrame frame,
      BooleanSupplier restHasMatch,
      CorrelatedSubquery node,
      int[] outerRegisters,
      int register) {
    super(frame.registers, restHasMatch);
    this.memory = frame.joinContext.execution().budget().memory();
    this.node = node;
    this.accumulators =
        GroupAccumulators.of(
            requireNonNull(node.function()),
            RelTypes.of(node.getRight()).get(0),
            frame.joinContext.dictionary(),
            memory);
    this.outerRegisters = outerRegisters;
    this.register = register;
    this.memoKeys = KeyMap.of(outerRegisters.length, memory);
    this.results = memory.allocateInts(8);
  }

  void setInnerLoops(JoinStep first) {
    innerLoops = first;
  }

  @Override
  boolean compute() {
    int key = memoKeys.find(registers, outerRegisters);
    if (key == KeyMap.ABSENT) {
      accumulators.addGroup(++group);
      innerLoops.run();
      int result = result();
      key = memoKeys.intern(registers, outerRegisters);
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
  public boolean ignoresDuplicates() {
    return requireNonNull(node.function()).isLattice();
  }

  @Override
  public @Nullable Extremum extremum() {
    return Extremum.of(requireNonNull(node.function()), 0);
  }
}
