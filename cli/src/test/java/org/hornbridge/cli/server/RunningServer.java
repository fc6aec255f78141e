package org.hornbridge.cli.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Map;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.hornbridge.cli.Main;

/** The real server in a process of its own, on a database with a user who is no admin. */
final class RunningServer implements AutoCloseable {
  private final Process process;
  private final String url;
  private final Path log;
  private final String database;

  RunningServer(Path folder, String... flags) throws Exception {
    this.database = "jdbc:datalog:h2:" + folder.resolve("db");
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
    this.log = folder.resolve("log");
    ProcessBuilder builder =
        java(
            System.getProperty("java.class.path"),
            Stream.concat(
                    Stream.of(
                        Main.class.getName(),
                        "serve",
                        "--port",
                        "0",
                        "--db",
                        database + ";USER=root;PASSWORD=hunter2;maxFacts=5000000"),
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
    try (InputStream body =
        URI.create(url.replaceAll(".*url=|;.*", "") + "/health").toURL().openStream()) {
      return new String(body.readAllBytes(), UTF_8);
    }
  }

  /** Sends SIGTERM. */
  @Override
  public void close() throws InterruptedException {
    process.destroy();
    process.waitFor();
  }
}
