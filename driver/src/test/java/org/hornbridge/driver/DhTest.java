package org.hornbridge.driver;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.hornbridge.api.DatalogConnection;
import org.hornbridge.api.RuleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The examples of the description of .dh, for a boat yard. */
class DhTest {
  private static final String YARD =
      """
    -- Berths, and who has asked for them.
    relation berth_request(req: text, boat: text, berth: text)
    relation berth_listed(berth: text)
    relation berth_held(req: text, berth: text)
    relation berth_fee(req: text, amount: int)
    relation intent.assign_berth(req: text, berth: text)

    rule berth_request(req, boat, berth) :-
      atom(obs, "mooring.request", req), atom(obs, "mooring.boat", boat), atom(obs, "mooring.berth", berth).
    rule berth_fee(req, amount) :- atom(obs, "mooring.request", req), atom(obs, "mooring.fee", amount).
    rule berth_free(berth) :- berth_listed(berth), not berth_held(_, berth).
    rule intent.assign_berth(req, berth) :- berth_request(req, _, berth), berth_free(berth), not berth_held(req, _).
    rule demand(berth, n) :- n = count berth_request(_, _, berth).
    rule interest(berth, n) :- berth_listed(berth), n = count berth_request(_, _, berth).
    rule takings(total, low, high) :-
      total = sum berth_fee(_, amount), amount, low = min berth_fee(_, amount), amount, high = max berth_fee(_, amount), amount.
    rule dear(obs) :- atom(obs, "mooring.fee", fee), fee > 9.5.

    invariant no_double_hold(berth) :- count berth_held(_, berth) <= 1.
    """;

  private static TestDatabase yard(String settings) throws SQLException {
    return TestDatabase.open(settings)
        .run(
            "CREATE TABLE atom (observation VARCHAR, predicate VARCHAR, \"VALUE\" VARCHAR)",
            """
      INSERT INTO atom VALUES ('o1', 'mooring.request', 'r1'), ('o1', 'mooring.boat', 'Tern'), ('o1', 'mooring.berth', 'A'), ('o1', 'mooring.fee', '40'),
        ('o2', 'mooring.request', 'r2'), ('o2', 'mooring.boat', 'Gull'), ('o2', 'mooring.berth', 'B'), ('o2', 'mooring.fee', '40'),
        ('o3', 'mooring.request', 'r3'), ('o3', 'mooring.boat', 'Auk'), ('o3', 'mooring.berth', 'B'), ('o3', 'mooring.fee', '9')""",
            "CREATE TABLE berth_listed (name VARCHAR) AS VALUES 'A', 'B', 'C'",
            "CREATE TABLE berth_held (since INT, berth VARCHAR, req VARCHAR) AS VALUES (1, 'B', 'r2')");
  }

  private static Map<String, List<String>> results(TestDatabase database, String program)
      throws SQLException {
    Map<String, List<String>> results = new LinkedHashMap<>();
    try (Statement statement = database.connection().createStatement()) {
      for (boolean more = statement.execute(program); more; more = statement.getMoreResults()) {
        results.put(
            statement.getResultSet().getMetaData().getTableName(1),
            TestDatabase.rows(statement.getResultSet()).stream().sorted().toList());
      }
    }
    return results;
  }

  @ParameterizedTest
  @ValueSource(strings = {"engine=memory", "engine=database"})
  void givesEachDerivedRelation(String engine) throws SQLException {
    try (TestDatabase database = yard(engine)) {
      assertThat(results(database, YARD))
          .containsExactly(
              Map.entry("berth_request", List.of("r1|Tern|A", "r2|Gull|B", "r3|Auk|B")),
              Map.entry("berth_fee", List.of("r1|40", "r2|40", "r3|9")),
              Map.entry("intent.assign_berth", List.of("r1|A")),
              Map.entry("berth_free", List.of("A", "C")),
              Map.entry("demand", List.of("A|1", "B|2")),
              Map.entry("interest", List.of("A|1", "B|2", "C|0")),
              Map.entry("takings", List.of("89|9|40")),
              Map.entry("dear", List.of("o1", "o2")));
      database.run("INSERT INTO berth_held VALUES (2, 'B', 'r3')");
      database.refuses(YARD, "23513", "no_double_hold", "berth = \"B\"");
    }
  }

  @Test
  void recursesAndCallsHelpers() throws SQLException {
    try (TestDatabase database =
        TestDatabase.open("")
            .run("CREATE TABLE canal (a VARCHAR, b VARCHAR) AS VALUES ('x', 'y'), ('y', 'z')")) {
      database
          .connection()
          .unwrap(DatalogConnection.class)
          .register(
              RuleFunction.of(
                  "loud", String.class, String.class, text -> text.toUpperCase(Locale.ROOT)));
      assertThat(
              results(
                  database,
                  """
        relation canal(src: text, dst: text)
        relation navigable(src: text, dst: text)
        relation sign(name: text, width: float, lit: bool)
        rule navigable(a, b) :- canal(a, b).
        rule navigable(a, c) :- navigable(a, b), canal(b, c).
        rule sign(name, 2, true) :- navigable("x", b), name = helper.loud(b).
        """))
          .isEqualTo(
              Map.of(
                  "navigable",
                  List.of("x|y", "x|z", "y|z"),
                  "sign",
                  List.of("Y|2.0|TRUE", "Z|2.0|TRUE")));
    }
  }

  @Test
  void anInvariantRangesOverItsFirstAtom() throws SQLException {
    try (TestDatabase database = yard("")) {
      String holds =
          YARD
              + "invariant was_asked(req) :- berth_held(req, berth), berth_request(req, _, berth).\ninvariant cheap() :- max berth_fee(\"none\", a), a < 5.";
      assertThat(results(database, holds)).hasSize(8);
      database.refuses(
          YARD + "invariant paid_well(req) :- berth_fee(req, a), a >= 10.",
          "23513",
          "paid_well",
          "req = \"r3\"");
      database.refuses(
          YARD + "invariant small() :- count berth_listed(_) < 3.", "23513", "small is violated");
      database.run("INSERT INTO berth_held VALUES (2, 'C', 'r9')");
      database.refuses(holds, "23513", "was_asked", "r9");
    }
  }

  @Test
  void refusesWhatHasNoMeaning() throws SQLException {
    try (TestDatabase database = yard("")) {
      database.refuses(
          "rule ebb(x) :- berth_listed(x), not flow(x). rule flow(x) :- berth_listed(x), not ebb(x).",
          "42P19",
          "ebb",
          "flow");
      database.refuses(
          "rule tally(n) :- n = count again(_). rule again(n) :- tally(n).",
          "42P19",
          "tally",
          "again");
      database.refuses("rule assert held(x) :- berth_listed(x).", "42000", "rule assert");
      database.refuses("rule retract held(x) :- berth_listed(x).", "42000", "rule retract");
      database.refuses("relation size(n: int) rule size(1.5).", "42804");
      database.refuses("relation size(n: number)", "42601", "text, int, float and bool");
      database.refuses(
          "rule a(y) :- berth_listed(x), y = helper.unknown(x).", "42883", "helper.unknown");
      database.refuses("relation gone(x: text) rule a(x) :- gone(x).", "42S02", "gone");
      database.run("INSERT INTO atom VALUES ('o1', 'mooring.fee', '2.5')");
      database.refuses(YARD, "22018", "not an int");
    }
  }

  @Test
  void worksAsARuleSetAndExplains() throws SQLException {
    try (TestDatabase database = yard("").run("CREATE RULES yard AS $$" + YARD + "$$")) {
      assertThat(database.rows("SELECT req FROM \"intent.assign_berth\"")).containsExactly("r1");
      assertThat(database.rows("SELECT n FROM interest WHERE berth = 'C'")).containsExactly("0");
      assertThat(database.rows("EXPLAIN WHY " + YARD + "?- berth_free(\"A\")."))
          .map(row -> Splitter.on('|').splitToList(row).get(2))
          .containsExactly("berth_free(\"A\")", "berth_listed(\"A\")", "not berth_held(_, \"A\")");
      database.refuses("INSERT INTO berth_held VALUES (2, 'B', 'r3')", "23513", "no_double_hold");
    }
  }
}
