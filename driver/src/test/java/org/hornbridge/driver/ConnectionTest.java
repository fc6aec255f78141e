package org.hornbridge.driver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ConnectionTest {
  @Test
  void theBareUrlIsAPrivateDatabase() throws SQLException {
    try (TestDatabase first = new TestDatabase("jdbc:datalog:").run("CREATE TABLE t (n INT)");
        TestDatabase second = first.another()) {
      second.refuses("?- t(N).", "42S02", "named t");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "engine=warp",
        "threads=0",
        "timeout=soon",
        "maxMemory=1x",
        "files=/no/such/folder"
      })
  void refusesABadSetting(String setting) {
    assertThatThrownBy(() -> TestDatabase.open(setting))
        .isInstanceOf(SQLException.class)
        .hasMessageContaining(setting.split("=")[0]);
  }

  @Test
  void readsItsOwnWritesAndNeverCommitsThem() throws SQLException {
    try (TestDatabase writer = TestDatabase.open("").run("CREATE TABLE t (n INT)");
        TestDatabase reader = writer.another()) {
      writer.connection().setAutoCommit(false);
      writer.run("INSERT INTO t VALUES 1");
      assertThat(writer.rows("?- t(N).")).containsExactly("1");
      assertThat(reader.rows("?- t(N).")).isEmpty();
      writer.connection().rollback();
      assertThat(writer.rows("?- t(N).")).isEmpty();
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void oneQuerySeesOneStateOfItsTables(boolean remote) throws Exception {
    org.h2.tools.Server server =
        org.h2.tools.Server.createTcpServer("-tcpPort", "0", "-ifNotExists").start();
    String url =
        "jdbc:datalog:h2:"
            + (remote ? "tcp://127.0.0.1:" + server.getPort() + "/" : "")
            + "mem:snapshot"
            + remote;
    try (TestDatabase reader = new TestDatabase(url);
        TestDatabase writer = reader.another()) {
      writer.run(
          "CREATE TABLE a (n INT) AS VALUES 0",
          "CREATE TABLE b (n INT, t VARCHAR) AS VALUES (0, 'x')");
      writer.connection().setAutoCommit(false);
      AtomicBoolean done = new AtomicBoolean();
      FutureTask<Boolean> writes =
          new FutureTask<>(
              () -> {
                while (!done.get()) {
                  writer.run("UPDATE a SET n = n + 1", "UPDATE b SET n = n + 1", "COMMIT");
                }
                return true;
              });
      new Thread(writes).start();
      try (PreparedStatement same = reader.connection().prepareStatement("?- a(_N), b(_N, x).")) {
        for (int i = 0; i < 500; i++) {
          assertThat(TestDatabase.rows(same.executeQuery())).containsExactly("TRUE");
        }
      } finally {
        done.set(true);
      }
      writes.get();
    } finally {
      server.stop();
    }
  }

  @Test
  void aPooledSessionCarriesNothingOver() throws SQLException {
    try (TestDatabase keeper = TestDatabase.open("").run("CREATE TABLE t (n INT)")) {
      try (TestDatabase first = keeper.another()) {
        first.run("SET @secret = 7", "CREATE LOCAL TEMPORARY TABLE mine (n INT)");
      }
      try (TestDatabase second = keeper.another()) {
        assertThat(second.rows("SELECT @secret")).containsExactly("null");
        second.refuses("?- mine(N).", "42S02", "mine");
        second.connection().setAutoCommit(false);
        second.run("INSERT INTO t VALUES 1");
      }
      try (TestDatabase third = keeper.another()) {
        assertThat(third.connection().getAutoCommit()).isTrue();
        assertThat(third.rows("?- t(N).")).isEmpty();
      }
    }
  }

  @Test
  void theLastCloseReleasesTheFile(@TempDir Path folder) throws Exception {
    try (TestDatabase first = new TestDatabase("jdbc:datalog:h2:" + folder.resolve("db"))) {
      first.run("CREATE TABLE t (n INT) AS VALUES 1").another().close();
    }
    try (java.nio.channels.FileChannel file =
        java.nio.channels.FileChannel.open(folder.resolve("db.mv.db"), StandardOpenOption.WRITE)) {
      assertThat(file.tryLock()).isNotNull();
    }
  }
}
