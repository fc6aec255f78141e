package org.hornbridge.engine.memory.join;

import java.util.function.IntUnaryOperator;
import org.hornbridge.engine.memory.store.ValueCodes;

/** One level of a nest of loops. For each way that it holds, it runs the next step. */
abstract class JoinStep {
  /** Ends a search for any match at all. */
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

  /** Gives true to end all the loops around it. */
  abstract boolean run();

  /**
   * Runs once for each of some codes, put in turn into a register. The innermost loop is where the
   * time goes, so a step that can do better than a call for each code overrides this.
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

  /** Gets ready for a round. */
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

  /** Replaces a register by what it refers to. */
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
