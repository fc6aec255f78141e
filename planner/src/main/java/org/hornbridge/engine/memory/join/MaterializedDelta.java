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
  private final JoinContext delegate;
  private final MemoryAccount memory;
  private final MemoryTable table;

  MaterializedDelta(MemoryTable growing, JoinContext delegate) {
    this.delegate = delegate;
    this.memory = delegate.execution().budget().memory().newChild();
    RowStore rows = new RowStore(growing.width(), memory);
    int[] row = new int[growing.width()];
    int[] positions = RowStore.identityPositions(row.length);
    for (int i = growing.deltaStart(); i < growing.visible(); i++) {
      growing.rows().copy(i, row);
      rows.add(row, positions);
    }
    this.table = MemoryTable.of(rows, memory);
  }

  @Override
  public Source source(Object source) {
    return equals(source) ? () -> table : delegate.source(source);
  }

  @Override
  public ValueDictionary dictionary() {
    return delegate.dictionary();
  }

  @Override
  public ExecutionContext execution() {
    return delegate.execution();
  }

  @Override
  public void poll() {
    delegate.poll();
  }

  @Override
  public void close() {
    memory.close();
  }

  @Override
  public WorkerPool workerPool() {
    return delegate.workerPool();
  }
}
