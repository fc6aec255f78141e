package org.hornbridge.engine.memory.join;

/**
 * The registers of one nest of loops, and its count of work since it last asked whether to stop.
 */
final class Frame {
  private static final int WORK_BETWEEN_POLLS = 1 << 12;

  /** Unused registers, which keep those of two threads out of one cache line. */
  static final int PADDING = 32;

  final int[] registers;
  final Sources sources;
  private int credit = WORK_BETWEEN_POLLS;

  Frame(int[] registers, Sources sources) {
    this.registers = registers;
    this.sources = sources;
  }

  void spend(int work) {
    credit -= work;
    if (credit < 0) {
      credit = WORK_BETWEEN_POLLS;
      sources.poll();
    }
  }
}
