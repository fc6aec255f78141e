package org.hornbridge.engine.memory;

import static java.util.Objects.requireNonNull;
import static org.hornbridge.algebra.Algebra.isDistinct;

import java.sql.SQLException;
import java.util.AbstractList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.Sort;
import org.apache.calcite.rel.core.Union;
import org.hornbridge.algebra.Algebra;
import org.hornbridge.algebra.ConstantRows;
import org.hornbridge.algebra.Plan;
import org.hornbridge.algebra.ProcedureCall;
import org.hornbridge.algebra.RecursiveUnion;
import org.hornbridge.algebra.Relation;
import org.hornbridge.algebra.RelationScan;
import org.hornbridge.budget.MemoryAccount;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Fault;
import org.hornbridge.diagnostic.Source;
import org.hornbridge.engine.Execution;
import org.hornbridge.engine.FactCount;
import org.hornbridge.engine.Reads;
import org.hornbridge.engine.memory.join.Body;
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

  Evaluation(Execution execution, Function<RelNode, Body> bodies) {
    this.execution = execution;
    this.memory = execution.budget().memory();
    this.dictionary = new Dictionary(memory);
    this.bodies = bodies;
    this.facts = new FactCount(execution.budget());
  }

  void load(List<Reads.Slice> slices) throws SQLException {
    List<Rows> rows =
        slices.stream().map(slice -> new Rows(slice.columns().size(), memory)).toList();
    List<Loader> loaders =
        rows.stream().map(each -> new Loader(each.width(), each::add, this)).toList();
    execution
        .backend()
        .read(
            slices.stream().map(slice -> slice.toRead(execution)).toList(),
            loaders,
            execution.budget());
    for (int i = 0; i < slices.size(); i++) {
      define(slices.get(i), Table.of(rows.get(i), memory));
    }
  }

  void compute(Plan.Stratum stratum) {
    if (stratum.algebra() instanceof RecursiveUnion recursion) {
      new Fixpoint(recursion, this).run();
    } else {
      Relation relation = stratum.relations().get(0);
      Table table =
          distinct(stratum.algebra(), growing -> facts.watch(relation, growing.rows()::size));
      facts.watch(relation, table::visible);
      define(relation, table);
    }
    facts.settle();
  }

  TableCursor cursor(RelNode node) {
    return new TableCursor(table(node), dictionary);
  }

  void define(Object name, Table table) {
    sources.put(name, () -> table);
  }

  void define(Relation relation, Source source) {
    sources.put(relation, source);
  }

  FactCount facts() {
    return facts;
  }

  MemoryAccount memory() {
    return memory;
  }

  Pipeline pipeline(RelNode node, Sink sink) {
    return new Pipeline(bodies.apply(node), this, sink);
  }

  /** Sends every row of a node to a sink. */
  void pour(RelNode node, Sink sink) {
    poll();
    if (node instanceof Union union && (union.all || sink.ignoresRepeats())) {
      union.getInputs().forEach(input -> pour(input, sink));
    } else if (isDistinct(node) && sink.ignoresRepeats()) {
      pour(node.getInput(0), sink);
    } else if (node instanceof ProcedureCall call) {
      call.run(
          call.relations().stream().map(this::decoded).toList(),
          execution.arguments(call),
          new Loader(node.getRowType().getFieldCount(), sink, this));
    } else {
      pipeline(node, sink).run();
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
  private Table table(RelNode node) {
    if (node instanceof RelationScan scan) {
      return source(scan.relation()).total();
    }
    if (isDistinct(node) || (node instanceof Union union && !union.all)) {
      return distinct(node, table -> {});
    }
    Rows rows = new Rows(node.getRowType().getFieldCount(), memory);
    if (node instanceof Aggregate aggregate) {
      Grouping grouping = new Grouping(aggregate, dictionary, memory);
      pour(aggregate.getInput(), grouping);
      grouping.finish(rows);
    } else if (node instanceof Sort sort) {
      new Sorting(sort, table(sort.getInput()).rows(), this).finish(rows);
    } else if (node instanceof ConstantRows constants) {
      int[] positions = Rows.inOrder(rows.width());
      constants
          .rows()
          .forEach(r -> rows.add(r.stream().mapToInt(dictionary::encode).toArray(), positions));
    } else if (node instanceof Union || node instanceof ProcedureCall || Algebra.isBody(node)) {
      pour(node, rows::add);
    } else if (!Algebra.isEmpty(node)) {
      throw new DatalogException(
          Fault.UNSUPPORTED, "the memory engine cannot run " + node.getRelTypeName());
    }
    return Table.of(rows, memory);
  }

  private Table distinct(RelNode node, Consumer<Table> started) {
    RelNode inner = isDistinct(node) ? node.getInput(0) : node;
    if (inner instanceof RelationScan || (inner instanceof Aggregate && !isDistinct(inner))) {
      return table(inner);
    }
    Table table = Table.distinct(node.getRowType().getFieldCount(), memory);
    started.accept(table);
    pour(node, Sink.into(table.set()));
    table.advance();
    return table;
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
}
