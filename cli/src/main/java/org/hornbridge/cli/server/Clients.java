package org.hornbridge.cli.server;

import static java.util.Objects.requireNonNullElse;

import java.sql.SQLException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.apache.calcite.avatica.AvaticaSeverity;
import org.apache.calcite.avatica.remote.AvaticaRuntimeException;
import org.apache.calcite.avatica.remote.Service;
import org.hornbridge.cli.output.Secrets;
import org.jspecify.annotations.Nullable;

/** The open connections. It runs each request under a time limit, and closes what is abandoned. */
final class Clients implements AutoCloseable {
  private final Logins logins;
  private final ServerSettings settings;
  private final Consumer<String> log;
  private final Map<String, Client> byId = new ConcurrentHashMap<>();
  private final Semaphore places;
  private final ScheduledExecutorService watchdog =
      Executors.newSingleThreadScheduledExecutor(
          new com.google.common.util.concurrent.ThreadFactoryBuilder()
              .setDaemon(true)
              .setNameFormat("watchdog")
              .build());
  private final AtomicLong opened = new AtomicLong();
  private volatile boolean closed;

  interface Request<T> {
    T run(Client client) throws SQLException;
  }

  @SuppressWarnings(
      "FutureReturnValueIgnored") // The round throws nothing, and ends with the executor.
  Clients(Logins logins, ServerSettings settings, Consumer<String> log) {
    this.logins = logins;
    this.settings = settings;
    this.log = log;
    this.places = new Semaphore(settings.maxConnections());
    watchdog.scheduleWithFixedDelay(this::patrol, 100, 100, TimeUnit.MILLISECONDS);
  }

  int size() {
    return byId.size();
  }

  int openStatements() {
    return byId.values().stream().mapToInt(Client::openStatements).sum();
  }

  boolean isHealthy() {
    return !closed && logins.isHealthy();
  }

  void open(String id, Map<String, String> sent) {
    if (closed || !places.tryAcquire()) {
      throw error(
          closed
              ? "the server is shutting down"
              : "the server has its "
                  + settings.maxConnections()
                  + " connections open already (--max-connections)",
          "08004",
          -1);
    }
    String name =
        "#"
            + opened.incrementAndGet()
            + " "
            + sent.getOrDefault("user", "").replaceAll("[\\p{Cc}\\s]", "_");
    boolean kept = false;
    try {
      Client client =
          new Client(
              logins.open(sent),
              line ->
                  log.accept(
                      Instant.now().truncatedTo(ChronoUnit.MILLIS) + " " + name + " " + line));
      kept = byId.putIfAbsent(id, client) == null;
      if (!kept) {
        client.close();
        throw error("that connection is open already", "08002", -1);
      }
    } catch (SQLException e) {
      log.accept(
          Instant.now().truncatedTo(ChronoUnit.MILLIS)
              + " "
              + name
              + " login refused: "
              + e.getSQLState());
      throw error(String.valueOf(e.getMessage()), e.getSQLState(), e.getErrorCode());
    } finally {
      if (!kept) {
        places.release();
      }
    }
  }

  void close(String id) {
    Client client = byId.remove(id);
    if (client != null) {
      client.close();
      places.release();
    }
  }

  boolean isOpen(String id) {
    return byId.containsKey(id);
  }

  <T> T serve(String id, Request<T> request) {
    Client client = byId.get(id);
    if (client == null) {
      // Not Avatica's own code for this: its client would reconnect, and hide the lost transaction.
      throw error(
          "the connection is closed, or was unused for "
              + settings.idle().toSeconds()
              + " s (--idle)",
          "08003",
          -1);
    }
    client.enter();
    try {
      return request.run(client);
    } catch (SQLException e) {
      throw client.isBusyFor(settings.timeout())
          ? error(
              "the statement timed out after " + settings.timeout().toSeconds() + " s (--timeout)",
              "57014",
              -1)
          : error(String.valueOf(e.getMessage()), e.getSQLState(), e.getErrorCode());
    } finally {
      client.leave();
    }
  }

  private void patrol() {
    byId.forEach(
        (id, client) -> {
          if (client.isBusyFor(settings.timeout())) {
            client.cancel();
          } else if (client.closeWhatIsIdleFor(settings.idle())) {
            close(id);
          }
        });
  }

  /** The one kind of exception whose SQLState Avatica passes on. */
  static AvaticaRuntimeException error(String message, @Nullable String state, int code) {
    AvaticaRuntimeException error =
        new AvaticaRuntimeException(
            Secrets.hide(message),
            code == Service.ErrorResponse.MISSING_CONNECTION_ERROR_CODE ? -1 : code,
            requireNonNullElse(state, "HY000"),
            AvaticaSeverity.ERROR);
    error.setStackTrace(new StackTraceElement[0]);
    return error;
  }

  @Override
  public void close() {
    closed = true;
    watchdog.shutdown();
    byId.values().forEach(Client::cancel);
    List.copyOf(byId.keySet()).forEach(this::close);
  }
}
