package org.hornbridge.command;

import java.sql.SQLException;
import java.util.List;
import org.hornbridge.backend.TransactionMonitor;
import org.hornbridge.session.Command;
import org.hornbridge.session.Session;
import org.hornbridge.session.TransactionManager;
import org.jspecify.annotations.Nullable;

/**
 * Wraps a command for SQL over rule views. If invariants are stored, it runs in a transaction, so
 * that its commit is checked after the transient tables for the views have been dropped.
 */
record TransactionalBridgeCommand(Command command, String text, Session session)
    implements Command {
  @Override
  public Description describe() throws SQLException {
    return session.transactions().prepare(command::describe);
  }

  @Override
  public Outcome execute(List<@Nullable Object> parameters, RunContext run) throws SQLException {
    TransactionManager transactions = session.transactions();
    Session.Work<Outcome> work = () -> command.execute(parameters, run);
    return transactions.ifGuarded(
        List.of(text),
        work,
        () -> transactions.inTransaction(TransactionMonitor.Isolation.SESSION, work));
  }

  @Override
  public boolean mayReturnRows() throws SQLException {
    return command.mayReturnRows();
  }
}
