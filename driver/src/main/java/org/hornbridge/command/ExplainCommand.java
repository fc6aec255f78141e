package org.hornbridge.command;

import java.sql.SQLException;
import java.util.List;
import org.hornbridge.algebra.Column;
import org.hornbridge.backend.Cursor;
import org.hornbridge.session.Command;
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
  public Outcome execute(List<@Nullable Object> parameters, Run run) throws SQLException {
    return Outcome.of(new Rows(PLAN, Cursor.of(List.of(List.of(program.explain(run.budget()))))));
  }
}
