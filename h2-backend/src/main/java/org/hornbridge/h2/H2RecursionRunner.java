package org.hornbridge.h2;

import java.sql.SQLException;
import org.h2.engine.SessionLocal;
import org.h2.jdbc.JdbcConnection;
import org.h2.message.DbException;
import org.hornbridge.backend.Exposure;
import org.hornbridge.backend.RecursionRunner;
import org.hornbridge.backend.RecursiveQuery;
import org.hornbridge.budget.Budget;
import org.jspecify.annotations.Nullable;

/** Runs recursive queries on embedded H2 or on a server. */
record H2RecursionRunner(JdbcConnection connection) implements RecursionRunner {

  @Override
  public Exposure run(RecursiveQuery query, Budget budget) throws SQLException {
    try {
      return connection.getSession() instanceof SessionLocal session
          ? EmbeddedRounds.register(connection, session, query, budget)
          : RemoteRounds.run(connection, query, budget);
    } catch (DbException e) {
      throw e.getSQLException();
    }
  }

  @Override
  public @Nullable Exposure describe(RecursiveQuery query, Budget budget) throws SQLException {
    RecursionShape shape = RecursionShape.of(connection, query);
    return shape.asWritten() ? null : new RemoteRows.DerivedTable(shape.emptyTable());
  }
}
