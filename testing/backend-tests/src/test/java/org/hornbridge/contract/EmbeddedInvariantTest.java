package org.hornbridge.contract;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import org.h2.tools.Server;
import org.hornbridge.driver.TestDatabase;
import org.junit.jupiter.api.Test;

/** The contract on embedded H2, and what only that can do. */
public class EmbeddedInvariantTest extends H2InvariantContract {
  @Override
  String location() {
    return "";
  }

  /** A Java function for H2 to call. */
  public static int writeAndCommit(Connection connection, String text) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.execute(text);
      connection.commit();
      return 1;
    }
  }

  @Test
  void aJavaFunctionCannotCommitAGuardedTable() throws SQLException {
    storeRules();
    database.run(
        "CREATE ALIAS finish FOR '" + getClass().getName() + ".writeAndCommit'",
        "CALL finish('INSERT INTO other VALUES (1)')");
    database.error("CALL finish('" + OVERDRAW + "')");
    assertNothingIsBroken();
    assertThat(plain("").rows("SELECT * FROM other")).containsExactly("1");
  }

  @Test
  void ddlMayWriteToOtherTablesButNotByCascadeToGuardedOnes() throws SQLException {
    storeRules();
    database.run(
        "CREATE TABLE top (id INT PRIMARY KEY) AS VALUES 1",
        "ALTER TABLE parent ADD FOREIGN KEY (id) REFERENCES top ON DELETE CASCADE",
        "CREATE TABLE moved AS SELECT a FROM FINAL TABLE (INSERT INTO other VALUES (1))");
    database.refuses(
        "CREATE TABLE gone AS SELECT id FROM OLD TABLE (DELETE FROM top)", "23513", "parent");
    database.refuses("DELETE FROM top", "23513", "orphan");
    assertThat(plain("").rows("SELECT * FROM top")).containsExactly("1");
    assertNothingIsBroken();
  }

  @Test
  void aReaderWithPlainH2CannotHoldTheTurn() throws SQLException {
    storeRules();
    plain(createUser("reader")).run("BEGIN", "UPDATE hornbridge.commits SET turn = 0");
    database.run(lockTimeout(300), "INSERT INTO acct VALUES (2, 2)");
    database.refuses(OVERDRAW, "23513");
  }

  @Test
  void aClientOfAServerInThisProcessSeesThatItsSnapshotIsOld() throws SQLException {
    storeRules();
    database.run("INSERT INTO parent VALUES (2)");
    Server server = Server.createTcpServer("-tcpPort", "0").start();
    try (TestDatabase client =
        new TestDatabase(
            database.url().replace("mem:", "tcp://127.0.0.1:" + server.getPort() + "/mem:"))) {
      client.connection().setTransactionIsolation(Connection.TRANSACTION_SERIALIZABLE);
      client.run("SET AUTOCOMMIT OFF", "INSERT INTO child VALUES (2)");
      database.run("DELETE FROM parent WHERE id = 2");
      client.refuses("COMMIT", "40001");
    } finally {
      server.stop();
    }
  }

  @Test
  void aProgramCanMakeATableWhenALoginWouldFail() throws SQLException {
    TestDatabase admin = open(createUser("root"));
    database.run("ALTER USER root ADMIN TRUE");
    admin.run(
        "ALTER USER root SET PASSWORD 'new'",
        "+fresh(1).",
        "SET EXCLUSIVE 1",
        "+fresher(2).",
        "SET EXCLUSIVE 0");
    assertThat(database.rows("SELECT * FROM fresh, fresher")).containsExactly("1|2");
  }
}
