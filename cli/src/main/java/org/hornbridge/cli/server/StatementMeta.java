package org.hornbridge.cli.server;

import static java.util.Objects.requireNonNullElse;

import com.google.common.primitives.Ints;
import java.sql.ParameterMetaData;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.calcite.avatica.AvaticaParameter;
import org.apache.calcite.avatica.QueryState;
import org.apache.calcite.avatica.proto.Requests;
import org.apache.calcite.avatica.remote.TypedValue;
import org.jspecify.annotations.Nullable;

/**
 * Handles Avatica's requests about connections and statements. Avatica's own {@code JdbcMeta} is
 * not used: it numbers statements across clients, so one could read another's, and it drops
 * SQLStates.
 */
final class StatementMeta extends CatalogMeta {
  private final ClientConnections clients;

  StatementMeta(ClientConnections clients) {
    super(clients);
    this.clients = clients;
  }

  @Override
  public void openConnection(ConnectionHandle handle, @Nullable Map<String, String> sent) {
    clients.open(handle.id, requireNonNullElse(sent, Map.of()));
  }

  @Override
  public void closeConnection(ConnectionHandle handle) {
    clients.close(handle.id);
  }

  @Override
  public ConnectionProperties connectionSync(ConnectionHandle handle, ConnectionProperties wanted) {
    return clients.serve(handle.id, client -> client.properties().apply(wanted));
  }

  @Override
  public void commit(ConnectionHandle handle) {
    clients.serve(
        handle.id,
        client -> {
          if (!client.hasNoOpenTransaction()) {
            client.connection().commit();
          }
          return true;
        });
  }

  @Override
  public void rollback(ConnectionHandle handle) {
    clients.serve(
        handle.id,
        client -> {
          if (!client.hasNoOpenTransaction()) {
            client.connection().rollback();
          }
          return true;
        });
  }

  @Override
  public StatementHandle createStatement(ConnectionHandle handle) {
    return clients.serve(
        handle.id,
        client ->
            new StatementHandle(
                handle.id,
                client.add(new OpenStatement(client, client.connection().createStatement(), "")),
                null));
  }

  @Override
  public StatementHandle prepare(ConnectionHandle handle, String text, long maxRows) {
    return clients.serve(
        handle.id,
        client -> {
          PreparedStatement statement;
          try {
            statement = client.connection().prepareStatement(text);
          } catch (SQLException e) {
            return client.runLogged(
                text,
                () -> {
                  throw e;
                });
          }
          int id = client.add(new OpenStatement(client, statement, text));
          statement.setMaxRows(Ints.saturatedCast(Math.max(0, maxRows)));
          ParameterMetaData given = statement.getParameterMetaData();
          List<AvaticaParameter> parameters = new ArrayList<>();
          for (int i = 1; i <= given.getParameterCount(); i++) {
            parameters.add(
                new AvaticaParameter(
                    given.isSigned(i),
                    given.getPrecision(i),
                    given.getScale(i),
                    given.getParameterType(i),
                    given.getParameterTypeName(i),
                    given.getParameterClassName(i),
                    "?" + i));
          }
          return new StatementHandle(
              handle.id,
              id,
              new Signature(
                  WireTypes.columns(statement.getMetaData()),
                  text,
                  parameters,
                  Map.of(),
                  CursorFactory.LIST,
                  null));
        });
  }

  @Deprecated
  @SuppressWarnings("InlineMeSuggester")
  public ExecuteResult prepareAndExecute(
      StatementHandle handle, String text, long maxRows, PrepareCallback callback) {
    return prepareAndExecute(handle, text, maxRows, 0, callback);
  }

  @Override
  public ExecuteResult prepareAndExecute(
      StatementHandle handle, String text, long maxRows, int firstRows, PrepareCallback callback) {
    return clients.serve(
        handle.connectionId,
        client ->
            client.runLogged(
                text,
                () -> {
                  OpenStatement open = client.statement(handle.id);
                  open.statement().setMaxRows(Ints.saturatedCast(Math.max(0, maxRows)));
                  return open.execute(
                      handle, text, () -> open.statement().execute(text), firstRows);
                }));
  }

  @Deprecated
  @SuppressWarnings("InlineMeSuggester")
  public ExecuteResult execute(StatementHandle handle, List<TypedValue> values, long maxRows) {
    return execute(handle, values, 0);
  }

  @Override
  public ExecuteResult execute(StatementHandle handle, List<TypedValue> values, int firstRows) {
    return clients.serve(
        handle.connectionId,
        client -> {
          OpenStatement open = client.statement(handle.id);
          return client.runLogged(
              open.preparedText(),
              () ->
                  open.execute(handle, open.preparedText(), open.bind(values)::execute, firstRows));
        });
  }

  @Override
  public ExecuteBatchResult prepareAndExecuteBatch(StatementHandle handle, List<String> texts) {
    return clients.serve(
        handle.connectionId,
        client ->
            client.runLogged(
                String.join("; ", texts),
                () -> {
                  Statement statement = client.statement(handle.id).statement();
                  for (String text : texts) {
                    statement.addBatch(text);
                  }
                  return new ExecuteBatchResult(statement.executeLargeBatch());
                }));
  }

  @Override
  public ExecuteBatchResult executeBatch(StatementHandle handle, List<List<TypedValue>> rows) {
    return clients.serve(
        handle.connectionId,
        client -> {
          OpenStatement open = client.statement(handle.id);
          return client.runLogged(
              open.preparedText(),
              () -> {
                open.statement().clearBatch();
                for (List<TypedValue> row : rows) {
                  open.bind(row).addBatch();
                }
                return new ExecuteBatchResult(open.statement().executeLargeBatch());
              });
        });
  }

  @Override
  public ExecuteBatchResult executeBatchProtobuf(
      StatementHandle handle, List<Requests.UpdateBatch> rows) {
    return executeBatch(
        handle,
        rows.stream()
            .map(row -> row.getParameterValuesList().stream().map(TypedValue::fromProto).toList())
            .toList());
  }

  @Override
  public Frame fetch(StatementHandle handle, long offset, int rows) {
    return clients.serve(
        handle.connectionId, client -> client.statement(handle.id).fetch(offset, rows));
  }

  /** Running a query again could give other rows, so a lost result stays lost. */
  @Override
  public boolean syncResults(StatementHandle handle, QueryState state, long offset) {
    throw ClientConnections.error("the result is gone; run the statement again", "24000", -1);
  }

  @Override
  public Iterable<Object> createIterable(
      StatementHandle handle,
      QueryState state,
      Signature signature,
      List<TypedValue> values,
      Frame first) {
    throw new UnsupportedOperationException("only a client iterates");
  }

  @Override
  public void closeStatement(StatementHandle handle) {
    if (clients.isOpen(handle.connectionId)) {
      clients.serve(
          handle.connectionId,
          client -> {
            client.closeStatement(handle.id);
            return true;
          });
    }
  }
}
