package org.hornbridge.jdbc;

import static java.util.Objects.requireNonNull;

import com.google.common.primitives.Ints;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import org.apache.calcite.avatica.AvaticaStatement;
import org.hornbridge.command.StatementRouter;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.session.Command;
import org.hornbridge.session.Session;
import org.jspecify.annotations.Nullable;

/** A statement that runs each text itself or on the backend's statement, as the text requires. */
final class HornbridgeStatement extends AvaticaStatement implements SourceSpanExecutor {
  private final HornbridgeConnection owner;
  private final Statement delegate;
  private final CommandRunner runner;
  private final List<String> batch = new ArrayList<>();
  private boolean lastWasPlain = true;
  private @Nullable ResultSet delegateResult;
  private @Nullable ResultSet delegateResultWrapper;

  private interface BackendCall<T> {
    T call() throws SQLException;
  }

  private interface CommandCall<T> {
    T run(Command command, List<@Nullable Object> parameters, Command.Preparer preparer)
        throws SQLException;
  }

  HornbridgeStatement(HornbridgeConnection owner, Statement delegate, int holdability)
      throws SQLException {
    super(
        owner, null, delegate.getResultSetType(), delegate.getResultSetConcurrency(), holdability);
    this.owner = owner;
    this.delegate = delegate;
    this.runner = new CommandRunner(owner, this);
  }

  private <T> T run(String text, CommandCall<T> commandCall, BackendCall<T> backendCall)
      throws SQLException {
    return run(text, null, commandCall, backendCall);
  }

  /** {@code keys} says which generated keys are wanted, in any of JDBC's three ways. */
  private <T> T run(
      String text, @Nullable Object keys, CommandCall<T> commandCall, BackendCall<T> backendCall)
      throws SQLException {
    checkOpen();
    return dispatch(owner.route(text), text, keys, commandCall, backendCall);
  }

  @Override
  public boolean execute(Span text, boolean mayBeSql) throws SQLException {
    checkOpen();
    return dispatch(
        StatementRouter.route(text, owner.session(), mayBeSql),
        text.text(),
        null,
        runner::execute,
        () -> delegate.execute(text.text()));
  }

  private <T> T dispatch(
      @Nullable Command routed,
      @Nullable String text,
      @Nullable Object keys,
      CommandCall<T> commandCall,
      BackendCall<T> backendCall)
      throws SQLException {
    Command command =
        routed != null || text == null
            ? routed
            : StatementRouter.splitIfGuarded(text, owner.session());
    if (command == null) {
      Session session = owner.session();
      T result =
          session.runForStatement(
              this,
              () ->
                  text == null
                      ? runPlain(backendCall)
                      : session.transactions().runSql(text, () -> runPlain(backendCall)));
      runner.setWarnings(session.ruleViewWarnings());
      return result;
    }
    if (lastWasPlain && delegateResult != null && !delegate.isCloseOnCompletion()) {
      delegateResult.close();
    }
    lastWasPlain = false;
    Connection backend = owner.backend();
    return commandCall.run(
        command,
        List.of(),
        sql ->
            keys instanceof Integer flag
                ? backend.prepareStatement(sql, flag)
                : keys instanceof int[] numbers
                    ? backend.prepareStatement(sql, numbers)
                    : keys instanceof String[] names
                        ? backend.prepareStatement(sql, names)
                        : backend.prepareStatement(
                            sql, getResultSetType(), ResultSet.CONCUR_READ_ONLY));
  }

  private <T> T runPlain(BackendCall<T> call) throws SQLException {
    runner.reset();
    lastWasPlain = true;
    int timeout = getQueryTimeout();
    if (timeout == 0) {
      return call.call();
    }
    // H2 would keep the timeout for every later statement of the session.
    int before = delegate.getQueryTimeout();
    delegate.setQueryTimeout(timeout);
    try {
      return call.call();
    } finally {
      if (!delegate.isClosed()) {
        delegate.setQueryTimeout(before);
      }
    }
  }

  private @Nullable ResultSet wrapResult(@Nullable ResultSet result) {
    if (result != null && !result.equals(delegateResult)) {
      delegateResult = result;
      delegateResultWrapper = ForwardingProxy.wrap(result, owner, this);
    }
    return result == null ? null : delegateResultWrapper;
  }

  @Override
  public ResultSet executeQuery(String text) throws SQLException {
    return run(text, runner::query, () -> requireNonNull(wrapResult(delegate.executeQuery(text))));
  }

  @Override
  public boolean execute(String text) throws SQLException {
    return run(text, runner::execute, () -> delegate.execute(text));
  }

  @Override
  public long executeLargeUpdate(String text) throws SQLException {
    return run(text, runner::update, () -> delegate.executeLargeUpdate(text));
  }

  @Override
  public boolean execute(String text, int keys) throws SQLException {
    return run(text, keys, runner::execute, () -> delegate.execute(text, keys));
  }

  @Override
  public long executeLargeUpdate(String text, int keys) throws SQLException {
    return run(text, keys, runner::update, () -> delegate.executeLargeUpdate(text, keys));
  }

  @Override
  public int executeUpdate(String text, int keys) throws SQLException {
    return Ints.saturatedCast(executeLargeUpdate(text, keys));
  }

  @Override
  public boolean execute(String text, int[] keys) throws SQLException {
    return run(text, keys, runner::execute, () -> delegate.execute(text, keys));
  }

  @Override
  public long executeLargeUpdate(String text, int[] keys) throws SQLException {
    return run(text, keys, runner::update, () -> delegate.executeLargeUpdate(text, keys));
  }

  @Override
  public int executeUpdate(String text, int[] keys) throws SQLException {
    return Ints.saturatedCast(executeLargeUpdate(text, keys));
  }

  @Override
  public boolean execute(String text, String[] keys) throws SQLException {
    return run(text, keys, runner::execute, () -> delegate.execute(text, keys));
  }

  @Override
  public long executeLargeUpdate(String text, String[] keys) throws SQLException {
    return run(text, keys, runner::update, () -> delegate.executeLargeUpdate(text, keys));
  }

  @Override
  public int executeUpdate(String text, String[] keys) throws SQLException {
    return Ints.saturatedCast(executeLargeUpdate(text, keys));
  }

  @Override
  public void addBatch(String text) throws SQLException {
    checkOpen();
    batch.add(text);
  }

  @Override
  public void clearBatch() throws SQLException {
    checkOpen();
    batch.clear();
  }

  @Override
  public long[] executeLargeBatch() throws SQLException {
    checkOpen();
    List<String> texts = List.copyOf(batch);
    batch.clear();
    Session.Work<long[]> oneAtATime = () -> BatchExecutor.run(texts, this::executeLargeUpdate);
    for (String text : texts) {
      if (owner.route(text) != null) {
        return oneAtATime.run();
      }
    }
    return owner.session().transactions().ifGuarded(texts, () -> runPlainBatch(texts), oneAtATime);
  }

  private long[] runPlainBatch(List<String> texts) throws SQLException {
    delegate.clearBatch();
    for (String text : texts) {
      delegate.addBatch(text);
    }
    return owner.session().runForStatement(this, () -> runPlain(delegate::executeLargeBatch));
  }

  @Override
  public @Nullable ResultSet getResultSet() throws SQLException {
    checkOpen();
    return lastWasPlain ? wrapResult(delegate.getResultSet()) : runner.resultSet();
  }

  @Override
  public int getUpdateCount() throws SQLException {
    return Ints.saturatedCast(getLargeUpdateCount());
  }

  @Override
  public long getLargeUpdateCount() throws SQLException {
    checkOpen();
    return lastWasPlain ? delegate.getLargeUpdateCount() : runner.updateCount();
  }

  @Override
  public boolean getMoreResults(int closing) throws SQLException {
    checkOpen();
    return lastWasPlain ? delegate.getMoreResults(closing) : runner.advance(closing);
  }

  @Override
  public ResultSet getGeneratedKeys() throws SQLException {
    checkOpen();
    return lastWasPlain
        ? ForwardingProxy.wrap(delegate.getGeneratedKeys(), owner, this)
        : runner.generatedKeys();
  }

  @Override
  public @Nullable SQLWarning getWarnings() throws SQLException {
    checkOpen();
    return lastWasPlain && runner.warnings() == null ? delegate.getWarnings() : runner.warnings();
  }

  @Override
  public void clearWarnings() throws SQLException {
    checkOpen();
    delegate.clearWarnings();
    runner.clearWarnings();
  }

  @Override
  @SuppressWarnings("UnsynchronizedOverridesSynchronized") // It must not wait for the statement.
  public void cancel() throws SQLException {
    checkOpen();
    runner.cancel();
    owner.session().cancel(this);
    delegate.cancel();
  }

  @Override
  public boolean isClosed() throws SQLException {
    return closed || owner.isReleased() || delegate.isClosed();
  }

  @Override
  public synchronized void close() throws SQLException {
    if (!closed) {
      runner.cancel();
      super.close();
      runner.reset();
      if (!owner.isReleased()) {
        delegate.close();
      }
    }
  }

  @Override
  public void closeOnCompletion() throws SQLException {
    super.closeOnCompletion();
    delegate.closeOnCompletion();
  }

  @Override
  public void setLargeMaxRows(long rows) throws SQLException {
    // PostgreSQL's driver has only the older method.
    delegate.setMaxRows(Ints.saturatedCast(rows));
    super.setLargeMaxRows(rows);
  }

  @Override
  public <T> T unwrap(Class<T> type) throws SQLException {
    owner.session().backend().noteSessionChange();
    return type.isInstance(this) ? type.cast(this) : delegate.unwrap(type);
  }

  @Override
  public boolean isWrapperFor(Class<?> type) throws SQLException {
    return type.isInstance(this) || delegate.isWrapperFor(type);
  }

  @Override
  public int getFetchSize() throws SQLException {
    return delegate.getFetchSize();
  }

  @Override
  public void setFetchSize(int rows) throws SQLException {
    delegate.setFetchSize(rows);
  }

  @Override
  public int getFetchDirection() throws SQLException {
    return delegate.getFetchDirection();
  }

  @Override
  public void setFetchDirection(int direction) throws SQLException {
    JdbcChecks.checkDirection(direction);
    delegate.setFetchDirection(direction);
  }

  @Override
  public int getMaxFieldSize() throws SQLException {
    return delegate.getMaxFieldSize();
  }

  @Override
  public void setMaxFieldSize(int bytes) throws SQLException {
    JdbcChecks.checkSize(bytes);
    delegate.setMaxFieldSize(bytes);
  }

  @Override
  public void setEscapeProcessing(boolean enable) throws SQLException {
    delegate.setEscapeProcessing(enable);
  }

  @Override
  public void setCursorName(String name) throws SQLException {
    delegate.setCursorName(name);
  }

  @Override
  public boolean isPoolable() throws SQLException {
    checkOpen();
    return delegate.isPoolable();
  }

  @Override
  public void setPoolable(boolean poolable) throws SQLException {
    checkOpen();
    delegate.setPoolable(poolable);
  }

  @Override
  public @Nullable String progress() {
    return runner.progress();
  }

  @Override
  public void setQueryTimeout(int seconds) throws SQLException {
    JdbcChecks.checkSize(seconds);
    super.setQueryTimeout(seconds);
  }

  @Override
  protected void checkOpen() throws SQLException {
    JdbcChecks.checkOpen(this);
  }
}
