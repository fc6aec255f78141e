package org.hornbridge.reliability;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.hornbridge.cli.load.LoadSettings;
import org.hornbridge.cli.load.TableLoader;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.SourceText;
import org.hornbridge.jdbc.SourceSpanExecutor;
import org.jspecify.annotations.Nullable;

/**
 * The entry point for the Jazzer fuzzer. An input is parsed, checked and run, and must give a
 * result or a diagnostic. It runs as a user who is not an admin, so that no SQL in it can reach a
 * file or a socket.
 */
public final class FuzzTarget implements AutoCloseable {
  private static final String TABLES =
      """
      CREATE TABLE edge (src INT, dst INT, miles INT) AS VALUES (1, 2, 5), (2, 3, NULL), (3, 1, 7);
      CREATE TABLE employee (id INT PRIMARY KEY, name VARCHAR, manager_id INT, salary DECIMAL(8, 2), hired DATE, tags INT ARRAY)
        AS VALUES (1, 'Ann', NULL, 9.5, DATE '2026-01-31', ARRAY[1, NULL]), (2, 'Bo', 1, NULL, NULL, NULL);
      CREATE USER fuzz PASSWORD '';
      GRANT ALTER ANY SCHEMA TO fuzz""";
  private static final String RULES =
      "CREATE RULES r AS $$ path(A, B) :- edge(A, B, _). path(A, C) :- path(A, B), path(B, C). $$";
  private static final String FACT_TYPES =
      ".type R = [a: number, b: symbol, c: R] .type S = A {} | B {x: float, y: S} ";
  private static final List<String> FACT_READERS =
      List.of(
          FACT_TYPES
              + ".decl f(a: number, b: unsigned, c: float, d: symbol) .input f(filename=\"in\") .output f",
          FACT_TYPES + ".decl f(a: R, b: S) .input f(filename=\"in\", delimiter=\",\") .output f",
          FACT_TYPES
              + ".decl f(a: symbol, b: R) .input f(filename=\"in\", rfc4180=true) .output f");

  private static @Nullable FuzzTarget running;
  private final String parser;
  private final Path folder;
  private @Nullable Connection connection;

  /** The parser is a dialect, or sexp, sql or files. */
  FuzzTarget(String parser, Path folder) {
    this.parser = parser;
    this.folder = folder;
  }

  /** The arguments are the parser, and a folder to keep an input in. */
  public static void fuzzerInitialize(String[] arguments) {
    running = new FuzzTarget(arguments[0], Path.of(arguments[1]));
  }

  public static void fuzzerTestOneInput(byte[] input) throws SQLException {
    requireNonNull(running).check(input);
  }

  /**
   * Returns the SQLState, or 00000 on success. Throws if the input caused anything but a result or
   * a diagnostic.
   */
  String check(byte[] input) throws SQLException {
    String state = "00000";
    try {
      if (parser.equals("files")) {
        read(input);
      } else {
        run((parser.equals("sexp") ? "#lang datalog/sexp\n" : "") + new String(input, UTF_8));
      }
    } catch (IOException e) {
      state = ErrorKind.BAD_FILE.sqlState();
    } catch (SQLException e) {
      state = String.valueOf(e.getSQLState());
      if (state.equals(ErrorKind.INTERNAL.sqlState())
          || e.getCause() instanceof StackOverflowError) {
        throw new AssertionError(e.getMessage(), e.getCause());
      }
    }
    // Anything else may have written, and a finding must not depend on earlier inputs.
    if (!state.equals(ErrorKind.SYNTAX.sqlState())) {
      close();
    }
    return state;
  }

  private void run(String text) throws SQLException {
    try (Statement statement = connection().createStatement()) {
      statement.setQueryTimeout(1);
      statement.setMaxRows(1000);
      // The source interface keeps a text that does not look like a program from going to H2.
      boolean rows =
          parser.equals("sql")
              ? statement.execute(text)
              : ((SourceSpanExecutor) statement)
                  .execute(SourceText.of(text).span(0, text.length()), false);
      for (; rows || statement.getUpdateCount() >= 0; rows = statement.getMoreResults()) {
        for (ResultSet result = statement.getResultSet(); rows && result.next(); ) {
          for (int column = result.getMetaData().getColumnCount(); column > 0; column--) {
            result.getObject(column);
            result.getString(column);
          }
        }
      }
    }
  }

  /** The first byte picks the reader, and the rest is the file. */
  private void read(byte[] input) throws SQLException, IOException {
    int reader = input.length == 0 ? 0 : Math.floorMod(input[0] - '0', FACT_READERS.size() + 2);
    byte[] bytes = Arrays.copyOfRange(input, Math.min(1, input.length), input.length);
    if (reader < FACT_READERS.size()) {
      Files.write(folder.resolve("in"), bytes);
      run(FACT_READERS.get(reader));
      return;
    }
    Path file =
        Files.write(folder.resolve(reader == FACT_READERS.size() ? "in.csv" : "in.jsonl"), bytes);
    new TableLoader(connection(), LoadSettings.DEFAULTS, warning -> {})
        .load(List.of(Map.entry("loaded", file)));
  }

  private Connection connection() throws SQLException {
    if (connection == null) {
      String dialect =
          switch (parser) {
            case "sexp" -> "racket";
            case "sql", "files" -> "auto";
            default -> parser;
          };
      String url =
          "jdbc:datalog:h2:mem:"
              + UUID.randomUUID()
              + ";engine=memory;threads=1;maxFacts=20000;maxMemory=64m;dialect="
              + dialect
              + (parser.equals("files") ? ";files=" + folder : "");
      try (Connection admin = DriverManager.getConnection(url);
          Statement statement = admin.createStatement()) {
        statement.execute(TABLES);
        if (parser.equals("sql")) {
          statement.execute(RULES);
        }
        connection = DriverManager.getConnection(url, "fuzz", "");
      }
    }
    return connection;
  }

  @Override
  public void close() throws SQLException {
    if (connection != null) {
      connection.close();
      connection = null;
    }
  }
}
