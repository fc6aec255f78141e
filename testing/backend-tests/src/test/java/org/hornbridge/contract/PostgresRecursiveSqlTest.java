package org.hornbridge.contract;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.SQLException;
import org.hornbridge.driver.TestDatabase;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@EnabledIfSystemProperty(named = "postgres.url", matches = ".+")
class PostgresRecursiveSqlTest extends RecursiveSqlContract {
  @Override
  TestDatabase open(String settings) throws SQLException {
    return emptyDatabase(settings);
  }

  static TestDatabase emptyDatabase(String settings) throws SQLException {
    String server = System.getProperty("postgres.url");
    try (TestDatabase admin = new TestDatabase(server)) {
      admin.run(
          "DROP DATABASE IF EXISTS hornbridge_bridge WITH (FORCE)",
          "CREATE DATABASE hornbridge_bridge TEMPLATE template0 ENCODING 'UTF8' LOCALE_PROVIDER icu ICU_LOCALE 'en'");
    }
    return new TestDatabase(
        server
                .replace("jdbc:", "jdbc:datalog:")
                .replaceFirst("/\\w*(?=\\?|$)", "/hornbridge_bridge")
            + ";"
            + settings);
  }

  @ParameterizedTest
  @ValueSource(strings = {"engine=memory", "engine=database"})
  void randomStatementsAgreeWithATable(String settings) throws SQLException {
    try (TestDatabase database = open(settings)) {
      Tally tally = compareRandomStatements(database, settings.hashCode(), false);
      assertThat(tally.recursed()).isGreaterThan(tally.compared() / 4);
      assertThat(tally.inRounds()).as("PostgreSQL runs a linear recursion itself").isZero();
    }
  }
}
