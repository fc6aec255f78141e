package org.hornbridge.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.sql.Statement;
import java.util.List;
import org.hornbridge.command.Script;
import org.hornbridge.diagnostic.Source;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.jdbc.SourceStatement;

/** Runs statements, and prints what they give. */
record FileRunner(Connection connection, Printer printer, PrintWriter err) {
  void run(ProgramFile file) throws Failure, IOException {
    Source source = new Source(file.path().toString(), file.text());
    Span whole = source.span(0, file.text().length());
    for (Span statement : file.isScript() ? Script.split(whole) : List.of(whole)) {
      try {
        run(statement, file.isScript());
      } catch (SQLException e) {
        // Our own messages say where they are. The backend's know only the statement.
        String message = String.valueOf(e.getMessage());
        boolean placed = message.startsWith(source.name() + ", line ");
        throw new Failure(
            Failure.WRONG,
            placed
                ? message
                : (file.isScript() ? statement.position() : source.name()) + ": " + message);
      }
    }
  }

  private void run(Span text, boolean mayBeSql) throws SQLException, IOException {
    try (Statement statement = connection.createStatement()) {
      boolean hasRows = ((SourceStatement) statement).execute(text, mayBeSql);
      for (SQLWarning warning = statement.getWarnings();
          warning != null;
          warning = warning.getNextWarning()) {
        err.println("warning: " + warning.getMessage());
      }
      for (; hasRows || statement.getUpdateCount() >= 0; hasRows = statement.getMoreResults()) {
        if (hasRows) {
          try (ResultSet rows = statement.getResultSet()) {
            printer.print(rows);
          }
        }
      }
    }
  }
}
