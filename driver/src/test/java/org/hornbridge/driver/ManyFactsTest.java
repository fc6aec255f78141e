package org.hornbridge.driver;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.SQLException;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Past 10,000, facts are carried as rows. They must mean what the first ones do. */
class ManyFactsTest {
  private static final int COUNT = 10_100;

  /** The fact about N is on line N. */
  private static String facts(String template) {
    return IntStream.rangeClosed(1, COUNT)
        .mapToObj(i -> template.replace("#", String.valueOf(i)) + "\n")
        .collect(Collectors.joining());
  }

  @ParameterizedTest
  @ValueSource(strings = {"memory", "database"})
  void areAskedWrittenAndStored(String engine) throws SQLException {
    String sum = String.valueOf(COUNT * (COUNT + 1) / 2);
    try (TestDatabase database = TestDatabase.open("engine=" + engine)) {
      assertThat(
              database.rows(
                  facts("f(#, null, \"t#\").")
                      + "f(10100, null, t10100). s(sum(N)) :- f(N, _, _). s(S)?"))
          .containsExactly(sum);
      database.run(
          facts("+w(n: #, half: #.5)."), "CREATE RULES r AS $$" + facts("v(n: #).") + "$$");
      assertThat(database.rows("SELECT SUM(n), MAX(half) FROM w"))
          .containsExactly(sum + "|10100.5");
      assertThat(database.rows("SELECT SUM(n) FROM v")).containsExactly(sum);
      assertThat(database.rows("SELECT name FROM hornbridge.stored_views")).containsExactly("V");
    }
  }

  @Test
  void aProofNamesTheRightFact() throws SQLException {
    try (TestDatabase database = TestDatabase.open("")) {
      assertThat(database.rows("EXPLAIN WHY " + facts("f(#).") + "f(10090)?"))
          .containsExactly("1|null|f(10090)|f(10090).|10090");
    }
  }

  @Test
  void aRefutationNamesTheRightFact() throws SQLException {
    try (TestDatabase database = TestDatabase.open("")) {
      assertThat(database.rows("EXPLAIN WHY NOT " + facts("f(#).") + "f(20090)?"))
          .isEqualTo(database.rows("EXPLAIN WHY NOT f(1). f(2). f(20090)?"));
    }
  }
}
