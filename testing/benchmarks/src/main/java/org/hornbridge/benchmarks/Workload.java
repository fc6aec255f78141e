package org.hornbridge.benchmarks;

import static java.util.stream.Collectors.joining;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A benchmark workload: its programs, and the folder of tab-separated files that they read. */
record Workload(String name, Path facts) {
  static final Path FOLDER = Path.of("testing/benchmarks/workloads");

  /** The workloads that the headline figure is taken over. */
  static final List<String> EIGHT =
      List.of("tc", "same_generation", "andersen", "cspa", "reach", "chain", "triangles", "access");

  private static final Path AIR_ROUTES = Path.of("../shared/data/air-routes");

  /** The workloads of these names, or all if there are none. */
  static List<Workload> all(double scale, List<String> only)
      throws IOException, InterruptedException, SQLException {
    Path folder = generate(scale);
    List<String> names = new ArrayList<>(EIGHT);
    names.addAll(
        List.of("components", "shortest_paths", "intervals", "wide_rows", "tagged", "skew"));
    if (scale == 1 && Files.exists(AIR_ROUTES)) {
      names.add("air_routes");
      writeRoutes(Files.createDirectories(folder.resolve("air_routes")).resolve("edge.facts"));
    }
    return names.stream()
        .filter(name -> only.isEmpty() || only.contains(name))
        .map(name -> new Workload(name, folder.resolve(name)))
        .toList();
  }

  private static void writeRoutes(Path file) throws SQLException, IOException {
    Map<String, String> codes = new HashMap<>();
    StringBuilder routes = new StringBuilder();
    try (Connection h2 = DriverManager.getConnection("jdbc:h2:mem:");
        Statement sql = h2.createStatement()) {
      for (ResultSet node =
              sql.executeQuery("SELECT * FROM CSVREAD('" + AIR_ROUTES + "/nodes.csv')");
          node.next(); ) {
        codes.put(node.getString("~id"), node.getString("code:string"));
      }
      for (ResultSet edge =
              sql.executeQuery(
                  "SELECT * FROM CSVREAD('"
                      + AIR_ROUTES
                      + "/edges.csv') WHERE \"~label\" = 'route'");
          edge.next(); ) {
        routes.append(
            codes.get(edge.getString("~from")) + "\t" + codes.get(edge.getString("~to")) + "\n");
      }
    }
    Files.writeString(file, routes);
  }

  /** Writes the inputs of the workloads, each in a folder of its name. */
  private static Path generate(double scale) throws IOException, InterruptedException {
    Path folder = Path.of("testing/benchmarks/target/facts-" + scale);
    if (!Files.exists(folder.resolve("done"))) {
      Process python =
          new ProcessBuilder(
                  "python3",
                  FOLDER.resolve("generate.py").toString(),
                  folder.toString(),
                  "1",
                  String.valueOf(scale))
              .inheritIO()
              .start();
      if (python.waitFor() != 0) {
        throw new IOException("generate.py failed");
      }
      Files.createFile(folder.resolve("done"));
    }
    return folder;
  }

  Path souffleFile() {
    return FOLDER.resolve(name + ".dl");
  }

  /** What Hornbridge runs: Soufflé's own program, unless the job needs a recursive minimum. */
  Path programFile() {
    Path standard = FOLDER.resolve(name + ".standard.dl");
    return Files.exists(standard) ? standard : souffleFile();
  }

  String program() throws IOException {
    return Files.readString(programFile());
  }

  /** The workload in DuckDB's SQL, or null if its recursion is not linear. */
  @Nullable String sql() throws IOException {
    Path file = FOLDER.resolve((name.equals("air_routes") ? "tc" : name) + ".sql");
    return Files.exists(file) ? Files.readString(file) : null;
  }

  /** Opens H2 or DuckDB with a table for each file, whose columns are c0, c1 and so on. */
  Connection load(String url) throws SQLException, IOException {
    Connection connection = DriverManager.getConnection(url);
    try (Statement statement = connection.createStatement();
        DirectoryStream<Path> files = Files.newDirectoryStream(facts, "*.facts")) {
      for (Path file : files) {
        String[] first;
        try (BufferedReader lines = Files.newBufferedReader(file)) {
          first = lines.readLine().split("\t", -1);
        }
        String columns =
            IntStream.range(0, first.length)
                .mapToObj(i -> "c" + i + (first[i].matches("\\d+") ? " INT" : " VARCHAR"))
                .collect(joining(", "));
        String table = file.getFileName().toString().replace(".facts", "");
        String path = "'" + file.toString().replace("'", "''") + "'";
        statement.execute("CREATE TABLE " + table + " (" + columns + ")");
        statement.execute(
            url.startsWith("jdbc:duckdb:")
                ? "COPY " + table + " FROM " + path + " (DELIMITER '\t', HEADER false)"
                : "INSERT INTO "
                    + table
                    + " SELECT * FROM CSVREAD("
                    + path
                    + ", '"
                    + columns.replace(", ", "\t")
                    + "', 'fieldSeparator=\t')");
      }
    }
    return connection;
  }
}
