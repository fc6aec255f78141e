package org.hornbridge.engine.memory;

import static java.util.Objects.requireNonNull;
import static org.hornbridge.algebra.RelNodes.isDistinct;

import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.Sort;
import org.apache.calcite.rel.core.Union;
import org.hornbridge.algebra.ConstantRows;
import org.hornbridge.algebra.DerivedRelation;
import org.hornbridge.algebra.ProcedureCall;
import org.hornbridge.algebra.RelNodes;
import org.hornbridge.algebra.RelationScan;
import org.hornbridge.budget.MemoryAccount;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.engine.ExecutionContext;
import org.hornbridge.engine.FactCounter;
import org.hornbridge.engine.RexInterpreter;
import org.hornbridge.engine.memory.join.BatchingSink;
import org.hornbridge.engine.memory.join.EncodedRowSink;
import org.hornbridge.engine.memory.join.JoinBody;
import org.hornbridge.engine.memory.join.JoinContext;
import org.hornbridge.engine.memory.join.JoinPipeline;
import org.hornbridge.engine.memory.join.WorkerPool;
import org.hornbridge.engine.memory.store.MemoryTable;
import org.hornbridge.engine.memory.store.RowSet;
import org.hornbridge.engine.memory.store.RowStore;
import org.hornbridge.engine.memory.store.ValueDictionary;
import org.hornbridge.value.RowSink;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/** Evaluates relational operators for one run of a plan, and holds the tables computed so far. */
final class OperatorEvaluator implements JoinContext {
  private final ExecutionContext execution;
  private final MemoryAccount memory;
  private final ValueDictionary dictionary;
  private final Function<RelNode, JoinBody> bodies;
  private final Map<Object, Source> sources = new HashMap<>();
  private final FactCounter facts;
  private final BitSet seenSymbols = new BitSet();
  private @Nullable WorkerPool workerPool;
  private final List<JoinPipeline> pipelines = new ArrayList<>();

  OperatorEvaluator(
      ExecutionContext execution, ValueDictionary dictionary, Function<RelNode, JoinBody> bodies) {
    this.execution = execution;
    this.memory = execution.budget().memory();
    this.dictionary = dictionary;
    this.bodies = bodies;
    this.facts = new FactCounter(execution.budget());
  }

  /** Frees what the joins of a stratum held. */
  void endStratum() {
    facts.endStratum();
    pipelines.forEach(JoinPipeline::close);
    pipelines.clear();
  }

  void define(Object name, MemoryTable table) {
    sources.put(name, () -> table);
  }

  void defineSource(Object name, Source source) {
    sources.put(name, source);
  }

  void undefine(Object name) {
    sources.remove(name);
  }

  RowSink encoderInto(int width, EncodedRowSink sink) {
    return new RowEncoder(width, sink, this, seenSymbols);
  }

  FactCounter facts() {
    return facts;
  }

  MemoryAccount memory() {
    return memory;
  }

  /** Returns an action that evaluates a body into a sink each time that it is run. */
  Runnable pipeline(RelNode node, EncodedRowSink sink) {
    JoinPipeline pipeline = new JoinPipeline(bodies.apply(node), this, sink);
    pipelines.add(pipeline);
    return execution.profile() == null ? pipeline::run : () -> measure(node, sink, pipeline::run);
  }

  private void measure(RelNode node, EncodedRowSink sink, BooleanSupplier work) {
    long start = System.nanoTime();
    long before = sink.acceptedRows();
    if (work.getAsBoolean() && execution.profile() != null) {
      execution.profile().recordRule(node, sink.acceptedRows() - before, System.nanoTime() - start);
    }
  }

  /** Sends every row of a node to a sink. */
  void emit(RelNode node, EncodedRowSink sink) {
    poll();
    if (node instanceof Union union && (union.all || sink.ignoresDuplicates())) {
      union.getInputs().forEach(input -> emit(input, sink));
    } else if (isDistinct(node) && sink.ignoresDuplicates()) {
      emit(node.getInput(0), sink);
    } else if (node instanceof ProcedureCall call) {
      measure(
          node,
          sink,
          () -> {
            run(call, sink);
            return true;
          });
    } else {
      try (JoinPipeline once = new JoinPipeline(bodies.apply(node), this, sink)) {
        measure(node, sink, once::run);
      }
    }
  }

  private void run(ProcedureCall call, EncodedRowSink sink) {
    RowSet set = sink.set();
    BatchingSink batches = set == null ? null : new BatchingSink(set);
    call.run(
        call.relations().stream().map(this::decodedRows).toList(),
        new RexInterpreter(execution).arguments(call),
        encoderInto(call.getRowType().getFieldCount(), batches == null ? sink : batches));
    if (batches != null) {
      batches.flush();
    }
  }

  /** A relation's rows, decoded as they are read. */
  private List<List<@Nullable Object>> decodedRows(DerivedRelation relation) {
    RowStore rows = source(relation).total().rows();
    return new AbstractList<>() {
      @Override
      public List<@Nullable Object> get(int row) {
        return Values.list(
            IntStream.range(0, rows.width())
                .mapToObj(column -> dictionary.decode(rows.get(row, column)))
                .toList());
      }

      @Override
      public int size() {
        return rows.size();
      }
    };
  }

  /** All the rows of a node, in its order if it has one. */
  MemoryTable materialise(RelNode node) {
    return materialise(node, rows -> {});
  }

  /**
   * Passes the row store to {@code started} before filling it. The table has its own memory
   * account, because it may be cached.
   */
  MemoryTable materialise(RelNode node, Consumer<RowStore> started) {
    RelNode inner = isDistinct(node) ? node.getInput(0) : node;
    if (inner instanceof RelationScan scan) {
      return source(scan.relation()).total();
    }
    MemoryAccount own = memory.newChild();
    if (isDistinct(node) || (node instanceof Union union && !union.all)) {
      MemoryTable table = MemoryTable.distinct(node.getRowType().getFieldCount(), own);
      started.accept(table.rows());
      emit(node, EncodedRowSink.into(table.set()));
      table.advance();
      return table;
    }
    RowStore rows = new RowStore(node.getRowType().getFieldCount(), own);
    started.accept(rows);
    if (node instanceof Aggregate aggregate) {
      HashAggregation aggregation = new HashAggregation(aggregate, dictionary, memory);
      emit(aggregate.getInput(), aggregation);
      aggregation.finish(rows);
    } else if (node instanceof Sort sort) {
      new TopNSort(sort, materialise(sort.getInput()).rows(), this).sortInto(rows);
    } else if (node instanceof ConstantRows constants) {
      int[] positions = RowStore.identityPositions(rows.width());
      int[] codes = new int[rows.width()];
      for (List<@Nullable Object> row : constants.rows()) {
        Arrays.setAll(codes, i -> dictionary.encode(row.get(i)));
        rows.add(codes, positions);
      }
    } else if (node instanceof Union
        || node instanceof ProcedureCall
        || RelNodes.isBodyOperator(node)) {
      emit(node, EncodedRowSink.into(rows));
    } else if (!RelNodes.isEmpty(node)) {
      throw new DatalogException(
          ErrorKind.UNSUPPORTED, "the memory engine cannot run " + node.getRelTypeName());
    }
    return MemoryTable.of(rows, own);
  }

  @Override
  public Source source(Object name) {
    if (name instanceof Source source) {
      return source;
    }
    if (!sources.containsKey(name)) {
      define(name, materialise((RelNode) name));
    }
    return requireNonNull(sources.get(name));
  }

  @Override
  public ValueDictionary dictionary() {
    return dictionary;
  }

  @Override
  public ExecutionContext execution() {
    return execution;
  }

  @Override
  public void poll() {
    execution.budget().check();
    facts.check();
  }

  @Override
  public WorkerPool workerPool() {
    if (workerPool == null) {
      workerPool = new WorkerPool(execution.threads(), execution.budget());
    }
    return workerPool;
  }
}
