package org.hornbridge.session;

import java.sql.SQLException;
import java.util.List;
import org.hornbridge.algebra.Column;
import org.hornbridge.budget.Budget;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/** Shows a program's plan, as one row of text. */
record ExplainCommand(ProgramCommand program) implements Command {
  private static final Heading PLAN = new Heading("", List.of(new Column("PLAN", Type.TEXT)));

  @Override
  public Description describe() throws SQLException {
    return new Description(program.describe().parameters(), List.of(PLAN));
  }

  @Override
  public Outcome execute(List<@Nullable Object> parameters, Budget budget) throws SQLException {
    return program.explain(PLAN, budget);
  }
}
