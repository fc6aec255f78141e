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
  private long earlierWork;

  /** Past about this much work, the loops end with {@link LimitReached}. */
  long workLimit = Long.MAX_VALUE;

  static final class LimitReached extends RuntimeException {
    private static final long serialVersionUID = 1;

    LimitReached() {
      super(null, null, false, false);
    }
  }

  RegisterFrame(int[] registers, JoinContext joinContext) {
    this.registers = registers;
    this.joinContext = joinContext;
  }

  void countWork(int work) {
    workUntilPoll -= work;
    if (workUntilPoll < 0) {
      earlierWork = work();
      workUntilPoll = WORK_BETWEEN_POLLS;
      joinContext.poll();
      if (earlierWork > workLimit) {
        throw new LimitReached();
      }
    }
  }

  /** The rows and index entries that the loops have read. */
  long work() {
    return earlierWork + WORK_BETWEEN_POLLS - workUntilPoll;
  }
}
