package org.hornbridge.cli;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.PrintWriter;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.concurrent.Callable;
import org.hornbridge.cli.server.AvaticaServer;
import org.hornbridge.cli.server.ServerSettings;
import org.hornbridge.h2.HeapGuardInstaller;
import org.hornbridge.session.ConnectionUrl;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The {@code hornbridge serve} command, which serves a database to Avatica clients. */
@Command(
    name = "serve",
    description = "Serves a database to Avatica clients, who log in as its users.",
    showDefaultValues = true)
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class ServeCommand implements Callable<Integer> {
  private static final String KEYSTORE_PASSWORD = "HORNBRIDGE_KEYSTORE_PASSWORD";
  @Spec private CommandSpec spec;

  @Option(names = "--db", required = true, paramLabel = "URL", description = "A jdbc:datalog: URL.")
  private String url;

  @Option(
      names = "--host",
      description = "The address to listen on. Any but loopback needs --require-password.")
  private String host = "127.0.0.1";

  @Option(names = "--port", description = "The port; 0 takes a free one.")
  private int port = 8765;

  @Option(names = "--serialization", paramLabel = "S", description = "protobuf or json.")
  private ServerSettings.Serialization serialization = ServerSettings.Serialization.PROTOBUF;

  @Option(
      names = "--require-password",
      description = "Refuse logins whose password is empty or is not checked.")
  private boolean requirePassword;

  @Option(
      names = "--allow-admin",
      description = "Let admins log in. They can read files and run Java on this machine.")
  private boolean allowAdmin;

  @Option(
      names = "--allow-settings",
      description = "Let clients set files and threads, and raise budgets.")
  private boolean allowSettings;

  @Option(
      names = "--keystore",
      paramLabel = "FILE",
      description = "Use TLS, with this key store and the password in " + KEYSTORE_PASSWORD + ".")
  private @Nullable Path keystore;

  @Option(names = "--max-connections", paramLabel = "N", description = "Open connections.")
  private int maxConnections = 100;

  @Option(names = "--max-request", paramLabel = "BYTES", description = "The size of one request.")
  private int maxRequest = 16 << 20;

  @Option(names = "--timeout", paramLabel = "SECONDS", description = "The time for one request.")
  private int timeout = 120;

  @Option(
      names = "--idle",
      paramLabel = "SECONDS",
      description = "Close statements and connections that are unused for this long.")
  private int idle = 1800;

  @Override
  public Integer call() throws CommandFailure, SQLException, IOException, InterruptedException {
    String password = System.getenv(KEYSTORE_PASSWORD);
    require(
        url.startsWith(ConnectionUrl.PREFIX), "--db takes a URL such as jdbc:datalog:h2:./shop");
    require(
        port >= 0
            && port <= 0xFFFF
            && maxConnections > 0
            && maxRequest > 0
            && timeout > 0
            && idle > 0,
        "a port or a limit is out of range");
    require(
        keystore == null || (password != null && Files.isReadable(keystore)),
        "--keystore needs a file that can be read, and its password in " + KEYSTORE_PASSWORD);
    InetAddress address = InetAddress.getByName(host);
    require(
        address.isLoopbackAddress() || requirePassword,
        "other machines can reach "
            + host
            + ", so give --require-password, and --keystore too unless you trust the network");
    PrintWriter err = spec.commandLine().getErr();
    if (!HeapGuardInstaller.install()) {
      err.println("warning: H2 cannot be guarded, and closes its database if it runs out of heap");
    }
    AvaticaServer server =
        new AvaticaServer(
            new ServerSettings(
                url,
                address,
                port,
                serialization,
                keystore,
                requireNonNullElse(password, ""),
                requirePassword,
                allowAdmin,
                allowSettings,
                maxConnections,
                maxRequest,
                Duration.ofSeconds(timeout),
                Duration.ofSeconds(idle)),
            err::println);
    Runtime.getRuntime().addShutdownHook(new Thread(server::close));
    err.println("Listening. Clients connect to " + server.clientUrl());
    server.join();
    return 0;
  }

  private static void require(boolean holds, String otherwise) throws CommandFailure {
    if (!holds) {
      throw new CommandFailure(CommandFailure.USAGE, otherwise);
    }
  }
}
