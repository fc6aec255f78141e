package org.hornbridge.engine.database;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.core.Sort;
import org.apache.calcite.rex.RexInputRef;
import org.hornbridge.algebra.Plan;
import org.hornbridge.algebra.RelTypes;
import org.hornbridge.backend.RowCursor;
import org.hornbridge.backend.ScratchSpace;
import org.hornbridge.backend.ScratchTable;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.engine.ExecutionContext;
import org.hornbridge.engine.SharedScanPlan;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/**
 * Runs a plan once, as SQL on scratch tables. The constructor writes all the SQL, so an unsupported
 * plan is refused before any work is done.
 */
public final class DatabaseEngine {
  private final Plan plan;
  private final ExecutionContext execution;
  private final ScratchSpace scratch;
  private final StagingPlanner staging;
  private final List<ScratchTable> inputs;
  private final List<ScratchAction> actions = new ArrayList<>();
  private final List<String> checkQueries;
  private final List<String> resultQueries;
  private final AtomicInteger openResults = new AtomicInteger();

  public DatabaseEngine(Plan plan, SharedScanPlan reads, ExecutionContext execution) {
    this.plan = plan;
    this.execution = execution;
    this.scratch = execution.backend().newScratchSpace(execution.budget());
    this.staging = new StagingPlanner(reads, scratch.sqlWriter(), execution);
    this.inputs = reads.slices().stream().map(staging::tableOf).toList();
    StratumPlanner stratumPlanner =
        new StratumPlanner(staging, execution.budget().limits().maxFacts());
    plan.strata().forEach(stratum -> actions.add(stratumPlanner.plan(stratum)));
    this.checkQueries = plan.checks().stream().map(check -> query(check.violations())).toList();
    this.resultQueries = plan.outputs().stream().map(output -> query(output.algebra())).toList();
    actions.addAll(staging.takeActions(false));
  }

  static DatalogException unsupported(String what, @Nullable Span span) {
    return new DatalogException(
        ErrorKind.UNSUPPORTED,
        span,
        "the database engine cannot express " + what + " in this backend's SQL",
        "Use engine=memory.");
  }

  /** A query that starts with the node's columns, in the node's order, and cannot fail half-way. */
  private String query(RelNode node) {
    if (node instanceof Project project
        && project.getInput() instanceof Sort sort
        && IntStream.range(0, project.getProjects().size())
            .allMatch(
                i ->
                    project.getProjects().get(i) instanceof RexInputRef column
                        && column.getIndex() == i)) {
      return query(sort);
    }
    if (node instanceof Sort sort) {
      return staging.selectWriter().sort(staging.tableOf(sort.getInput()), sort);
    }
    SelectBlock block = new SelectBlock();
    return staging
        .selectWriter()
        .select(
            block,
            staging.newBlockBuilder().add(staging.tableOf(node), false, block),
            false,
            false);
  }

  public String explain() {
    List<String> lines = new ArrayList<>();
    for (int i = 0; i < inputs.size(); i++) {
      lines.add("Copy into " + inputs.get(i).name() + ": " + staging.reads().slices().get(i).sql());
    }
    lines.add(ScratchAction.text(actions));
    checkQueries.forEach(
        check -> lines.add("Fail on a row of\n" + check.indent(2).stripTrailing()));
    lines.addAll(resultQueries);
    return String.join("\n", lines);
  }

  /**
   * Returns one cursor for each output. The scratch tables are dropped when the last is closed or
   * read to its end.
   */
  public List<RowCursor> run() throws SQLException {
    List<RowCursor> cursors = new ArrayList<>();
    openResults.set(1);
    try {
      compute();
      for (int i = 0; i < resultQueries.size(); i++) {
        cursors.add(
            scratch.query(resultQueries.get(i), RelTypes.of(plan.outputs().get(i).algebra())));
      }
      scratch.finish();
      openResults.addAndGet(cursors.size());
      return cursors.stream().<RowCursor>map(RefCountedCursor::new).toList();
    } finally {
      release();
    }
  }

  private void compute() throws SQLException {
    for (ScratchTable table : staging.tables()) {
      scratch.create(table);
    }
    ScratchActionRunner runner =
        new ScratchActionRunner(scratch, execution.budget(), execution.profile());
    runner.copy(staging.reads().slices(), execution, inputs);
    runner.run(actions);
    for (int i = 0; i < checkQueries.size(); i++) {
      List<Type> types = RelTypes.of(plan.checks().get(i).violations());
      try (RowCursor violations = scratch.query(checkQueries.get(i), types)) {
        if (violations.next()) {
          throw ExecutionContext.violation(
              plan.checks().get(i),
              IntStream.range(0, types.size()).mapToObj(violations::get).toList());
        }
      }
    }
  }

  private void release() throws SQLException {
    if (openResults.decrementAndGet() == 0) {
      scratch.close();
    }
  }

  private final class RefCountedCursor implements RowCursor {
    private final RowCursor rows;
    private boolean closed;

    RefCountedCursor(RowCursor rows) {
      this.rows = rows;
    }

    @Override
    public boolean next() throws SQLException {
      if (!closed && !rows.next()) {
        close();
      }
      return !closed;
    }

    @Override
    public @Nullable Object get(int column) {
      return rows.get(column);
    }

    @Override
    public void close() throws SQLException {
      if (!closed) {
        closed = true;
        try {
          rows.close();
        } finally {
          release();
        }
      }
    }
  }
}
