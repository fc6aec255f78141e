package org.hornbridge.driver;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.SQLException;
import org.junit.jupiter.api.Test;

/** The figures are those that other systems give for this data. The tests run in a 1 GB heap. */
class AirRoutesTest {
  static TestDatabase load(String settings) throws SQLException {
    String folder = TestDatabase.shared("data/air-routes").toString().replace("'", "''");
    return TestDatabase.open(settings)
        .run(
            "CREATE TABLE airport (id INT PRIMARY KEY, code VARCHAR, country VARCHAR) AS SELECT \"~id\", \"code:string\", \"country:string\" FROM CSVREAD('"
                + folder
                + "/nodes.csv', NULL, 'charset=UTF-8') WHERE \"~label\" = 'airport'",
            "CREATE TABLE route (src VARCHAR, dst VARCHAR, miles INT) AS SELECT a.code, b.code, e.\"dist:int\" FROM CSVREAD('"
                + folder
                + "/edges.csv') e LEFT JOIN airport a ON a.id = e.\"~from\" LEFT JOIN airport b ON b.id = e.\"~to\" WHERE e.\"~label\" = 'route'");
  }

  @Test
  void reachesAndMeasuresFromAustin() throws SQLException {
    try (TestDatabase database = load("")) {
      assertThat(
              database.rows(
                  """
          reach(B) :- route("AUS", B, _).
          reach(B) :- reach(A), route(A, B, _).
          reached(count(A)) :- reach(A).
          missed(count(A)) :- airport(code: A), not reach(A).
          home(count(A)) :- reach(A), airport(code: A, country: "US").
          distance(To, min(D)) :- route("AUS", To, D).
          distance(To, min(Far + Hop)) :- distance(Via, Far), route(Via, To, Hop).
          ?- reached(Reached), missed(Missed), home(Home), distance("WLG", Miles).
          """))
          .containsExactly("3462|42|579|7856");
    }
  }

  @Test
  void closesTheWholeNetwork() throws SQLException {
    try (TestDatabase database = load("engine=memory")) {
      assertThat(
              database.rows(
                  "path(A, B) :- route(A, B, _). path(A, C) :- path(A, B), route(B, C, _). pairs(count(*)) :- path(_, _). pairs(N)?"))
          .containsExactly("11988944");
    }
  }
}
