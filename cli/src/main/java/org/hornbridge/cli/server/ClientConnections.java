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
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.apache.calcite.avatica.AvaticaSeverity;
import org.apache.calcite.avatica.remote.AvaticaRuntimeException;
import org.apache.calcite.avatica.remote.Service;
import org.hornbridge.cli.output.PasswordRedactor;
import org.jspecify.annotations.Nullable;

/**
 * The server's open connections. It runs each request under a time limit, and closes idle
 * connections.
 */
final class ClientConnections implements AutoCloseable {
  static final String HEAP_IS_FULL =
      "the request needs more memory than the server has. Ask for less, or give it more with -Xmx.";
  private static final String DATABASE_LOST =
      "the database has been closed, and what was not committed before is lost. Restart the server.";

  private final ClientAuthenticator authenticator;
  private final ServerSettings settings;
  private final Consumer<String> log;
  private final Map<String, ClientConnection> byId = new ConcurrentHashMap<>();
  private final Semaphore permits;
  private final ScheduledExecutorService watchdog =
      Executors.newSingleThreadScheduledExecutor(
          new com.google.common.util.concurrent.ThreadFactoryBuilder()
              .setDaemon(true)
              .setNameFormat("watchdog")
              .build());
  private final AtomicLong opened = new AtomicLong();
  private final AtomicBoolean lost = new AtomicBoolean();
  private volatile boolean closed;

  interface Request<T> {
    T run(ClientConnection client) throws SQLException;
  }

  @SuppressWarnings(
      "FutureReturnValueIgnored") // The task throws nothing, and ends with the executor.
  ClientConnections(
      ClientAuthenticator authenticator, ServerSettings settings, Consumer<String> log) {
    this.authenticator = authenticator;
    this.settings = settings;
    this.log = log;
    this.permits = new Semaphore(settings.maxConnections());
    watchdog.scheduleWithFixedDelay(this::enforceTimeouts, 100, 100, TimeUnit.MILLISECONDS);
  }

  int size() {
    return byId.size();
  }

  int openStatements() {
    return byId.values().stream().mapToInt(ClientConnection::openStatements).sum();
  }

  boolean isHealthy() {
    return !closed && !isLost() && authenticator.keepAlive().isUp();
  }

  /**
   * Whether the database in this process has been closed under its clients. That is final, since
   * one in memory is gone, and whatever closed a file needs the operator's attention.
   */
  private boolean isLost() {
    if (!closed
        && (authenticator.keepAlive().isLost()
            || byId.values().stream().anyMatch(ClientConnection::hasLostDatabase))
        && lost.compareAndSet(false, true)) {
      log.accept(Instant.now().truncatedTo(ChronoUnit.MILLIS) + " " + DATABASE_LOST);
    }
    return lost.get();
  }

  private void checkDatabase(ClientConnection client) {
    if ((lost.get() || client.hasLostDatabase()) && isLost()) {
      throw error(DATABASE_LOST, "08006", -1);
    }
  }

  void open(String id, Map<String, String> sent) {
    if (isLost()) {
      throw error(DATABASE_LOST, "08006", -1);
    }
    if (closed || !permits.tryAcquire()) {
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
    boolean registered = false;
    try {
      ClientConnection client =
          new ClientConnection(
              authenticator.open(sent),
              settings.serialization(),
              line ->
                  log.accept(
                      Instant.now().truncatedTo(ChronoUnit.MILLIS) + " " + name + " " + line));
      registered = byId.putIfAbsent(id, client) == null;
      if (!registered) {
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
      if (!registered) {
        permits.release();
      }
    }
  }

  void close(String id) {
    // Checked before the removal, since this client may be the only one that can detect the loss.
    boolean abandoned = isLost();
    ClientConnection client = byId.remove(id);
    if (client != null) {
      // Closing a session of a lost database can hang, and has nothing to save.
      if (!abandoned) {
        client.close();
      }
      permits.release();
    }
  }

  boolean isOpen(String id) {
    return byId.containsKey(id);
  }

  <T> T serve(String id, Request<T> request) {
    ClientConnection client = byId.get(id);
    if (client == null) {
      // Avatica's own error code would make its client reconnect, and hide the lost transaction.
      throw error(
          "the connection is closed, or was unused for "
              + settings.idle().toSeconds()
              + " s (--idle)",
          "08003",
          -1);
    }
    client.beginRequest();
    try {
      checkDatabase(client);
      T answer = request.run(client);
      checkDatabase(client);
      return answer;
    } catch (OutOfMemoryError e) {
      if (client.backend().cacheKey() == null) {
        // A message from the database may be half read.
        close(id);
        throw error(HEAP_IS_FULL + " The connection is closed.", "08006", -1);
      }
      throw error(HEAP_IS_FULL, "54000", -1);
    } catch (SQLException e) {
      throw client.isBusyFor(settings.timeout())
          ? error(
              "the statement timed out after " + settings.timeout().toSeconds() + " s (--timeout)",
              "57014",
              -1)
          : error(String.valueOf(e.getMessage()), e.getSQLState(), e.getErrorCode());
    } finally {
      client.endRequest();
    }
  }

  private void enforceTimeouts() {
    try {
      byId.forEach(
          (id, client) -> {
            if (client.isBusyFor(settings.timeout())) {
              client.cancel();
            } else if (client.closeIdleStatements(settings.idle())) {
              close(id);
            }
          });
    } catch (OutOfMemoryError e) {
      // A statement has filled the heap for a moment. Throwing would cancel all later checks.
    }
  }

  /** Creates the only kind of exception whose SQLState Avatica passes to the client. */
  static AvaticaRuntimeException error(String message, @Nullable String state, int code) {
    AvaticaRuntimeException error =
        new AvaticaRuntimeException(
            PasswordRedactor.redact(message),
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
    byId.values().forEach(ClientConnection::cancel);
    List.copyOf(byId.keySet()).forEach(this::close);
  }
}
