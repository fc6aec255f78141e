package org.hornbridge.engine.memory.join;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.engine.memory.store.PairSetPartition;
import org.hornbridge.engine.memory.store.RowSet;
import org.jspecify.annotations.Nullable;

/**
 * Runs the outermost loop of a body on several threads, one batch of rows at a time. Workers take
 * chunks of the batch and collect their output in {@link WorkerBuffer}s, while no table changes.
 * The buffered rows then go to the sink in the order of the chunks. So the sink ends up with the
 * same rows, in the same order, as from one thread.
 *
 * <p>Moving rows between cores can cost more than it saves. So it times both ways, and backs off to
 * one thread for exponentially longer periods while that is faster.
 */
final class ParallelScan {
  /**
   * Long enough to hide the cost of taking a chunk, and short enough for the threads to end
   * together.
   */
  private static final long CHUNK_NANOS = 40_000;

  /** Less work than this is not worth waking a thread for. */
  private static final long MIN_NANOS = 300_000;

  /** How much time parallel execution may lose before it backs off. */
  private static final long TOLERANCE_NANOS = 1_000_000;

  private static final int MAX_CHUNKS = 256;

  private final ScanStep serial;
  private final EncodedRowSink sink;
  private final JoinContext joinContext;
  private final int width;
  private final Function<WorkerBuffer, ScanStep> builder;
  private final Runnable flushSerial;
  private final WorkerPool workerPool;
  private final List<WorkerBuffer> buffers = new ArrayList<>();
  private final List<ScanStep> workerLoops = new ArrayList<>();
  private PairSetPartition[] partitions = {};
  private final SpeedupHistory history;
  private int chunkSize;

  /** Whether most rows of the last batch were already in a set that one thread fills. */
  private boolean isMostlyRepeated;

  /**
   * How much time parallel execution has saved for a body under any plan, and its current back-off.
   */
  static final class SpeedupHistory {
    private long savedNanos;
    private long nextBackoffNanos = 4 * TOLERANCE_NANOS;
    private long backoffNanosLeft;
  }

  /**
   * The range of a worker's buffer that holds one chunk's output, and how many rows that had at
   * first.
   */
  private record ChunkOutput(WorkerBuffer buffer, int from, int to, int producedRows) {}

  /**
   * {@code builder} builds a worker's copy of the loops, which writes to the given buffer. {@code
   * flushSerial} hands the sink the rows that the serial loops still hold.
   */
  ParallelScan(
      ScanStep serial,
      EncodedRowSink sink,
      int width,
      JoinContext joinContext,
      SpeedupHistory history,
      Function<WorkerBuffer, ScanStep> builder,
      Runnable flushSerial) {
    this.flushSerial = flushSerial;
    this.history = history;
    this.serial = serial;
    this.sink = sink;
    this.width = width;
    this.joinContext = joinContext;
    this.builder = builder;
    this.workerPool = joinContext.workerPool();
  }

  void run() {
    int row = serial.from();
    int end = serial.to();
    while (row < end) {
      long start = System.nanoTime();
      long spent = 0;
      int first = row;
      for (int step = 8;
          row < end && spent < Math.max(2 * CHUNK_NANOS, history.backoffNanosLeft);
          step = Math.min(2 * step, 1 << 12)) {
        serial.run(row, row + Math.min(step, end - row));
        row += Math.min(step, end - row);
        spent = System.nanoTime() - start;
      }
      history.backoffNanosLeft = Math.max(0, history.backoffNanosLeft - spent);
      double nanosPerRow = (double) spent / (row - first);
      if ((end - row) * nanosPerRow < MIN_NANOS) {
        serial.run(row, end);
        return;
      }
      row = runParallel(row, end, nanosPerRow);
    }
  }

  /**
   * Runs batches in parallel for as long as that pays. Returns the first row that has not been
   * processed.
   */
  private int runParallel(int from, int end, double nanosPerRow) {
    prepareWorkers();
    chunkSize = chunkSize > 0 ? chunkSize : (int) Math.max(1, CHUNK_NANOS / nanosPerRow);
    int row = from;
    long gain = history.savedNanos;
    while (row < end && gain > -TOLERANCE_NANOS) {
      long start = System.nanoTime();
      int first = row;
      row = runBatch(row, end);
      gain =
          Math.min(
              8 * TOLERANCE_NANOS,
              gain + (long) ((row - first) * nanosPerRow) - (System.nanoTime() - start));
    }
    history.savedNanos = gain;
    if (gain <= -TOLERANCE_NANOS) {
      history.savedNanos = 0;
      history.backoffNanosLeft = history.nextBackoffNanos;
      history.nextBackoffNanos *= 2;
    }
    return row;
  }

  private void prepareWorkers() {
    while (buffers.size() < workerPool.size()) {
      buffers.add(new WorkerBuffer(width, workerPool.buffer(buffers.size()), sink));
      workerLoops.add(builder.apply(buffers.get(workerLoops.size())));
    }
  }

  /**
   * Runs one batch, and adapts the chunk size. Returns the first row that has not been processed.
   */
  private int runBatch(int first, int end) {
    int size = chunkSize;
    IntUnaryOperator startOf = number -> (int) Math.min(end, first + (long) number * size);
    @Nullable ChunkOutput[] found =
        new ChunkOutput[Math.min(MAX_CHUNKS, (end - first - 1) / size + 1)];
    AtomicInteger next = new AtomicInteger();
    AtomicBoolean failed = new AtomicBoolean();
    RowSet known = isMostlyRepeated ? sink.set() : null;
    long start = System.nanoTime();
    workerPool.run(
        worker -> {
          WorkerBuffer buffer = buffers.get(worker);
          buffer.clear();
          try {
            for (int number = next.getAndIncrement();
                number < found.length;
                number = next.getAndIncrement()) {
              int from = buffer.size();
              workerLoops
                  .get(worker)
                  .run(startOf.applyAsInt(number), startOf.applyAsInt(number + 1));
              int produced = buffer.size() - from;
              if (known != null) {
                buffer.dropKnownRows(from, known);
              }
              found[number] =
                  new ChunkOutput(buffer, from, buffer.size(), produced / Math.max(1, width));
              if (buffer.isHalfFull()) {
                break;
              }
            }
          } catch (WorkerBuffer.Full | DatalogException e) {
            // The calling thread runs the chunk again in order, and it fails again if the error is
            // real.
            failed.set(true);
          }
          next.set(found.length);
        });
    List<ChunkOutput> done = new ArrayList<>();
    for (int i = 0; i < found.length && found[i] != null; i++) {
      done.add(requireNonNull(found[i]));
    }
    long nanosPerChunk = (System.nanoTime() - start) * workerPool.size() / Math.max(1, done.size());
    boolean tooLarge =
        failed.get()
            || nanosPerChunk > 2 * CHUNK_NANOS
            || (done.size() < 8 && done.size() < found.length);
    chunkSize =
        tooLarge
            ? Math.max(1, size / 2)
            : nanosPerChunk < CHUNK_NANOS / 2 ? Math.min(1 << 14, 2 * size) : size;
    mergeOutput(done);
    int after = done.size() + (failed.get() ? 1 : 0);
    serial.run(startOf.applyAsInt(done.size()), startOf.applyAsInt(after));
    joinContext.poll();
    return startOf.applyAsInt(after);
  }

  private void mergeOutput(List<ChunkOutput> chunks) {
    flushSerial.run();
    RowSet set = sink.set();
    if (set == null || !set.isPartitionable()) {
      long before = sink.acceptedRows();
      chunks.forEach(rows -> rows.buffer.copyToTarget(rows.from, rows.to));
      isMostlyRepeated =
          2 * (sink.acceptedRows() - before)
              < chunks.stream().mapToInt(ChunkOutput::producedRows).sum();
      return;
    }
    isMostlyRepeated = false;
    if (partitions.length == 0) {
      partitions =
          IntStream.range(0, workerPool.size())
              .mapToObj(i -> new PairSetPartition(set, i, workerPool.size()))
              .toArray(PairSetPartition[]::new);
    }
    workerPool.run(
        worker -> {
          int position = 0;
          for (ChunkOutput rows : chunks) {
            partitions[worker].insert(rows.buffer.flat(), rows.from, rows.to, position);
            position += (rows.to - rows.from) / 2;
          }
        });
    PairSetPartition.merge(partitions);
  }

  void free() {

    Stream.of(partitions).forEach(PairSetPartition::free);
  }
}
