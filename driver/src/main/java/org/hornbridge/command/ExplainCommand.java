package org.hornbridge.command;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.hornbridge.algebra.Column;
import org.hornbridge.backend.RowCursor;
import org.hornbridge.diagnostic.Diagnostic;
import org.hornbridge.session.Command;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/**
 * EXPLAIN, or with {@code analyze} EXPLAIN ANALYZE. It returns the plan or the execution profile as
 * one row of text.
 */
record ExplainCommand(ProgramCommand program, boolean analyze) implements Command {
  private static final Heading PLAN = new Heading("", List.of(new Column("PLAN", Type.TEXT)));

  @Override
  public Description describe() throws SQLException {
    return new Description(program.describe().parameters(), List.of(PLAN));
  }

  @Override
  public Outcome execute(List<@Nullable Object> parameters, RunContext run) throws SQLException {
    List<Diagnostic> warnings = new ArrayList<>();
    String text =
        analyze
            ? program.analyse(parameters, run.budget(), warnings::add)
            : program.explain(run.budget());
    return new Outcome(List.of(new Rows(PLAN, RowCursor.of(List.of(List.of(text))))), warnings);
  }
}
