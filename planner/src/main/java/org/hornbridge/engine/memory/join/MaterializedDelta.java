package org.hornbridge.engine.memory.join;

import org.hornbridge.budget.MemoryAccount;
import org.hornbridge.engine.ExecutionContext;
import org.hornbridge.engine.memory.store.MemoryTable;
import org.hornbridge.engine.memory.store.RowStore;
import org.hornbridge.engine.memory.store.ValueDictionary;

/**
 * A large delta as a table of its own, for one round. It can be indexed, so it need not be the
 * outermost loop.
 */
final class MaterializedDelta implements JoinContext, AutoCloseable {
  private final JoinContext others;
  private final MemoryAccount memory;
  private final MemoryTable table;

  MaterializedDelta(MemoryTable growing, JoinContext others) {
    this.others = others;
    this.memory = others.execution().budget().memory().part();
    RowStore rows = new RowStore(growing.width(), memory);
    int[] row = new int[growing.width()];
    int[] positions = RowStore.inOrder(row.length);
    for (int i = growing.settled(); i < growing.visible(); i++) {
      growing.rows().copy(i, row);
      rows.add(row, positions);
    }
    this.table = MemoryTable.of(rows, memory);
  }

  @Override
  public Source source(Object source) {
    return equals(source) ? () -> table : others.source(source);
  }

  @Override
  public ValueDictionary dictionary() {
    return others.dictionary();
  }

  @Override
  public ExecutionContext execution() {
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
  public WorkerPool crew() {
    return others.crew();
  }
}
