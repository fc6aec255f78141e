package org.hornbridge.engine.memory.join;

import org.jspecify.annotations.Nullable;

/** Drops its rows. Loops that are built for it are the same as those for the sink {@code model}. */
record DiscardingSink(EncodedRowSink model) implements EncodedRowSink {
  @Override
  public void add(int[] values, int[] positions) {}

  @Override
  public void addEach(int[] values, int[] positions, int varying, int[] codes, int from, int to) {}

  @Override
  public boolean ignoresDuplicates() {
    return model.ignoresDuplicates();
  }

  @Override
  public @Nullable Extremum extremum() {
    return model.extremum();
  }
}
