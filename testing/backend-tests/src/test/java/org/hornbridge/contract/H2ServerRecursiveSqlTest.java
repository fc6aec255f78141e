package org.hornbridge.contract;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.SQLException;
import java.util.concurrent.atomic.AtomicInteger;
import org.h2.tools.Server;
import org.hornbridge.driver.TestDatabase;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class H2ServerRecursiveSqlTest extends RecursiveSqlContract {
  private static final AtomicInteger COUNT = new AtomicInteger();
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
  TestDatabase open(String settings) throws SQLException {
    return new TestDatabase(
        "jdbc:datalog:h2:tcp://127.0.0.1:"
            + server.getPort()
            + "/mem:served"
            + COUNT.incrementAndGet()
            + ";"
            + settings);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "COLLATION=ENGLISH STRENGTH PRIMARY"})
  void randomStatementsAgreeWithATable(String settings) throws SQLException {
    try (TestDatabase database = open(settings)) {
      // Here the values of a column all take one type, while H2 leaves each as it was computed.
      Tally tally = compareRandomStatements(database, settings.length(), true);
      // The server runs UNION ALL itself.
      assertThat(tally.inRounds()).isGreaterThan(tally.compared() / 10);
    }
  }
}
