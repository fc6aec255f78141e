package org.hornbridge.driver;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DiagnosticsTest {
  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
      ?- t(n: X) t(n: Y).                        | 42601 | column 12: syntax error
      p(X :- t(n: X). q(1)). ?- p(X).            | 42601 | column 21
      ?- X = "open.                              | 42601 | Nothing closes this quoted text
      ?- t(nane: X).                             | 42S22 | Did you mean name?
      ?- t(X).                                   | 42802 | t has 2 columns, but is given 1
      p(1). p(1, 2). ?- p(X).                    | 42802 | p has 2 columns here, but 1 at line 1
      ?- t(X, X).                                | 42804 | INTEGER (from t.n), but here it is VARCHAR (from t.name)
      p(1). p(a). ?- p(X).                       | 42804 | INTEGER (from 1), but here it is VARCHAR
      ?- t(N, S), N > S.                         | 42804 | cannot compare INTEGER (from t.n) and VARCHAR (from t.name)
      p(sum(S)) :- t(_, S). ?- p(X).             | 42804 | sum cannot take VARCHAR
      ?- t(N, _), not t(M, _).                   | 42703 | A negated atom binds nothing
      ?- X > 1.                                  | 42703 | X is unbound
      ?- X = lenght(a).                          | 42883 | Did you mean length?
      p(count(X)) :- p(X). ?- p(X).              | 42P19 | p -> count over p
      ?- t(N, _), count(N) > 1.                  | 42803 | is an aggregate
      p(1).                                      | 42000 | CREATE RULES
      ?- t(N, _), X = 9223372036854775807 + N.   | 22003 | overflow
      ?- t(N, _), X = 1 / (N - N).               | 22012 | division by zero
      ?- t(_, S), X = integer(S).                | 22018 | "one" is not a valid BIGINT
      ?- X = date "2026-02-30".                  | 22007 | 2026-02-30
      ?- t(?, X).                                | 07001 | parameter 1 has no value
      p(min(5)). p(min(1)) :- p(5). ?- p(X).     | 22000 | no stable answer
      """)
  void refuses(String program, String state, String said) throws SQLException {
    for (String engine : List.of("memory", "database")) {
      try (TestDatabase database = TestDatabase.open("engine=" + engine)) {
        database.run("CREATE TABLE t (n INT, name VARCHAR) AS VALUES (1, 'one')");
        database.refuses(program, state, said);
        assertThat(database.rows("?- t(N, _).")).containsExactly("1");
      }
    }
  }

  @Test
  void warnsOfSingleUsesAndHiddenTables() throws SQLException {
    try (TestDatabase database = TestDatabase.open("").run("CREATE TABLE t (n INT) AS VALUES 1");
        Statement statement = database.connection().createStatement()) {
      ResultSet rows = statement.executeQuery("t(X) :- public.t(Once), X = 2. ?- t(X).");
      assertThat(TestDatabase.rows(rows)).containsExactly("2");
      assertThat(statement.getWarnings().getMessage()).contains("Once is used only once");
      assertThat(statement.getWarnings().getNextWarning().getMessage())
          .contains("hide the table t");
    }
  }
}
