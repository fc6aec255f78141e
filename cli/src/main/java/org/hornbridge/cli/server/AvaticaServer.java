package org.hornbridge.cli.server;

import com.google.common.base.Throwables;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.apache.calcite.avatica.remote.LocalService;
import org.apache.calcite.avatica.remote.Service;
import org.apache.calcite.avatica.server.HttpServer;
import org.eclipse.jetty.server.ServerConnector;

/** Avatica's HTTP server over the driver. */
public final class AvaticaServer implements AutoCloseable {
  private final ServerSettings settings;
  private final ClientAuthenticator authenticator;
  private final ClientConnections clients;
  private final HttpServer http;

  public AvaticaServer(ServerSettings settings, Consumer<String> log)
      throws SQLException, IOException {
    this.settings = settings;
    this.authenticator = new ClientAuthenticator(settings);
    this.clients = new ClientConnections(authenticator, settings, log);
    Service service = new LocalService(new StatementMeta(clients));
    HttpServer.Builder<org.eclipse.jetty.server.Server> builder =
        HttpServer.Builder.<org.eclipse.jetty.server.Server>newBuilder()
            .withPort(settings.port())
            .withHandler(
                service,
                org.apache.calcite.avatica.remote.Driver.Serialization.valueOf(
                    settings.serialization().name()))
            .withServerCustomizers(
                List.of(
                    jetty -> {
                      // Avatica alone would listen on every address.
                      ((ServerConnector) jetty.getConnectors()[0])
                          .setHost(settings.address().getHostAddress());
                      jetty.insertHandler(new RequestFilter(clients, settings));
                    }),
                org.eclipse.jetty.server.Server.class);
    Path keystore = settings.keystore();
    if (keystore != null) {
      builder.withTLS(
          keystore.toFile(),
          settings.keystorePassword(),
          keystore.toFile(),
          settings.keystorePassword());
    }
    this.http = builder.build();
    try {
      http.start();
    } catch (RuntimeException e) {
      clients.close();
      authenticator.close();
      throw new IOException(
          "cannot listen on port "
              + settings.port()
              + ": "
              + Throwables.getRootCause(e).getMessage(),
          e);
    }
  }

  /** The URL for Avatica's JDBC client. */
  public String clientUrl() {
    return "jdbc:avatica:remote:url=%s://%s:%s;serialization=%s"
        .formatted(
            settings.keystore() == null ? "http" : "https",
            com.google.common.net.InetAddresses.toUriString(settings.address()),
            http.getPort(),
            settings.serialization().name().toLowerCase(Locale.ROOT));
  }

  public void join() throws InterruptedException {
    http.join();
  }

  /** Cancels what is running, rolls back what is open, and closes the database. */
  @Override
  public void close() {
    clients.close();
    authenticator.close();
    http.stop();
  }
}
