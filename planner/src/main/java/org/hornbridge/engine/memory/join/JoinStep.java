package org.hornbridge.engine.memory.join;

import java.util.function.IntUnaryOperator;
import org.hornbridge.engine.memory.store.ValueCodes;

/**
 * One level of a loop nest. It runs the next step once for each binding of the registers that it
 * finds.
 */
abstract class JoinStep {
  /** The last step of an existence test, which ends the search at the first match. */
  static final JoinStep FOUND =
      new JoinStep(new int[0]) {
        @Override
        boolean run() {
          return true;
        }

        @Override
        boolean runEach(int register, int[] codes, int from, int to) {
          return from < to;
        }
      };

  final int[] registers;

  @SuppressWarnings("NullAway.Init") // Set when the steps are chained.
  JoinStep next;

  JoinStep(int[] registers) {
    this.registers = registers;
  }

  /** Returns true to break out of all the enclosing loops. */
  abstract boolean run();

  /**
   * Runs once for each code in a range of {@code codes}, put in turn into a register. Most time is
   * spent in the innermost loop, so a step that can do better than a call for each code overrides
   * this.
   */
  boolean runEach(int register, int[] codes, int from, int to) {
    for (int i = from; i < to; i++) {
      registers[register] = codes[i];
      if (run()) {
        return true;
      }
    }
    return false;
  }

  /** Prepares for a round, for example by updating an index. */
  void open() {}

  /** Hands each match to a sink. */
  static final class Emit extends JoinStep {
    private final EncodedRowSink sink;
    private final int[] positions;

    Emit(int[] registers, EncodedRowSink sink, int[] positions) {
      super(registers);
      this.sink = sink;
      this.positions = positions;
    }

    @Override
    boolean run() {
      sink.add(registers, positions);
      return false;
    }

    @Override
    boolean runEach(int register, int[] codes, int from, int to) {
      sink.addEach(registers, positions, register, codes, from, to);
      return false;
    }
  }

  /** Passes if a register is not NULL. */
  static final class NotNull extends JoinStep {
    private final int register;

    NotNull(int[] registers, int register) {
      super(registers);
      this.register = register;
    }

    @Override
    boolean run() {
      return registers[register] != ValueCodes.NULL && next.run();
    }
  }

  /** Passes if two registers hold the same code. */
  static final class EqualCodes extends JoinStep {
    private final int left;
    private final int right;

    EqualCodes(int[] registers, int left, int right) {
      super(registers);
      this.left = left;
      this.right = right;
    }

    @Override
    boolean run() {
      return registers[left] == registers[right] && next.run();
    }
  }

  /** Replaces a reference in a register by the code that it refers to. */
  static final class Dereference extends JoinStep {
    private final int register;
    private final IntUnaryOperator indirection;

    Dereference(int[] registers, int register, IntUnaryOperator indirection) {
      super(registers);
      this.register = register;
      this.indirection = indirection;
    }

    @Override
    boolean run() {
      registers[register] = indirection.applyAsInt(registers[register]);
      return next.run();
    }
  }
}
