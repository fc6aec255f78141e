package org.hornbridge.engine.memory.join;

/**
 * The registers of one loop nest, and a count of its work since it last checked for cancellation.
 */
final class RegisterFrame {
  private static final int WORK_BETWEEN_POLLS = 1 << 12;

  /** Unused registers, which keep those of two threads out of one cache line. */
  static final int PADDING = 32;

  final int[] registers;
  final JoinContext sources;
  private int credit = WORK_BETWEEN_POLLS;

  RegisterFrame(int[] registers, JoinContext joinContext) {
    this.registers = registers;
    this.sources = joinContext;
  }

  void spend(int work) {
    credit -= work;
    if (credit < 0) {
      credit = WORK_BETWEEN_POLLS;
      sources.poll();
    }
  }
}
