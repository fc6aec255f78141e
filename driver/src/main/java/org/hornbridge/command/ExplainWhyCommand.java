package org.hornbridge.command;

import com.google.common.collect.Iterables;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.hornbridge.algebra.Column;
import org.hornbridge.backend.RowCursor;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Diagnostics;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.link.Linker;
import org.hornbridge.planner.EngineMode;
import org.hornbridge.planner.PreparedPlan;
import org.hornbridge.program.Program;
import org.hornbridge.program.Query;
import org.hornbridge.program.QueryDestination;
import org.hornbridge.provenance.ProvenanceQuery;
import org.hornbridge.session.BoundParameters;
import org.hornbridge.session.Command;
import org.hornbridge.session.PreparedProgram;
import org.hornbridge.session.Session;
import org.hornbridge.session.SessionCatalog;
import org.hornbridge.value.Type;
import org.hornbridge.value.ValueSizes;
import org.jspecify.annotations.Nullable;

/**
 * EXPLAIN WHY, or with {@code holds} false, EXPLAIN WHY NOT. Any writes before the query are
 * undone.
 */
record ExplainWhyCommand(Span text, boolean holds, Session session) implements Command {
  private static final Heading PROOF =
      new Heading(
          "proof",
          List.of(
              new Column("NODE", Type.INTEGER),
              new Column("PARENT", Type.INTEGER),
              new Column("FACT", Type.TEXT),
              new Column("RULE", Type.TEXT),
              new Column("SOURCE_LINE", Type.INTEGER)));

  @Override
  public Description describe() throws SQLException {
    List<Program> programs = parse(new Diagnostics());
    Program goal = programs.get(programs.size() - 1);
    return new Description(
        programs.size() > 1
            ? Collections.nCopies(goal.parameterCount(), Type.NULL)
            : new PreparedProgram(goal, session).parameterTypes(session.catalog()),
        List.of(PROOF));
  }

  @Override
  public Outcome execute(List<@Nullable Object> parameters, RunContext run) throws SQLException {
    Diagnostics diagnostics = new Diagnostics();
    List<Program> programs = parse(diagnostics);
    Session.Work<List<ProvenanceQuery.Node>> work =
        () -> {
          for (Program earlier : programs.subList(0, programs.size() - 1)) {
            PreparedProgram.Bound bound =
                new PreparedProgram(earlier, session).bind(session.catalog(), parameters);
            new ProgramWrites(
                    earlier.queries(), bound.compiled().headings(), session.catalog(), session)
                .apply(bound.run(run.budget(), diagnostics::add), run.budget());
          }
          return explain(programs.get(programs.size() - 1), parameters, run.budget(), diagnostics);
        };
    List<ProvenanceQuery.Node> nodes =
        programs.size() > 1 ? session.runAndRollBack(work) : work.run();
    return new Outcome(
        List.of(new Rows(PROOF, RowCursor.of(nodes.stream().map(ExplainWhyCommand::row).toList()))),
        diagnostics.warnings());
  }

  private List<ProvenanceQuery.Node> explain(
      Program goal, List<@Nullable Object> given, StatementBudget budget, Diagnostics diagnostics)
      throws SQLException {
    SessionCatalog catalog = session.catalog();
    BoundParameters parameters =
        BoundParameters.bind(given, new PreparedProgram(goal, session).parameterTypes(catalog));
    ProvenanceQuery provenance =
        ProvenanceQuery.of(
            holds, Linker.link(goal, catalog).program(), catalog, parameters.types());
    List<RowCursor> cursors =
        new PreparedPlan(provenance.plan(), List.of(), session.backend().syntax())
            .run(
                session.executionContext(parameters.values(), budget),
                EngineMode.MEMORY,
                diagnostics::add);
    List<List<List<@Nullable Object>>> results = new ArrayList<>();
    try {
      for (RowCursor cursor : cursors) {
        int width = provenance.plan().outputs().get(results.size()).columns().size();
        List<List<@Nullable Object>> rows = new ArrayList<>();
        while (cursor.next()) {
          rows.add(cursor.row(width));
          budget.memory().reserve(ValueSizes.bytes(Iterables.getLast(rows)));
        }
        results.add(rows);
      }
    } finally {
      for (RowCursor cursor : cursors) {
        cursor.close();
      }
    }
    return provenance.explain(results, diagnostics::add);
  }

  private List<Program> parse(Diagnostics diagnostics) {
    List<Program> programs =
        session
            .options()
            .dialect()
            .parseWithGoal(text, session.parseContext(0).withoutConsole(), diagnostics);
    List<Query> last = programs.get(programs.size() - 1).queries();
    if (last.size() != 1
        || !(last.get(0).destination() instanceof QueryDestination.Result)
        || programs.stream()
                .flatMap(program -> program.queries().stream())
                .filter(query -> !(query.destination() instanceof QueryDestination.Change))
                .count()
            != 1) {
      throw new DatalogException(
          ErrorKind.BAD_STATEMENT,
          "EXPLAIN WHY takes a program that ends with its only query, which is one ground atom",
          "End the text with something like ?- path(1, 4).");
    }
    return programs;
  }

  private static List<@Nullable Object> row(ProvenanceQuery.Node node) {
    return Arrays.asList(
        (long) node.number(), toLong(node.parent()), node.fact(), node.rule(), toLong(node.line()));
  }

  private static @Nullable Long toLong(@Nullable Integer number) {
    return number == null ? null : number.longValue();
  }
}
