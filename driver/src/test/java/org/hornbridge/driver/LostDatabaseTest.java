package org.hornbridge.driver;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.sql.SQLException;
import org.h2.engine.SessionLocal;
import org.h2.jdbc.JdbcConnection;
import org.h2.tools.Server;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** H2 itself reports success for a commit on a database that it has closed after a fault. */
class LostDatabaseTest {
  @TempDir Path folder;

  private void losesTheTransactionAloud(String url) throws SQLException {
    try (TestDatabase writer = new TestDatabase(url);
        TestDatabase other = new TestDatabase("jdbc:h2:" + folder.resolve("db"))) {
      writer.run("CREATE TABLE t (a INT)").connection().setAutoCommit(false);
      writer.run("INSERT INTO t VALUES 1");
      // What H2 does when a statement runs out of heap. Unlike SHUTDOWN, it leaves sessions open.
      ((SessionLocal) ((JdbcConnection) other.connection()).getSession())
          .getDatabase()
          .shutdownImmediately();
      assertThatThrownBy(writer.connection()::commit).hasMessageContaining("has been closed");
    }
  }

  @Test
  void embedded() throws SQLException {
    losesTheTransactionAloud("jdbc:datalog:h2:" + folder.resolve("db"));
  }

  @Test
  void behindAServer() throws SQLException {
    Server server = Server.createTcpServer("-tcpPort", "0", "-ifNotExists").start();
    try {
      losesTheTransactionAloud(
          "jdbc:datalog:h2:tcp://127.0.0.1:" + server.getPort() + "/" + folder.resolve("db"));
    } finally {
      server.stop();
    }
  }
}
