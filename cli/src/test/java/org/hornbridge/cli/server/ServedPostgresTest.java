package org.hornbridge.cli.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.hornbridge.cli.server.RunningServer.column;
import static org.hornbridge.cli.server.RunningServer.refuses;
import static org.hornbridge.cli.server.RunningServer.run;

import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Types;
import java.time.OffsetDateTime;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The server over PostgreSQL, whose own driver is the peer. */
@EnabledIfSystemProperty(named = "postgres.url", matches = ".+")
@Timeout(300)
class ServedPostgresTest {
  private static final String ADMIN = System.getProperty("postgres.url", "");
  private static final String PLAIN =
      ADMIN.replaceFirst("/\\w*(\\?.*)?$", "/hornbridge_served_test");
  private static final String SERVED = PLAIN.replace("jdbc:", "jdbc:datalog:");
  private static final String USER = "hornbridge_served";

  /** Each line is a type, and then values of it. */
  private static final String VALUES =
      """
      bool | t | f
      int2 | -32768 | 32767
      int4 | -2147483648 | 0
      int8 | -9223372036854775808 | 9223372036854775807
      oid | 4294967295
      numeric | 1.50 | -123456789012345678901234567890.000000000000000000001 | 1e40 | 1e-40
      numeric | 1.5 | NaN | Infinity | -Infinity
      numeric(6,2) | 12.5 | -9999.99
      numeric(3,-2) | 12300
      numeric(2,5) | 0.00012
      float4 | 0.1 | 3.4e38
      float4 | NaN | -Infinity
      float8 | 0.1 | 5e-324 | 1.7976931348623157e308
      float8 | 1 | NaN | Infinity
      money | 1234.5 | -92233720368547758.08
      text | é😀" | \\
      varchar(3) | ab
      char(4) | ab | 😀
      bpchar | ab
      "char" | x
      name | n
      bytea | \\x00ff | \\x
      date | 2026-01-31 | 0001-01-01 | 1582-10-04 | 9999-12-31
      date | 2026-01-31 | infinity | -infinity | 4713-01-01 BC | 5874897-12-31
      time | 00:00 | 23:59:59
      time | 12:00:00.000001 | 24:00
      timetz | 10:00+02 | 24:00-15:59
      timestamp | 1960-03-01 12:00:01 | 9999-12-31 23:59:59
      timestamp | 2026-01-31 12:00:00.000001 | infinity | -infinity | 0044-03-15 BC | 294276-12-31
      timestamptz | 2026-01-31 12:00:00.000001+09 | infinity | 0044-03-15 BC
      interval | 1 year 2 mons -3 days 04:05:06.000007
      bit(3) | 101
      varbit | 1 | 0110
      uuid | f81d4fae-7dec-11d0-a765-00a0c91e6bf6
      json | {"a":  [1, null]} | null
      jsonb | {"a":  [1, null]}
      jsonpath | $.a[0]
      xml | <a>b</a>
      mood | glad
      price | 2.5
      pair | (1,"a b")
      int[] | {1,NULL} | {} | {{1,2},{3,4}} | [5:6]={7,8}
      text[] | {a,"b,c",NULL,"NULL"}
      float8[] | {NaN,1.5}
      date[] | {infinity}
      mood[] | {glad}
      int4range | [1,5) | empty
      tstzrange | [2026-01-01,infinity)
      int4multirange | {[1,2),[4,5)}
      inet | 192.0.2.1/24
      cidr | 2001:db8::/32
      macaddr | 08:00:2b:01:02:03
      point | (1,2)
      box | (2,2),(0,0)
      circle | <(0,0),1>
      polygon | ((0,0),(1,1),(1,0))
      tsvector | a b
      tsquery | a & b
      pg_lsn | 16/B374D848
      regclass | pg_class
      tid | (1,2)
      xid8 | 18446744073709551615""";

  @TempDir static Path folder;
  private static RunningServer server;

  @BeforeAll
  static void start() throws Exception {
    try (Connection admin = DriverManager.getConnection(ADMIN)) {
      run(admin, "DROP DATABASE IF EXISTS hornbridge_served_test WITH (FORCE)");
      for (String role : List.of(USER, "hornbridge_checked")) {
        run(admin, "DROP ROLE IF EXISTS " + role);
        run(admin, "CREATE ROLE " + role + " LOGIN PASSWORD 'right'");
      }
      run(admin, "CREATE DATABASE hornbridge_served_test OWNER " + USER);
    }
    try (Connection owner = connect(SERVED)) {
      run(
          owner,
          """
          CREATE TYPE mood AS ENUM ('sad', 'glad');
          CREATE DOMAIN price AS numeric(6, 2);
          CREATE TYPE pair AS (a int, b text);
          CREATE SCHEMA other;
          CREATE TABLE note (id int PRIMARY KEY, m mood, u uuid, j jsonb, l int[]);
          CREATE TABLE edge AS SELECT g a, g + 1 b FROM generate_series(1, 110000) g;
          CREATE TABLE late AS SELECT g, CASE WHEN g < 5000 THEN date '2026-01-31' ELSE 'infinity' END d FROM generate_series(1, 5000) g;
          CREATE VIEW big AS SELECT g, repeat('x', 5000) s FROM generate_series(1, 30000) g;
          CREATE RULES r AS $$ hop(Src, Dst) :- edge(Src, Dst). $$""");
    }
    server = serve("128m");
  }

  @AfterAll
  static void stop() throws InterruptedException {
    server.close();
  }

  private static RunningServer serve(String heap, String... flags) throws Exception {
    return RunningServer.on(Files.createTempDirectory(folder, "log"), SERVED, heap, flags);
  }

  private static Connection connect(String url) throws SQLException {
    return DriverManager.getConnection(url, USER, "right");
  }

  @ParameterizedTest
  @ValueSource(strings = {"protobuf", "json"})
  void givesEveryTypeItsValue(String serialization) throws Exception {
    try (RunningServer own = serve("128m", "--serialization", serialization);
        Connection served = connect(own.url());
        Connection plain = connect(PLAIN)) {
      run(served, "SET TIME ZONE 'Asia/Tokyo'");
      run(plain, "SET TIME ZONE 'Asia/Tokyo'");
      for (String line : VALUES.lines().toList()) {
        String[] parts = line.split(" \\| ", 2);
        String query =
            "SELECT v::%s FROM unnest(ARRAY[NULL, '%s']) v"
                .formatted(parts[0], parts[1].replace(" | ", "', '"));
        try (Statement peer = plain.createStatement();
            PreparedStatement ours = served.prepareStatement(query)) {
          // PostgreSQL's driver changes its protocol at the sixth run.
          for (int run = 0; run < (parts[0].endsWith("[]") ? 7 : 1); run++) {
            assertSameValues(line, ours.executeQuery(), peer.executeQuery(query));
          }
        }
      }
      assertThat(OffsetDateTime.parse(column(served, "SELECT now()").get(0).replace(' ', 'T')))
          .isBetween(OffsetDateTime.now().minusHours(1), OffsetDateTime.now());
      assertThat(column(served, "SELECT d FROM late ORDER BY g"))
          .isEqualTo(column(plain, "SELECT d FROM late ORDER BY g"));
    }
  }

  private static void assertSameValues(String line, ResultSet ours, ResultSet peer)
      throws SQLException {
    while (peer.next()) {
      assertThat(ours.next()).isTrue();
      if (peer.getString(1) == null || ours.getMetaData().getColumnType(1) == Types.VARCHAR) {
        assertThat(ours.getString(1)).as(line).isEqualTo(peer.getString(1));
      } else if (line.startsWith("numeric") || line.startsWith("price")) {
        assertThat(ours.getBigDecimal(1).toPlainString()).as(line).isEqualTo(peer.getString(1));
      } else if (line.startsWith("int2")) {
        assertThat(ours.getInt(1)).as(line).isEqualTo(peer.getInt(1));
      } else if (line.startsWith("date") || line.startsWith("time")) {
        assertThat(ours.getString(1).replace(".000", "")).as(line).isEqualTo(peer.getString(1));
      } else {
        assertThat(ours.getObject(1)).as(line).isEqualTo(peer.getObject(1));
      }
    }
    assertThat(ours.next()).isFalse();
  }

  @Test
  void takesTextAndArraysAsParameters() throws SQLException {
    try (Connection served = connect(server.url());
        PreparedStatement insert =
            served.prepareStatement("INSERT INTO note VALUES (1, ?, ?, ?, ?)");
        PreparedStatement ask = served.prepareStatement("?- note(id: Id, m: ?).")) {
      served.setAutoCommit(false);
      insert.setString(1, "glad");
      insert.setString(2, "f81d4fae-7dec-11d0-a765-00a0c91e6bf6");
      insert.setString(3, "[1]");
      insert.setArray(4, served.createArrayOf("INTEGER", new Object[] {1, 2}));
      insert.execute();
      assertThat(column(served, "SELECT concat_ws(' ', m, u, j, l) FROM note WHERE id = 1"))
          .containsExactly("glad f81d4fae-7dec-11d0-a765-00a0c91e6bf6 [1] {1,2}");
      ask.setString(1, "glad");
      assertThat(column(ask.executeQuery(), 1)).containsExactly("1");
    }
  }

  @Test
  void changesPropertiesBetweenTransactions() throws SQLException {
    try (Connection served = connect(server.url())) {
      served.setAutoCommit(false);
      served.rollback();
      run(served, "SELECT 1");
      served.commit();
      served.setTransactionIsolation(Connection.TRANSACTION_SERIALIZABLE);
      served.setReadOnly(true);
      served.setSchema("other");
      assertThat(column(served, "SHOW transaction_isolation")).containsExactly("serializable");
      assertThat(column(served, "SELECT current_schema")).containsExactly("other");
      refuses(served, "INSERT INTO public.note VALUES (2)", "25006", "read-only");
      refuses(served, "SELECT 1", "25P02", "aborted");
      served.rollback();
      served.setReadOnly(false);
      run(served, "INSERT INTO public.note VALUES (2)");
      refuses(served, "SELECT 1 / 0", "22012", "division");
      served.setAutoCommit(true);
      assertThat(column(served, "SELECT id FROM public.note WHERE id = 2")).isEmpty();

      run(served, "SET search_path = public, other");
      served.setAutoCommit(false);
      assertThat(column(served, "SHOW search_path")).containsExactly("public, other");
      served.setTransactionIsolation(Connection.TRANSACTION_READ_COMMITTED);
      assertThatThrownBy(() -> run(served, "SELECT 1")).hasMessageContaining("middle of a");
      served.rollback();
      assertThat(column(served, "SHOW transaction_isolation")).containsExactly("read committed");
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void sendsAResultLargerThanTheHeap(boolean autoCommit) throws SQLException {
    try (Connection served = connect(server.url());
        Statement statement = served.createStatement()) {
      served.setAutoCommit(autoCommit);
      ResultSet rows =
          statement.executeQuery(
              autoCommit
                  ? "SET work_mem = 8192; /* all /* of */ it */ SELECT * FROM big"
                  : "SELECT g, s FROM big WHERE g IN (SELECT src FROM hop) ORDER BY g");
      served.commit();
      assertThat(column(served, "SELECT 1")).containsExactly("1");
      int count = 0;
      while (rows.next()) {
        assertThat(rows.getInt(1)).isEqualTo(++count);
        assertThat(rows.getString(2)).hasSize(5000);
      }
      assertThat(count).isEqualTo(30_000);
      refuses(served, "SELECT repeat('x', 200000000)", "53200", "");
      served.rollback();
      assertThat(column(served, "SELECT count(*) FROM pg_class WHERE relpersistence = 't'"))
          .containsExactly("0");
    }
  }

  @Test
  void keepsTheMeaningOfAutocommit() throws SQLException {
    try (Connection served = connect(server.url());
        Connection plain = connect(PLAIN);
        Statement statement = served.createStatement()) {
      String count = "SELECT count(*) FROM note WHERE id > 10";
      statement.executeQuery("INSERT INTO note SELECT generate_series(11, 5010) RETURNING id");
      assertThat(column(plain, count)).containsExactly("5000");
      refuses(served, "DELETE FROM note WHERE id > 10 RETURNING 1 / (id - 5000)", "22012", "zero");
      run(served, "VACUUM note");
      run(served, "/* /* */ SELECT */ BEGIN");
      assertThat(column(served, "DELETE FROM note WHERE id > 10 RETURNING id")).hasSize(5000);
      run(served, "ROLLBACK");
      assertThat(column(served, count)).containsExactly("5000");
    }
  }

  @Test
  void timesOutAQueryThatStallsAfterItsFirstRows() throws Exception {
    try (RunningServer own = serve("128m", "--timeout=2");
        Connection served = connect(own.url())) {
      refuses(
          served,
          "SELECT g, CASE WHEN g = 99 THEN pg_sleep(1000) END FROM generate_series(1, 100) g",
          "57014",
          "--timeout");
      assertThat(column(served, "SELECT 1")).containsExactly("1");
    }
  }

  /** The build's own PostgreSQL trusts the first role, and checks the password of the second. */
  @Test
  void requiresThatThePasswordIsChecked() throws Exception {
    try (RunningServer own = serve("128m", "--require-password")) {
      for (String role : List.of(USER, "hornbridge_checked")) {
        boolean trusted =
            catchThrowable(() -> DriverManager.getConnection(PLAIN, role, "wrong").close()) == null;
        assertThatThrownBy(() -> DriverManager.getConnection(own.url(), role, "wrong"))
            .hasMessageContaining(trusted ? "pg_hba.conf" : "password authentication failed");
        assertThat(
                catchThrowable(() -> DriverManager.getConnection(own.url(), role, "right").close())
                    != null)
            .isEqualTo(trusted);
      }
      assertThat(own.health()).startsWith("200");
    }
  }
}
