package org.hornbridge.driver;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.Connection;
import java.sql.SQLException;
import org.hornbridge.api.DatalogConnection;
import org.hornbridge.api.RuleFunction;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FunctionsTest {
  @ParameterizedTest
  @ValueSource(strings = {"memory", "database"})
  void rulesCallJava(String engine) throws SQLException {
    HornbridgeDataSource source = new HornbridgeDataSource("jdbc:datalog:;engine=" + engine);
    source.register(
        RuleFunction.of("words", String.class, String[].class, text -> text.split(" ")));
    try (Connection connection = source.getConnection()) {
      connection
          .unwrap(DatalogConnection.class)
          .register(
              RuleFunction.of(
                  "longer",
                  String.class,
                  int.class,
                  boolean.class,
                  (word, n) -> word.length() > n));
      connection
          .unwrap(DatalogConnection.class)
          .register(RuleFunction.of("parse", String.class, Long.class, Long::valueOf));
      assertThat(Transcript.run(connection, "?- W in words(\"a big idea\"), longer(W, 1 + 1)."))
          .isEqualTo("W\nbig\nidea\n");
      assertThat(Transcript.run(connection, "?- W in [x], N = parse(W)."))
          .contains("38000", "column 18", "parse(\"x\") threw java.lang.NumberFormatException");
    }
  }
}
