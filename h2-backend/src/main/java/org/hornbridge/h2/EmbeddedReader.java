package org.hornbridge.h2;

import static java.util.stream.Collectors.joining;

import java.sql.SQLException;
import java.util.List;
import java.util.stream.Stream;
import org.h2.command.Command;
import org.h2.command.query.Query;
import org.h2.engine.Session;
import org.h2.engine.SessionLocal;
import org.h2.message.DbException;
import org.h2.result.ResultTarget;
import org.h2.value.Value;
import org.hornbridge.backend.Read;
import org.hornbridge.budget.Budget;
import org.hornbridge.catalog.StoredTable;
import org.hornbridge.value.RowSink;

/**
 * Reads tables of a database in this process. H2 takes a snapshot of all the tables of a statement
 * when that starts. So this starts one statement that names them all, and runs every query inside
 * it, streaming. Through JDBC that would take a change of isolation level, which commits.
 */
final class EmbeddedReader {
  private final SessionLocal session;
  private final Budget budget;

  EmbeddedReader(SessionLocal session, Budget budget) {
    this.session = session;
    this.budget = budget;
  }

  /** A query that depends on all these tables. */
  static String naming(Stream<StoredTable> tables) {
    return tables
        .map(table -> ", EXISTS (SELECT * FROM " + table.sql() + ")")
        .distinct()
        .collect(joining("", "SELECT 1", ""));
  }

  /** With {@code insideStatement}, a statement that names the tables is running already. */
  void read(List<Read> reads, List<? extends RowSink> sinks, boolean insideStatement)
      throws SQLException {
    if (insideStatement) {
      run(reads, sinks);
      return;
    }
    String all = naming(reads.stream().map(Read::table));
    session.waitIfExclusiveModeEnabled();
    session.lock();
    Session outer = session.setThreadLocalSession();
    try {
      Command statement = session.prepareLocal(all);
      session.startStatementWithinTransaction(statement);
      try {
        budget.onStop(statement::cancel);
        budget.check();
        run(reads, sinks);
      } finally {
        budget.onStop(null);
        session.endStatement();
        statement.stop(true);
      }
      // H2 reuses a closed command, so one that may hold a cancel request is left open.
      budget.check();
      statement.close();
    } catch (DbException e) {
      budget.check();
      throw e.getSQLException();
    } finally {
      session.resetThreadLocalSession(outer);
      session.unlock();
    }
  }

  private void run(List<Read> reads, List<? extends RowSink> sinks) {
    for (int i = 0; i < reads.size(); i++) {
      run(reads.get(i), sinks.get(i));
    }
  }

  private void run(Read read, RowSink sink) {
    Query query = (Query) session.prepare(read.sql());
    for (int i = 0; i < read.parameters().size(); i++) {
      query.getParameters().get(i).setValue(H2Types.toH2(read.parameters().get(i), session));
    }
    query.query(
        0,
        new ResultTarget() {
          private long rows;

          @Override
          public void addRow(Value... values) {
            rows++;
            H2Types.deliver(values, 0, read.types(), sink, session);
          }

          @Override
          public long getRowCount() {
            return rows;
          }

          @Override
          public void limitsWereApplied() {}
        });
  }
}
