package org.hornbridge.cli.output;

import java.io.IOException;
import java.io.PrintWriter;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.sql.Statement;
import java.util.Timer;
import java.util.TimerTask;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.jdbc.SourceSpanExecutor;
import org.jspecify.annotations.Nullable;

/** Runs statements one at a time, and prints what they give. */
public final class StatementRunner {
  private static final long PROGRESS_DELAY_MILLIS = 1000;
  private static final long REFRESH_MILLIS = 200;
  private final Connection connection;
  private final PrintWriter err;
  private final boolean showsProgress;
  private volatile @Nullable Statement running;
  private boolean progressShown;

  public StatementRunner(Connection connection, PrintWriter err, boolean showsProgress) {
    this.connection = connection;
    this.err = err;
    this.showsProgress = showsProgress;
  }

  /** Gives the number of rows that it changed, or -1 if it gave only result sets. */
  public long run(Span text, boolean mayBeSql, ResultPrinter printer)
      throws SQLException, IOException {
    try (Statement statement = connection.createStatement()) {
      running = statement;
      boolean hasRows = execute((SourceSpanExecutor) statement, text, mayBeSql);
      for (SQLWarning warning = statement.getWarnings();
          warning != null;
          warning = warning.getNextWarning()) {
        err.println("warning: " + warning.getMessage());
      }
      long changed = -1;
      for (;
          hasRows || statement.getLargeUpdateCount() >= 0;
          hasRows = statement.getMoreResults()) {
        if (hasRows) {
          try (ResultSet rows = statement.getResultSet()) {
            printer.print(rows);
          }
        } else {
          changed = Math.max(changed, 0) + statement.getLargeUpdateCount();
        }
        if (connection.isClosed()) {
          break;
        }
      }
      return changed;
    } finally {
      running = null;
    }
  }

  /** Stops the running statement. Any thread may call this. */
  public void cancel() {
    Statement statement = running;
    try {

      if (statement != null) {

        statement.cancel();
      }
    } catch (SQLException e) {
      // The statement has just ended.
    }
  }

  private boolean execute(SourceSpanExecutor statement, Span text, boolean mayBeSql)
      throws SQLException {
    if (!showsProgress) {
      return statement.execute(text, mayBeSql);
    }
    Timer timer = new Timer("progress", true);
    timer.schedule(
        new TimerTask() {
          @Override
          public void run() {
            updateProgress(statement);
          }
        },
        PROGRESS_DELAY_MILLIS,
        REFRESH_MILLIS);
    try {
      return statement.execute(text, mayBeSql);
    } finally {
      timer.cancel();
      updateProgress(statement);
    }
  }

  /** Draws the progress line, or wipes it once the statement has ended. */
  private synchronized void updateProgress(SourceSpanExecutor statement) {
    String progress = statement.progress();
    if (progress != null || progressShown) {
      err.print("\r\033[K" + (progress == null ? "" : progress.replaceAll("\\p{Cc}", " ")));
      err.flush();
    }
    progressShown = progress != null;
  }
}
