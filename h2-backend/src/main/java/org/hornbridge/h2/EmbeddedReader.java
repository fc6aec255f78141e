package org.hornbridge.h2;

import static java.util.stream.Collectors.joining;

import java.sql.SQLException;
import java.util.List;
import org.h2.command.Command;
import org.h2.command.query.Query;
import org.h2.engine.Session;
import org.h2.engine.SessionLocal;
import org.h2.message.DbException;
import org.h2.result.ResultTarget;
import org.h2.value.Value;
import org.h2.value.ValueToObjectConverter;
import org.hornbridge.backend.Read;
import org.hornbridge.budget.Budget;
import org.hornbridge.value.JavaValues;
import org.hornbridge.value.Type;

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

  void read(List<Read> reads, List<? extends Read.Sink> sinks) throws SQLException {
    String all =
        reads.stream()
            .map(read -> "SELECT * FROM " + read.table().sql())
            .distinct()
            .map(query -> "EXISTS (" + query + ")")
            .collect(joining(", ", "SELECT ", ""));
    session.waitIfExclusiveModeEnabled();
    session.lock();
    Session outer = session.setThreadLocalSession();
    try {
      Command statement = session.prepareLocal(all);
      session.startStatementWithinTransaction(statement);
      try {
        budget.onStop(statement::cancel);
        budget.check();
        for (int i = 0; i < reads.size(); i++) {
          run(reads.get(i), sinks.get(i));
        }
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

  private void run(Read read, Read.Sink sink) {
    Query query = (Query) session.prepare(read.sql());
    for (int i = 0; i < read.parameters().size(); i++) {
      Object value = JavaValues.toJava(read.parameters().get(i), Type.ANY);
      query
          .getParameters()
          .get(i)
          .setValue(ValueToObjectConverter.objectToValue(session, value, Value.UNKNOWN));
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
