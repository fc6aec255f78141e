package org.hornbridge.benchmarks;

import static java.util.stream.Collectors.joining;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.stream.IntStream;

/** A job's programs, and the folder of tab-separated files that it reads. */
record Workload(String name, Path facts) {
  static final Path FOLDER = Path.of("benchmarks/workloads");

  /** Writes the inputs of all the workloads, each in a folder of its name. */
  static Path generate(double scale) throws IOException, InterruptedException {
    Path folder = Path.of("benchmarks/target/facts-" + scale);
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

  String text(String extension) throws IOException {
    return Files.readString(FOLDER.resolve(name + extension));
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
