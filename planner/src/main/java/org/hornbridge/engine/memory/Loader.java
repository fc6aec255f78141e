package org.hornbridge.engine.memory;

import org.hornbridge.engine.memory.join.Sink;
import org.hornbridge.engine.memory.join.Sources;
import org.hornbridge.engine.memory.store.Dictionary;
import org.hornbridge.engine.memory.store.Rows;
import org.hornbridge.value.RowSink;
import org.jspecify.annotations.Nullable;

/** Encodes the rows that a backend or a procedure gives. */
final class Loader implements RowSink {
  private static final int ROWS_BETWEEN_POLLS = 1 << 10;

  private final Sources context;
  private final Dictionary dictionary;
  private final Sink sink;
  private int count;
  private final int[] row;
  private final int[] positions;

  Loader(int width, Sink sink, Sources context) {
    this.context = context;
    this.dictionary = context.dictionary();
    this.sink = sink;
    this.row = new int[width];
    this.positions = Rows.inOrder(width);
  }

  @Override
  public void putInteger(int column, long value) {
    row[column] = dictionary.encode(value);
  }

  @Override
  public void put(int column, @Nullable Object value) {
    row[column] = dictionary.encode(value);
  }

  @Override
  public void endRow() {
    sink.add(row, positions);
    if (++count % ROWS_BETWEEN_POLLS == 0) {
      context.poll();
    }
  }
}
