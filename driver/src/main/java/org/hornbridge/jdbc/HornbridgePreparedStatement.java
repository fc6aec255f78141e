package org.hornbridge.jdbc;

import com.google.common.primitives.Ints;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.util.ArrayList;
import java.util.List;
import org.apache.calcite.avatica.AvaticaParameter;
import org.apache.calcite.avatica.Meta;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.session.Command;
import org.jspecify.annotations.Nullable;

/** A prepared statement that the driver runs itself. */
final class HornbridgePreparedStatement extends ParameterizedStatement {
  private final HornbridgeConnection owner;
  private final Command command;
  private final CommandRunner runner;
  private final Command.Preparer preparer;
  private final List<List<@Nullable Object>> batch = new ArrayList<>();

  private HornbridgePreparedStatement(
      HornbridgeConnection owner,
      Command command,
      Meta.Signature signature,
      int type,
      Command.Preparer preparer)
      throws SQLException {
    super(owner, signature, type);
    this.preparer = preparer;
    this.owner = owner;
    this.command = command;
    this.runner = new CommandRunner(owner, this);
  }

  /**
   * Checks the statement now, so that its errors are reported when it is prepared, as they are for
   * SQL.
   */
  static HornbridgePreparedStatement prepare(
      HornbridgeConnection owner, Command command, int type, Command.Preparer preparer)
      throws SQLException {
    List<AvaticaParameter> parameters =
        describe(owner, command).parameters().stream().map(JdbcTypes::parameter).toList();
    return new HornbridgePreparedStatement(
        owner, command, JdbcTypes.signature(List.of(), parameters), type, preparer);
  }

  private static Command.Description describe(HornbridgeConnection owner, Command command)
      throws SQLException {
    try (StatementBudget budget = new StatementBudget(owner.session().options().limits())) {
      return owner.session().runLocked(budget, command::describe);
    }
  }

  @Override
  public @Nullable ResultSetMetaData getMetaData() throws SQLException {
    checkOpen();
    Command.Description description = describe(owner, command);
    List<Command.Heading> results = description.results();
    if (!results.isEmpty()) {
      return CursorResultSet.metaData(this, results.get(0));
    }
    return description.backendMetaData() == null
        ? null
        : JdbcChecks.withColumnChecks(description.backendMetaData());
  }

  @Override
  public boolean execute() throws SQLException {
    checkOpen();
    return runner.execute(command, parameters(), preparer);
  }

  @Override
  public ResultSet executeQuery() throws SQLException {
    checkOpen();
    return runner.query(command, parameters(), preparer);
  }

  @Override
  public long executeLargeUpdate() throws SQLException {
    checkOpen();
    return runner.update(command, parameters(), preparer);
  }

  @Override
  public void addBatch() throws SQLException {
    checkOpen();
    batch.add(parameters());
  }

  @Override
  public void clearBatch() throws SQLException {
    checkOpen();
    batch.clear();
  }

  @Override
  public long[] executeLargeBatch() throws SQLException {
    List<List<@Nullable Object>> entries = List.copyOf(batch);
    clearBatch();
    return BatchExecutor.run(entries, parameters -> runner.update(command, parameters, preparer));
  }

  @Override
  public @Nullable ResultSet getResultSet() throws SQLException {
    checkOpen();
    return runner.resultSet();
  }

  @Override
  public int getUpdateCount() throws SQLException {
    return Ints.saturatedCast(getLargeUpdateCount());
  }

  @Override
  public long getLargeUpdateCount() throws SQLException {
    checkOpen();
    return runner.updateCount();
  }

  @Override
  public boolean getMoreResults(int closing) throws SQLException {
    checkOpen();
    return runner.advance(closing);
  }

  @Override
  public ResultSet getGeneratedKeys() throws SQLException {
    checkOpen();
    return runner.generatedKeys();
  }

  @Override
  public @Nullable SQLWarning getWarnings() throws SQLException {
    checkOpen();
    return runner.warnings();
  }

  @Override
  public void clearWarnings() throws SQLException {
    checkOpen();
    runner.clearWarnings();
  }

  @Override
  @SuppressWarnings("UnsynchronizedOverridesSynchronized") // It must not wait for the statement.
  public void cancel() throws SQLException {
    checkOpen();
    runner.cancel();
  }

  @Override
  public boolean isClosed() {
    return closed || owner.isReleased();
  }

  @Override
  public synchronized void close() throws SQLException {
    runner.cancel();
    super.close();
    runner.reset();
  }
}
