package org.hornbridge.engine.memory;

import static java.util.Objects.requireNonNull;
import static org.hornbridge.algebra.Algebra.isDistinct;

import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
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
import org.hornbridge.algebra.Algebra;
import org.hornbridge.algebra.ConstantRows;
import org.hornbridge.algebra.ProcedureCall;
import org.hornbridge.algebra.Relation;
import org.hornbridge.algebra.RelationScan;
import org.hornbridge.budget.MemoryAccount;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Fault;
import org.hornbridge.diagnostic.Source;
import org.hornbridge.engine.Execution;
import org.hornbridge.engine.FactCount;
import org.hornbridge.engine.RexInterpreter;
import org.hornbridge.engine.memory.join.Body;
import org.hornbridge.engine.memory.join.Crew;
import org.hornbridge.engine.memory.join.Pipeline;
import org.hornbridge.engine.memory.join.Sink;
import org.hornbridge.engine.memory.join.Sources;
import org.hornbridge.engine.memory.store.Dictionary;
import org.hornbridge.engine.memory.store.Rows;
import org.hornbridge.engine.memory.store.Table;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/** One run of a plan: the tables computed so far, and how each kind of node makes another. */
final class Evaluation implements Sources {
  private final Execution execution;
  private final MemoryAccount memory;
  private final Dictionary dictionary;
  private final Function<RelNode, Body> bodies;
  private final Map<Object, Source> sources = new HashMap<>();
  private final FactCount facts;
  private @Nullable Crew crew;
  private final List<Pipeline> pipelines = new ArrayList<>();

  Evaluation(Execution execution, Dictionary dictionary, Function<RelNode, Body> bodies) {
    this.execution = execution;
    this.memory = execution.budget().memory();
    this.dictionary = dictionary;
    this.bodies = bodies;
    this.facts = new FactCount(execution.budget());
  }

  /** Frees what the joins of a stratum held. */
  void endStratum() {
    facts.settle();
    pipelines.forEach(Pipeline::close);
    pipelines.clear();
  }

  void define(Object name, Table table) {
    sources.put(name, () -> table);
  }

  void defineSource(Object name, Source source) {
    sources.put(name, source);
  }

  FactCount facts() {
    return facts;
  }

  MemoryAccount memory() {
    return memory;
  }

  /** What joins a body into a sink, each time that it is run. */
  Runnable pipeline(RelNode node, Sink sink) {
    Pipeline pipeline = new Pipeline(bodies.apply(node), this, sink);
    pipelines.add(pipeline);
    return execution.profile() == null ? pipeline::run : () -> measure(node, sink, pipeline::run);
  }

  private void measure(RelNode node, Sink sink, BooleanSupplier work) {
    long start = System.nanoTime();
    long before = sink.taken();
    if (work.getAsBoolean() && execution.profile() != null) {
      execution.profile().ran(node, sink.taken() - before, System.nanoTime() - start);
    }
  }

  /** Sends every row of a node to a sink. */
  void pour(RelNode node, Sink sink) {
    poll();
    if (node instanceof Union union && (union.all || sink.ignoresRepeats())) {
      union.getInputs().forEach(input -> pour(input, sink));
    } else if (isDistinct(node) && sink.ignoresRepeats()) {
      pour(node.getInput(0), sink);
    } else if (node instanceof ProcedureCall call) {
      measure(
          node,
          sink,
          () -> {
            call.run(
                call.relations().stream().map(this::decoded).toList(),
                new RexInterpreter(execution).arguments(call),
                new Loader(node.getRowType().getFieldCount(), sink, this));
            return true;
          });
    } else {
      try (Pipeline once = new Pipeline(bodies.apply(node), this, sink)) {
        measure(node, sink, once::run);
      }
    }
  }

  /** A relation's rows, decoded as they are read. */
  private List<List<@Nullable Object>> decoded(Relation relation) {
    Rows rows = source(relation).total().rows();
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
  Table table(RelNode node) {
    return table(node, rows -> {});
  }

  /**
   * {@code started} hears of the rows while they grow. A table has an account of its own, for it
   * may be kept.
   */
  Table table(RelNode node, Consumer<Rows> started) {
    RelNode inner = isDistinct(node) ? node.getInput(0) : node;
    if (inner instanceof RelationScan scan) {
      return source(scan.relation()).total();
    }
    MemoryAccount own = memory.part();
    if (isDistinct(node) || (node instanceof Union union && !union.all)) {
      Table table = Table.distinct(node.getRowType().getFieldCount(), own);
      started.accept(table.rows());
      pour(node, Sink.into(table.set()));
      table.advance();
      return table;
    }
    Rows rows = new Rows(node.getRowType().getFieldCount(), own);
    started.accept(rows);
    if (node instanceof Aggregate aggregate) {
      Grouping grouping = new Grouping(aggregate, dictionary, memory);
      pour(aggregate.getInput(), grouping);
      grouping.finish(rows);
    } else if (node instanceof Sort sort) {
      new Sorting(sort, table(sort.getInput()).rows(), this).finish(rows);
    } else if (node instanceof ConstantRows constants) {
      int[] positions = Rows.inOrder(rows.width());
      int[] codes = new int[rows.width()];
      for (List<@Nullable Object> row : constants.rows()) {
        Arrays.setAll(codes, i -> dictionary.encode(row.get(i)));
        rows.add(codes, positions);
      }
    } else if (node instanceof Union || node instanceof ProcedureCall || Algebra.isBody(node)) {
      pour(node, Sink.into(rows));
    } else if (!Algebra.isEmpty(node)) {
      throw new DatalogException(
          Fault.UNSUPPORTED, "the memory engine cannot run " + node.getRelTypeName());
    }
    return Table.of(rows, own);
  }

  @Override
  public Source source(Object name) {
    if (!sources.containsKey(name)) {
      define(name, table((RelNode) name));
    }
    return requireNonNull(sources.get(name));
  }

  @Override
  public Dictionary dictionary() {
    return dictionary;
  }

  @Override
  public Execution execution() {
    return execution;
  }

  @Override
  public void poll() {
    execution.budget().check();
    facts.check();
  }

  @Override
  public Crew crew() {
    if (crew == null) {
      crew = new Crew(execution.threads(), execution.budget());
    }
    return crew;
  }
}
