package org.hornbridge.engine.memory.join;

import java.util.Arrays;
import java.util.BitSet;
import org.apache.calcite.util.ImmutableBitSet;

/** Which variables have values at some depth of the loops, and in which registers. */
final class RegisterBindings {
  private static final int NONE = -1;

  private final int[] registers;
  private final BitSet mayBeNull;

  RegisterBindings(int variableCount) {
    this(new int[variableCount], new BitSet());
    Arrays.fill(registers, NONE);
  }

  private RegisterBindings(int[] registers, BitSet mayBeNull) {
    this.registers = registers;
    this.mayBeNull = mayBeNull;
  }

  static boolean allBound(ImmutableBitSet variables, BitSet bound) {
    for (int v = variables.nextSetBit(0); v >= 0; v = variables.nextSetBit(v + 1)) {
      if (!bound.get(v)) {
        return false;
      }
    }
    return true;
  }

  RegisterBindings copy() {
    return new RegisterBindings(registers.clone(), (BitSet) mayBeNull.clone());
  }

  boolean has(int variable) {
    return registers[variable] != NONE;
  }

  boolean hasAll(ImmutableBitSet variables) {
    for (int v = variables.nextSetBit(0); v >= 0; v = variables.nextSetBit(v + 1)) {
      if (!has(v)) {
        return false;
      }
    }
    return true;
  }

  BitSet variables() {
    BitSet bound = new BitSet();
    for (int variable = 0; variable < registers.length; variable++) {
      bound.set(variable, has(variable));
    }
    return bound;
  }

  int register(int variable) {
    return registers[variable];
  }

  /** Variables that are equal share a register. */
  void put(int variable, int register) {
    registers[variable] = register;
  }

  boolean mayBeNull(int register) {
    return mayBeNull.get(register);
  }

  void setMayBeNull(int register, boolean may) {
    mayBeNull.set(register, may);
  }
}
