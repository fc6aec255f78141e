package org.hornbridge.cli.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.hornbridge.cli.Main;

/**
 * The real server in a process of its own, by default on a database with a user who is no admin.
 */
final class RunningServer implements AutoCloseable {
  private final Process process;
  private final String url;
  private final Path log;
  private final String database;

  RunningServer(Path folder, String... flags) throws Exception {
    this(folder, sample(folder) + ";USER=root;PASSWORD=hunter2;maxFacts=5000000", "1g", flags);
  }

  /** Serves any database, with a heap of the given size. */
  static RunningServer on(Path folder, String database, String heap, String... flags)
      throws Exception {
    return new RunningServer(folder, database, heap, flags);
  }

  private static String sample(Path folder) throws SQLException {
    String database = "jdbc:datalog:h2:" + folder.resolve("db");
    try (Connection admin = DriverManager.getConnection(database, "root", "hunter2");
        Statement statement = admin.createStatement()) {
      statement.execute(
          """
          CREATE TABLE edge (a INT, b INT) AS VALUES (1, 2), (2, 3);
          CREATE TABLE note (id INT PRIMARY KEY, t VARCHAR, d DATE, s TIMESTAMP, m DECIMAL(9, 2), y VARBINARY);
          CREATE TABLE secret (x INT);
          CREATE RULES r AS $$ path(Src, Dst) :- edge(Src, Dst). path(A, C) :- path(A, B), edge(B, C). $$;
          CREATE RULES s AS $$ leak(X) :- secret(X). $$;
          CREATE USER ann PASSWORD 'swordfish'; GRANT SELECT, INSERT, UPDATE, DELETE ON edge, note TO ann""");
    }
    return database;
  }

  private RunningServer(Path folder, String database, String heap, String[] flags)
      throws Exception {
    this.database = database.replaceFirst(";USER=.*", "");
    this.log = folder.resolve("log");
    ProcessBuilder builder =
        java(
            System.getProperty("java.class.path"),
            Stream.concat(
                    Stream.of(
                        "-Xmx" + heap,
                        "-XX:+UseParallelGC",
                        "-XX:TieredStopAtLevel=1",
                        Main.class.getName(),
                        "serve",
                        "--port",
                        "0",
                        "--db",
                        database),
                    Stream.of(flags))
                .toArray(String[]::new));
    builder.environment().put("HORNBRIDGE_KEYSTORE_PASSWORD", "changeit");
    this.process = builder.redirectOutput(log.toFile()).start();
    Matcher announced = Pattern.compile("(jdbc:avatica\\S+)\\s").matcher("");
    while (!announced.reset(log()).find()) {
      assertThat(process.isAlive()).as(log()).isTrue();
      Thread.sleep(50);
    }
    this.url = announced.group(1);
  }

  static ProcessBuilder java(String classPath, String... arguments) {
    return new ProcessBuilder(
            Stream.concat(
                    Stream.of(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-cp",
                        classPath),
                    Stream.of(arguments))
                .toList())
        .redirectErrorStream(true);
  }

  static List<String> column(Connection connection, String query) throws SQLException {
    try (Statement statement = connection.createStatement();
        ResultSet rows = statement.executeQuery(query)) {
      return column(rows, 1);
    }
  }

  static List<String> column(ResultSet rows, int column) throws SQLException {
    List<String> values = new ArrayList<>();
    while (rows.next()) {
      values.add(rows.getString(column));
    }
    return values;
  }

  static void run(Connection connection, String text) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.execute(text);
    }
  }

  static void refuses(Connection connection, String text, String state, String said) {
    SQLException error = catchThrowableOfType(SQLException.class, () -> run(connection, text));
    assertThat((Throwable) error).as("the error from %s", text).isNotNull();
    assertThat(error.getSQLState() + " " + error.getMessage()).startsWith(state).contains(said);
  }

  String url() {
    return url;
  }

  String database() {
    return database;
  }

  String log() throws IOException {
    return Files.readString(log);
  }

  /** The client sends the server its properties, but not its URL. */
  Connection connect(String setting) throws SQLException {
    Properties properties = new Properties();
    properties.putAll(Map.of("user", "ann", "password", "swordfish"));
    if (!setting.isEmpty()) {
      properties.put(setting.split("=")[0], setting.split("=")[1]);
    }
    return DriverManager.getConnection(url, properties);
  }

  String health() throws IOException {
    HttpURLConnection request =
        (HttpURLConnection)
            URI.create(url.replaceAll(".*url=|;.*", "") + "/health").toURL().openConnection();
    try (InputStream body =
        request.getResponseCode() == 200 ? request.getInputStream() : request.getErrorStream()) {
      return request.getResponseCode() + " " + new String(body.readAllBytes(), UTF_8);
    }
  }

  /** Sends SIGTERM. */
  @Override
  public void close() throws InterruptedException {
    process.destroy();
    process.waitFor();
  }
}
