package org.hornbridge.engine.memory.join;

/** A step that searches an index. It counts what it finds, so that estimates can be checked. */
abstract class ProbeStep extends JoinStep {
  long probes;
  long matches;

  ProbeStep(int[] registers) {
    super(registers);
  }
}
