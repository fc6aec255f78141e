package org.hornbridge.session;

import java.sql.SQLException;
import java.util.List;
import org.hornbridge.algebra.Column;
import org.hornbridge.backend.Cursor;
import org.hornbridge.budget.Budget;
import org.hornbridge.diagnostic.Diagnostic;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/** A statement that the driver runs itself. Call it only inside {@link Session#perform}. */
public interface Command {
  /** The shape of the statement's parameters and results. Nothing is evaluated. */
  Description describe() throws SQLException;

  /** Runs the statement with a value for each parameter. */
  Outcome execute(List<@Nullable Object> parameters, Budget budget) throws SQLException;

  /** A parameter that takes a value of any type has the type NULL. */
  record Description(List<Type> parameters, List<Heading> results) {}

  /** The name and columns of a result set. */
  record Heading(String name, List<Column> columns) {}

  /** One result set. */
  record Result(Heading heading, Cursor rows) {}

  /** What a statement gave. */
  record Outcome(List<Result> results, List<Diagnostic> warnings) {}
}
