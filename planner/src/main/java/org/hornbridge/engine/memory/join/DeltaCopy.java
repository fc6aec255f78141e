package org.hornbridge.engine.memory.join;

import org.hornbridge.budget.MemoryAccount;
import org.hornbridge.diagnostic.Source;
import org.hornbridge.engine.Execution;
import org.hornbridge.engine.memory.store.Dictionary;
import org.hornbridge.engine.memory.store.Rows;
import org.hornbridge.engine.memory.store.Table;

/**
 * A large delta as a table of its own, for one round. It can be indexed, so it need not be the
 * outermost loop.
 */
final class DeltaCopy implements Sources, AutoCloseable {
  private final Sources others;
  private final MemoryAccount memory;
  private final Table table;

  DeltaCopy(Table growing, Sources others) {
    this.others = others;
    this.memory = others.execution().budget().memory().part();
    Rows rows = new Rows(growing.width(), memory);
    int[] row = new int[growing.width()];
    int[] positions = Rows.inOrder(row.length);
    for (int i = growing.settled(); i < growing.visible(); i++) {
      growing.rows().copy(i, row);
      rows.add(row, positions);
    }
    this.table = Table.of(rows, memory);
  }

  @Override
  public Source source(Object source) {
    return equals(source) ? () -> table : others.source(source);
  }

  @Override
  public Dictionary dictionary() {
    return others.dictionary();
  }

  @Override
  public Execution execution() {
    return others.execution();
  }

  @Override
  public void poll() {
    others.poll();
  }

  @Override
  public void close() {
    memory.close();
  }

  @Override
  public Crew crew() {
    return others.crew();
  }
}
