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
  private static final long PATIENCE_NANOS = 500_000;

  private final StatementBudget budget;
  private final int[][] buffers;
  private final AtomicIntegerArray present;
  private volatile @Nullable Job current;

  private static final class Job {
    private final IntConsumer work;
    private final AtomicIntegerArray begun;
    private final CountDownLatch done;
    private volatile @Nullable Throwable failure;

    Job(IntConsumer work, int parts) {
      this.work = work;
      this.begun = new AtomicIntegerArray(parts);
      this.done = new CountDownLatch(parts);
    }

    void attempt(int part) {
      if (begun.compareAndSet(part, 0, 1)) {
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
    this.present =
        new AtomicIntegerArray(Math.min(threads, ForkJoinPool.getCommonPoolParallelism() + 1));
    this.buffers = new int[present.length()][];
  }

  int size() {
    return present.length();
  }

  /**
   * The array that backs a worker's {@link WorkerBuffer}s, of which only one is in use at a time.
   */
  int[] buffer(int worker) {
    if (buffers[worker] == null) {
      buffers[worker] = budget.memory().ints(WorkerBuffer.ROOM + (long) RegisterFrame.PADDING);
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
      if (present.compareAndSet(part, 0, 1)) {
        ForkJoinPool.commonPool().execute(() -> help(own));
      }
    }
    for (int part = 0; part < size(); part++) {
      job.attempt(part);
    }
    for (long start = System.nanoTime();
        job.done.getCount() > 0 && System.nanoTime() - start < PATIENCE_NANOS; ) {
      Thread.onSpinWait();
    }
    Uninterruptibles.awaitUninterruptibly(job.done);
    current = null;
    if (job.failure != null) {
      Throwables.throwIfUnchecked(job.failure);
    }
  }

  private void help(int part) {
    CancellationCheck cancellation = CancellationCheck.install(budget::check);
    try (cancellation) {
      for (long idleSince = System.nanoTime();
          System.nanoTime() - idleSince < PATIENCE_NANOS;
          Thread.onSpinWait()) {
        Job job = current;
        if (job != null && job.begun.get(part) == 0) {
          job.attempt(part);
          idleSince = System.nanoTime();
        }
      }
    } finally {
      present.set(part, 0);
    }
  }
}
