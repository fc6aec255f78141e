package org.hornbridge.contract;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.google.common.base.Splitter;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.hornbridge.cli.Main;
import org.hornbridge.cli.server.AvaticaServer;
import org.hornbridge.cli.server.ServerSettings;
import org.hornbridge.driver.TestDatabase;
import org.hornbridge.driver.Transcript;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What every backend does, on both engines. Its SQL is what they all read. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class BackendContract {
  static final Path GOLDEN = Path.of("../../driver/src/test/resources/golden");
  static final String CLOSURE =
      "path(A, B) :- edge(A, B, _). path(A, C) :- path(A, B), edge(B, C, _). ";
  static final String AIR_ROUTES =
      """
    reach(B) :- route("AUS", B, _).
    reach(B) :- reach(A), route(A, B, _).
    reached(count(A)) :- reach(A).
    missed(count(A)) :- airport(A), not reach(A).
    distance(To, min(D)) :- route("AUS", To, D).
    distance(To, min(Far + Hop)) :- distance(Via, Far), route(Via, To, Hop).
    ?- reached(Reached), missed(Missed), distance("WLG", Miles).""";

  /** Holds the golden tables, and keeps the database open. */
  TestDatabase database;

  /** The URL of a new, empty database. */
  abstract String create() throws Exception;

  /** The golden tables' SQL in this backend's spelling. */
  String adapt(String sql) {
    return sql;
  }

  /** Whether a golden case is one for this backend. */
  boolean runs(String name, String engine) {
    return true;
  }

  /** The number of scratch tables that a session holds. */
  abstract long scratchTables(TestDatabase session) throws SQLException;

  @BeforeAll
  void load() throws Exception {
    database = new TestDatabase(create());
    for (String statement :
        Splitter.on(";\n")
            .omitEmptyStrings()
            .split(adapt(Files.readString(GOLDEN.resolve("tables.sql"))))) {
      database.run(statement);
    }
  }

  @AfterAll
  void close() throws SQLException {
    database.close();
  }

  TestDatabase open(String settings) throws SQLException {
    return new TestDatabase(database.url() + ";" + settings);
  }

  Stream<Arguments> goldenCases() throws IOException {
    try (Stream<Path> files = Files.walk(GOLDEN)) {
      List<String> names =
          files
              .map(file -> GOLDEN.relativize(file).toString())
              .filter(name -> name.endsWith(".dl"))
              .map(name -> name.replace(".dl", "").replace('\\', '/'))
              .sorted()
              .toList();
      return Stream.of("memory", "database")
          .flatMap(
              engine ->
                  names.stream()
                      .filter(name -> runs(name, engine))
                      .map(name -> Arguments.of(name, engine)));
    }
  }

  @ParameterizedTest(name = "{0} on {1}")
  @MethodSource("goldenCases")
  void givesTheGoldenAnswers(String name, String engine) throws Exception {
    try (TestDatabase session = open("engine=" + engine)) {
      assertThat(
              Transcript.run(session.connection(), Files.readString(GOLDEN.resolve(name + ".dl"))))
          .isEqualTo(Files.readString(GOLDEN.resolve(name + ".expected")));
      assertThat(scratchTables(session)).isZero();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"memory", "database"})
  void keepsTextAsData(String engine) throws SQLException {
    String text = "'); DROP TABLE edge; -- \\' \"q\" $$ ${env:HOME} {0} ? `\n😀";
    try (TestDatabase session = open("engine=" + engine)) {
      assertThat(
              session.rows(
                  "?- employee(id: 1, name: _N), _N != ?, T = _N || ?, T in [?].",
                  text,
                  text,
                  "ann" + text))
          .containsExactly("ann" + text);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"memory", "database"})
  void reportsAnOverflowAndGoesOn(String engine) throws SQLException {
    try (TestDatabase session = open("engine=" + engine)) {
      session.refuses("?- edge(src: A), B = A * 9223372036854775807.", "22003");
      assertThat(session.rows("?- employee(id: ?, name: N).", 2)).containsExactly("bob");
      assertThat(scratchTables(session)).isZero();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"memory", "database"})
  void canBeCancelled(String engine) throws SQLException {
    try (TestDatabase session = open("engine=" + engine);
        Statement statement = session.connection().createStatement()) {
      CompletableFuture<Void> cancelling =
          CompletableFuture.runAsync(
              () -> assertThatCode(statement::cancel).doesNotThrowAnyException(),
              CompletableFuture.delayedExecutor(1, TimeUnit.SECONDS));
      assertThat(
              catchThrowableOfType(
                      SQLException.class,
                      () ->
                          statement.execute(
                              "low(min(N)) :- edge(N, _, _). low(min(N - 1)) :- low(N). low(N)?"))
                  .getSQLState())
          .isEqualTo("57014");
      cancelling.join();
      assertThat(scratchTables(session)).isZero();
    }
  }

  @Test
  void letsSqlReadAProgram() throws SQLException {
    assertThat(
            database.rows(
                "SELECT e.name FROM TABLE(DATALOG($$?- employee(id: Who, manager_id: ?).$$)) r JOIN employee e ON e.id = r.who",
                1))
        .containsExactly("bob", "cy");
  }

  /** The edges join 1, 2, 3 and 4 into one class, which a procedure finds between two strata. */
  @Test
  void runsAProcedureOnScratchTables() throws SQLException {
    try (TestDatabase session = open("engine=database")) {
      assertThat(
              session.rows(
                  """
          .decl edge(src:number, dst:number) .input edge
          .decl same(a:number, b:number) eqrel
          same(a, b) :- edge(a, b).
          same(7, 8).
          .decl peer(a:number) .output peer
          peer(a) :- same(4, a)."""))
          .containsExactlyInAnyOrder("1", "2", "3", "4");
    }
  }

  @Test
  void listsItsColumns() throws SQLException {
    DatabaseMetaData about = database.connection().getMetaData();
    List<String> found = new ArrayList<>();
    for (ResultSet column =
            about.getColumns(
                null, null, about.storesUpperCaseIdentifiers() ? "MAYBE" : "maybe", null);
        column.next(); ) {
      found.add(
          column.getString("COLUMN_NAME").toLowerCase(Locale.ROOT) + column.getInt("DATA_TYPE"));
    }
    assertThat(found).containsExactly("a" + java.sql.Types.INTEGER, "b" + java.sql.Types.INTEGER);
  }

  @Test
  void servesTheCommandLineAndRemoteClients(@TempDir Path folder) throws Exception {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Path rows =
        Files.writeString(folder.resolve("rows.csv"), "name,price,since\nit's,1.50,2026-01-31\n");
    Path program = Files.writeString(folder.resolve("ask.dl"), "?- loaded(N, P, S).");
    Main.run(
        out,
        out,
        "run",
        "--db",
        database.url(),
        "--format",
        "csv",
        "--load",
        "loaded=" + rows,
        program.toString());
    assertThat(out.toString(UTF_8)).isEqualTo("N,P,S\nit's,1.50,2026-01-31\n");
    ServerSettings settings =
        new ServerSettings(
            database.url(),
            InetAddress.getLoopbackAddress(),
            0,
            ServerSettings.Serialization.PROTOBUF,
            null,
            "",
            false,
            true,
            false,
            5,
            1 << 20,
            Duration.ofMinutes(2),
            Duration.ofMinutes(2));
    try (AvaticaServer server = new AvaticaServer(settings, line -> {});
        Connection client =
            DriverManager.getConnection(
                server.clientUrl(), database.connection().getMetaData().getUserName(), "")) {
      for (String text :
          List.of("?- employee(id: ?, name: N).", "SELECT name FROM employee WHERE id = ?")) {
        PreparedStatement ask = client.prepareStatement(text);
        ask.setInt(1, 2);
        assertThat(TestDatabase.rows(ask.executeQuery())).containsExactly("bob");
      }
    }
  }

  /** Writes airport.csv and route.csv. */
  static void writeAirRoutes(Path folder) throws SQLException {
    String data = TestDatabase.shared("data/air-routes").toString().replace("'", "''");
    try (TestDatabase h2 = TestDatabase.open("")) {
      h2.run(
          "CREATE TABLE a (id INT PRIMARY KEY, code VARCHAR) AS SELECT \"~id\", \"code:string\" FROM CSVREAD('"
              + data
              + "/nodes.csv', NULL, 'charset=UTF-8') WHERE \"~label\" = 'airport'");
      h2.rows("CALL CSVWRITE(?, 'SELECT code FROM a')", folder.resolve("airport.csv").toString());
      h2.rows(
          "CALL CSVWRITE(?, ?)",
          folder.resolve("route.csv").toString(),
          "SELECT f.code src, t.code dst, e.\"dist:int\" miles FROM CSVREAD('"
              + data
              + "/edges.csv') e LEFT JOIN a f ON f.id = e.\"~from\" LEFT JOIN a t ON t.id = e.\"~to\" WHERE e.\"~label\" = 'route'");
    }
  }
}
