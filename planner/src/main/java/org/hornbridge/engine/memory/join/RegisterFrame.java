package org.hornbridge.engine.memory.join;

/**
 * The registers of one loop nest, and a count of its work since it last checked for cancellation.
 */
final class RegisterFrame {
  private static final int WORK_BETWEEN_POLLS = 1 << 12;

  /** Unused registers, which keep those of two threads out of one cache line. */
  static final int PADDING = 32;

  final int[] registers;
  final JoinContext joinContext;
  private int workUntilPoll = WORK_BETWEEN_POLLS;

  RegisterFrame(int[] registers, JoinContext joinContext) {
    this.registers = registers;
    this.joinContext = joinContext;
  }

  void countWork(int work) {
    workUntilPoll -= work;
    if (workUntilPoll < 0) {
      workUntilPoll = WORK_BETWEEN_POLLS;
      joinContext.poll();
    }
  }
}
