package org.hornbridge.contract;

import java.sql.SQLException;
import org.h2.tools.Server;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;

/** The contract through an H2 server on loopback. */
class H2ServerInvariantTest extends H2InvariantContract {
  private static Server server;

  @BeforeAll
  static void start() throws SQLException {
    server = Server.createTcpServer("-tcpPort", "0", "-ifNotExists").start();
  }

  @AfterAll
  static void stop() {
    server.stop();
  }

  @Override
  String location() {
    return "tcp://127.0.0.1:" + server.getPort() + "/";
  }
}
