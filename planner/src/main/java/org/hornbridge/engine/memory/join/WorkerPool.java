package org.hornbridge.engine.memory.join;

import com.google.common.base.Throwables;
import com.google.common.util.concurrent.Uninterruptibles;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.function.IntConsumer;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.diagnostic.CancellationCheck;
import org.jspecify.annotations.Nullable;

/**
 * Runs the parts of a job in parallel on the JDK's common pool, so that the driver has no threads
 * to shut down. A worker thread spins for a moment after each job, since the next usually follows
 * soon. The caller runs any part that no worker has begun, so a busy pool only makes it slower.
 */
public final class WorkerPool {
  private static final long SPIN_NANOS = 500_000;

  private final StatementBudget budget;
  private final int[][] buffers;
  private final AtomicIntegerArray activeWorkers;
  private volatile @Nullable Job current;

  private static final class Job {
    private final IntConsumer work;
    private final AtomicIntegerArray claimed;
    private final CountDownLatch done;
    private volatile @Nullable Throwable failure;

    Job(IntConsumer work, int parts) {
      this.work = work;
      this.claimed = new AtomicIntegerArray(parts);
      this.done = new CountDownLatch(parts);
    }

    void tryRun(int part) {
      if (claimed.compareAndSet(part, 0, 1)) {
        try {
          work.accept(part);
        } catch (RuntimeException | Error e) {
          failure = e;
        } finally {
          done.countDown();
        }
      }
    }
  }

  public WorkerPool(int threads, StatementBudget budget) {
    this.budget = budget;
    this.activeWorkers =
        new AtomicIntegerArray(Math.min(threads, ForkJoinPool.getCommonPoolParallelism() + 1));
    this.buffers = new int[activeWorkers.length()][];
  }

  int size() {
    return activeWorkers.length();
  }

  /**
   * The array that backs a worker's {@link WorkerBuffer}s, of which only one is in use at a time.
   */
  int[] buffer(int worker) {
    if (buffers[worker] == null) {
      buffers[worker] =
          budget.memory().allocateInts(WorkerBuffer.CAPACITY + (long) RegisterFrame.PADDING);
    }
    return buffers[worker];
  }

  /**
   * Runs the work once for each worker number below {@link #size}, and returns when all have ended.
   */
  void run(IntConsumer work) {
    Job job = new Job(work, size());
    current = job;
    for (int part = 1; part < size(); part++) {
      int own = part;
      if (activeWorkers.compareAndSet(part, 0, 1)) {
        ForkJoinPool.commonPool().execute(() -> workerLoop(own));
      }
    }
    for (int part = 0; part < size(); part++) {
      job.tryRun(part);
    }
    for (long start = System.nanoTime();
        job.done.getCount() > 0 && System.nanoTime() - start < SPIN_NANOS; ) {
      Thread.onSpinWait();
    }
    Uninterruptibles.awaitUninterruptibly(job.done);
    current = null;
    if (job.failure != null) {
      Throwables.throwIfUnchecked(job.failure);
    }
  }

  private void workerLoop(int part) {
    CancellationCheck cancellation = CancellationCheck.install(budget::check);
    try (cancellation) {
      for (long idleSince = System.nanoTime();
          System.nanoTime() - idleSince < SPIN_NANOS;
          Thread.onSpinWait()) {
        Job job = current;
        if (job != null && job.claimed.get(part) == 0) {
          job.tryRun(part);
          idleSince = System.nanoTime();
        }
      }
    } finally {
      activeWorkers.set(part, 0);
    }
  }
}
