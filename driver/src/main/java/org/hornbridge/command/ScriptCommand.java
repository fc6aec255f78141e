package org.hornbridge.command;

import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.hornbridge.diagnostic.Diagnostic;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.session.Command;
import org.hornbridge.session.Session;
import org.jspecify.annotations.Nullable;

/**
 * Runs several statements of one text, not all of them plain SQL. Each is routed just before it
 * runs, since it may name a view that an earlier one created.
 */
record ScriptCommand(List<Span> statements, Session session) implements Command {
  @Override
  public Description describe() {
    return new Description(List.of(), List.of());
  }

  @Override
  public Outcome execute(List<@Nullable Object> parameters, RunContext run) throws SQLException {
    List<Result> results = new ArrayList<>();
    List<Diagnostic> warnings = new ArrayList<>();
    try {
      for (Span text : statements) {
        Command command = StatementRouter.route(text, session, true);
        if (command == null) {
          PreparedStatement plain =
              session.transactions().prepare(() -> run.preparer().prepare(text.text()));
          results.add(new BackendResult(plain));
          session
              .transactions()
              .runSql(text.text(), () -> run.budget().runCancellable(plain, plain::execute));
        } else {
          Outcome outcome = command.execute(List.of(), run);
          results.addAll(outcome.results());
          warnings.addAll(outcome.warnings());
        }
      }
      return new Outcome(results, warnings);
    } catch (SQLException | RuntimeException e) {
      for (Result result : results) {
        result.close();
      }
      throw e;
    }
  }
}
