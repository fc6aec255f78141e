package org.hornbridge.contract;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.h2.tools.Server;
import org.jspecify.annotations.Nullable;

/** A TCP server for in-memory databases of this process, which takes only local clients. */
final class H2Server implements AutoCloseable {
  private final List<Connection> keepers = new ArrayList<>();
  private @Nullable Server server;

  /**
   * Makes the database of an embedded URL, and gives the URL that reaches it through the server.
   */
  String share(String url) throws SQLException {
    if (server == null) {
      server = Server.createTcpServer("-tcpPort", "0", "-tcpDaemon").start();
    }
    keepers.add(DriverManager.getConnection(url));
    return url.replace("h2:", "h2:tcp://127.0.0.1:" + server.getPort() + "/");
  }

  @Override
  public void close() throws SQLException {
    for (Connection keeper : keepers) {
      keeper.close();
    }
    if (server != null) {
      server.stop();
    }
  }
}
