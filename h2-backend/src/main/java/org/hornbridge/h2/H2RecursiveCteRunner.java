package org.hornbridge.h2;

import java.sql.SQLException;
import org.h2.engine.SessionLocal;
import org.h2.jdbc.JdbcConnection;
import org.h2.message.DbException;
import org.hornbridge.backend.DecomposedRecursiveCte;
import org.hornbridge.backend.RecursiveCteRunner;
import org.hornbridge.backend.TransientTable;
import org.hornbridge.budget.StatementBudget;
import org.jspecify.annotations.Nullable;

/** Runs recursive queries on embedded H2 or on a server. */
record H2RecursiveCteRunner(JdbcConnection connection) implements RecursiveCteRunner {

  @Override
  public TransientTable run(DecomposedRecursiveCte query, StatementBudget budget)
      throws SQLException {
    try {
      return connection.getSession() instanceof SessionLocal session
          ? EmbeddedCteEvaluator.register(connection, session, query, budget)
          : RemoteCteEvaluator.run(connection, query, budget);
    } catch (DbException e) {
      throw e.getSQLException();
    }
  }

  @Override
  public @Nullable TransientTable describe(DecomposedRecursiveCte query, StatementBudget budget)
      throws SQLException {
    RecursiveCteColumns columns = RecursiveCteColumns.of(connection, query);
    return columns.acceptedByH2()
        ? null
        : new RemoteCteRowUploader.DerivedTable(columns.emptyTable());
  }
}
