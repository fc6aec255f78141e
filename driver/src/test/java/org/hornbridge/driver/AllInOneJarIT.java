package org.hornbridge.driver;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.jar.JarFile;
import java.util.zip.ZipEntry;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs after packaging, with nothing but the jar on the class path. */
class AllInOneJarIT {
  private static final Path JAR = Path.of("target/hornbridge-jdbc.jar").toAbsolutePath();

  @Test
  void runsRulesAndSqlAndPrintsNothingOfItsOwn(@TempDir Path folder) throws Exception {
    Path source =
        Files.writeString(
            folder.resolve("App.java"),
            """
        public class App {
          public static void main(String[] arguments) throws Exception {
            for (String engine : new String[] {"memory", "database"}) {
              try (var db = java.sql.DriverManager.getConnection("jdbc:datalog:h2:mem:app;engine=" + engine)) {
                var statement = db.createStatement();
                statement.execute("+e(1, 2). +e(2, 3).");
                statement.execute("CREATE RULES r AS $$ p(A, B) :- e(A, B). p(A, C) :- p(A, B), e(B, C). $$");
                var rows = statement.executeQuery("WITH RECURSIVE n (i) AS (SELECT b FROM p WHERE a = 1"
                    + " UNION SELECT i + 1 FROM n WHERE i < 4) SELECT SUM(i) FROM n");
                rows.next();
                System.out.print(rows.getInt(1) + " " + statement.getWarnings() + ";");
              }
            }
          }
        }
        """);
    Process java =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-cp",
                JAR.toString(),
                source.toString())
            .redirectErrorStream(true)
            .start();
    assertThat(new String(java.getInputStream().readAllBytes(), UTF_8)).isEqualTo("9 null;9 null;");
  }

  @Test
  void holdsNoClassThatAHostCouldHaveToo() throws IOException {
    try (JarFile jar = new JarFile(JAR.toFile())) {
      assertThat(
              jar.stream()
                  .map(ZipEntry::getName)
                  .filter(
                      name ->
                          name.endsWith(".class")
                              && !name.matches("(META-INF/versions/\\d+/)?org/(hornbridge|h2)/.*"))
                  .limit(10))
          .isEmpty();
    }
  }
}
