package org.hornbridge.engine.memory;

import org.hornbridge.backend.Read;
import org.hornbridge.engine.memory.store.Dictionary;
import org.hornbridge.engine.memory.store.Rows;
import org.jspecify.annotations.Nullable;

/** Encodes the rows that a backend reads. */
final class Loader implements Read.Sink {
  private static final int ROWS_BETWEEN_POLLS = 1 << 10;

  private final Evaluation evaluation;
  private final Dictionary dictionary;
  private final Rows rows;
  private final int[] row;
  private final int[] positions;

  Loader(int width, Evaluation evaluation) {
    this.evaluation = evaluation;
    this.dictionary = evaluation.dictionary();
    this.rows = new Rows(width, evaluation.memory());
    this.row = new int[width];
    this.positions = Rows.inOrder(width);
  }

  Rows rows() {
    return rows;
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
    rows.add(row, positions);
    if (rows.size() % ROWS_BETWEEN_POLLS == 0) {
      evaluation.poll();
    }
  }
}
