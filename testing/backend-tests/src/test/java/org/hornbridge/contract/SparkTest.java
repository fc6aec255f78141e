package org.hornbridge.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Set;
import org.hornbridge.driver.TestDatabase;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** Runs under the profile spark, on a master in this process. */
@EnabledIfSystemProperty(named = "spark.test.home", matches = ".+")
class SparkTest extends BackendContract {
  /** Planning and compiling would take far longer than the work. */
  static final String FOR_SMALL_DATA =
      ";spark.sql.codegen.wholeStage=false;spark.sql.adaptive.enabled=false;spark.sql.shuffle.partitions=2;spark.sql.autoBroadcastJoinThreshold=-1";

  /** Every step is a Spark job, so these are a sample. */
  private static final Set<String> SAMPLE =
      Set.of(
          "recursion/mutual",
          "recursion/non-linear",
          "recursion/shortest",
          "aggregates/empty",
          "nulls/bind-but-never-join",
          "order/limit-and-offset",
          "values/lists");

  @Override
  String create() {
    return "jdbc:datalog:spark:local[2]" + FOR_SMALL_DATA;
  }

  @Override
  String adapt(String sql) {
    return sql.replace(" PRIMARY KEY", "")
        .replace("DOUBLE PRECISION", "DOUBLE")
        .replace("INT ARRAY", "ARRAY<INT>")
        .replaceAll("ARRAY\\[(.*?)]", "array($1)")
        .replaceAll("(?m)^.*\"Order Lines\".*\n", "");
  }

  @Override
  boolean runs(String name, String engine) {
    return SAMPLE.contains(name);
  }

  @Override
  long scratchTables(TestDatabase session) throws SQLException {
    return session
        .run("CREATE SCHEMA IF NOT EXISTS hornbridge_scratch")
        .rows("SHOW TABLES IN hornbridge_scratch")
        .size();
  }

  @Test
  void readsParquetByItsPath(@TempDir Path folder) throws SQLException {
    database.run(
        "INSERT OVERWRITE DIRECTORY '"
            + folder.resolve("files")
            + "' USING parquet SELECT name COLLATE UTF8_LCASE AS name, weight FROM VALUES ('a', 0.1F), ('A', 2F) v (name, weight)");
    assertThat(
            database.rows(
                "?- parquet.`" + folder.resolve("files") + "`(name: a, weight: W), W = 0.1e0."))
        .containsExactly("0.1");
  }

  @Test
  void refusesWhatNeedsTransactions() {
    assertThatThrownBy(() -> database.connection().setAutoCommit(false))
        .hasMessageContaining("no transactions");
    database.refuses("+edge(9, 9, 9).", "0A000", "no transactions");
    database.refuses("CREATE RULES r AS $$ p(1). $$", "0A000", "CREATE RULES");
    database.refuses("?- employee(salary: S), T = S / 3.", "42000", "DECIMAL");
    assertThatThrownBy(() -> new TestDatabase(database.url() + ";password=x"))
        .hasMessageContaining("no logins");
  }
}
