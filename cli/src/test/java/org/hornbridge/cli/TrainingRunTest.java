package org.hornbridge.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.junit.jupiter.api.Test;

class TrainingRunTest {
  /** A program that failed would leave the classes of its later stages out of the archive. */
  @Test
  void everyProgramRuns() throws IOException {
    assertThat(TrainingRun.run()).isEmpty();
  }
}
