package org.hornbridge.driver;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import org.hornbridge.api.DatalogConnection;
import org.hornbridge.api.RuleFunction;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The examples of Racket's manual, with names of our own, and the theory as a table. */
class RacketTheoryTest {
  private static final String FEEDS =
      "feeds(spring, brook). feeds(brook, river). feeds(river, sea).";
  private static final String REACHES =
      "reaches(A, B) :- feeds(A, B). reaches(A, B) :- feeds(A, C), D = C, reaches(D, B).";
  private TestDatabase database;

  @BeforeEach
  void open() throws SQLException {
    database = TestDatabase.open("dialect=racket");
  }

  @AfterEach
  void close() throws SQLException {
    database.close();
  }

  @Test
  void takesStatementsInOrderAndKeepsThemForOtherConnections() throws SQLException {
    database.run("feeds(brook, river).");
    assertThat(database.rows("feeds(brook, river)?")).containsExactly("TRUE");
    assertThat(database.rows("feeds(brook, sea)?")).containsExactly("FALSE");
    database.run(FEEDS, REACHES);
    try (TestDatabase other = database.another()) {
      assertThat(other.rows("feeds(A, A)?")).isEmpty();
      assertThat(other.rows("reaches(X, river)?")).containsExactly("brook", "spring");
      assertThat(other.rows("reaches(A, B)?")).hasSize(6);
      database.run("feeds(brook, river)~");
      assertThat(other.rows("reaches(A, B)?")).containsExactly("river|sea", "spring|brook");
      database.run("feeds(brook, river). reaches(X, Y) :- feeds(X, Y)~");
      assertThat(other.rows("reaches(A, B)?"))
          .as("a rule with other variables is another rule")
          .hasSize(6);
      database.run("reaches(A, B) :- feeds(A, B)~");
      assertThat(other.rows("reaches(A, B)?")).isEmpty();
    }
  }

  @Test
  void endsOnCycles() throws SQLException {
    assertThat(database.rows("wet(X) :- damp(X). wet(moss). damp(X) :- wet(X). wet(X)?"))
        .containsExactly("moss");
    assertThat(
            database.rows(
                "next(n, e). next(e, s). next(s, w). next(w, n). turn(X, Y) :- next(X, Y). turn(X, Y) :- next(X, Z), turn(Z, Y). turn(X, Y)?"))
        .hasSize(16);
  }

  @Test
  void readsEveryFormOfLiteral() throws SQLException {
    database.run(
        "no-arguments-at-all. 42. \"\"(-0-0,&&,**,\"\\00\"). kind(a). kind(\"a\"). kind(1). kind(\"1\"). kind(true). kind(a, b).");
    assertThat(database.rows("no-arguments-at-all?")).containsExactly("TRUE");
    assertThat(database.rows("42()?")).containsExactly("TRUE");
    assertThat(database.rows("\"=\"(3,3)?")).containsExactly("TRUE");
    assertThat(database.rows("\"\"(A, B, C, D)?")).containsExactly("-0-0|&&|**|\0");
    assertThat(database.rows("kind(X)?")).hasSize(5);
    assertThat(database.rows("a = \"a\"?")).containsExactly("FALSE");
    assertThat(database.rows("other(X) :- kind(X), X!=a. other(X)?")).hasSize(4);
  }

  @Test
  void evaluatesFromTheGoalWithoutOverflow() throws SQLException {
    database.run(
        "(racket/base). rabbits(0, 0). rabbits(1, 1). rabbits(N, R) :- N != 1, N != 0, A :- -(N, 1), B :- -(N, 2), rabbits(A, X), rabbits(B, Y), R :- +(X, Y).");
    assertThat(database.rows("rabbits(30, R)?")).containsExactly("832040");
    assertThat(database.rows("rabbits(100, R)?")).containsExactly("354224848179261915075");
    assertThat(database.rows("rabbits(N, R)?")).containsExactly("0|0", "1|1");
  }

  @Test
  void runsTheParentheticalSyntax() throws SQLException {
    database.run(
        "(! (feeds spring brook)) (! (feeds brook river)) (! (:- (reaches A B) (feeds A B))) (! (:- (reaches A B) (feeds A C) (= D C) (reaches D B)))");
    assertThat(database.rows("(? (reaches X (string->symbol \"river\")))"))
        .containsExactly("brook", "spring");
    assertThat(database.rows("(? (#,'feeds X #,'river))")).containsExactly("brook");
    assertThat(database.rows("(require racket/math) (? (sqr 5 :- X))")).containsExactly("25");
    assertThat(database.rows("(? (add1 X :- 2))")).isEmpty();
    assertThat(database.rows("(~ (feeds spring brook)) (? (reaches X river))"))
        .containsExactly("brook");
    database.refuses("(? (#,(λ (x) (+ x 1)) 1 :- X))", "42000", "not supported");
  }

  @Test
  void aBudgetStopsAGoalWithoutEnd() throws SQLException {
    try (TestDatabase bounded = TestDatabase.open("maxFacts=1000")) {
      bounded.refuses("(! (:- (spin X) (add1 X :- Z) (spin Z))) (? (spin 1))", "54000", "maxFacts");
    }
  }

  @Test
  void queriesTablesAndCallsJava() throws SQLException {
    database.run(
        "CREATE TABLE gauge (name VARCHAR, depth DECIMAL(5, 2)) AS VALUES ('weir', 2.00), ('ford', 0.25)");
    database
        .connection()
        .unwrap(DatalogConnection.class)
        .register(RuleFunction.of("shout", String.class, String.class, text -> text + "!"));
    assertThat(database.rows("gauge(X, 2)?")).containsExactly("weir");
    assertThat(
            database.rows(
                "gauge(\"lock\", 3). deep(L) :- gauge(N, D), B :- >(D, 1), B = true, L :- shout(N). deep(L)?"))
        .containsExactly("lock!", "weir!");
  }

  @Test
  void writesATheoryThatReadsBack() throws SQLException {
    database.run(
        FEEDS + REACHES + "odd(\"a\\\"b\", 007, a|b, -3, pi).",
        "(! (odd 1/3 2.5 #\\space '|A b| '(1 \"x\")))");
    try (Statement statement = database.connection().createStatement();
        TestDatabase copy = TestDatabase.open("")) {
      List<String> lines = TestDatabase.rows(statement.executeQuery("(write-theory)"));
      assertThat(lines)
          .hasSize(9)
          .startsWith("#lang datalog/sexp")
          .contains("(! (feeds river sea))");
      copy.run(String.join("\n", lines));
      assertThat(
              TestDatabase.rows(
                  copy.connection().createStatement().executeQuery("(write-theory).")))
          .isEqualTo(lines);
      assertThat(copy.rows("#lang datalog\nodd(\"a\\\"b\", 007, a|b, -3, pi)?"))
          .containsExactly("TRUE");
    }
  }

  @Test
  void aFaultStoresNothing() throws SQLException {
    database.refuses("stone(a). loose(X) :- stone(Y).", "42703", "unsafe", "X");
    database.refuses(
        "stone(a). bad(Y) :- stone(X), Y :- +(X, 1). bad(Y)?", "22023", "+: expected a number");
    database.refuses("same(X, Y) :- X = Y. same(A, B)?", "42703", "would hold the variable");
    database.refuses("(net/url).", "42000", "net/url");
    assertThat(database.rows("stone(X)?")).isEmpty();
    assertThat(database.rows("moss(a)~ moss(X)?")).isEmpty();
  }

  @Test
  void aRuleSetGivesViews() throws SQLException {
    database.run("CREATE RULES water AS $$" + FEEDS + REACHES + "size(sea). size(sea, 9).$$");
    assertThat(database.rows("SELECT a FROM reaches WHERE b = 'river'"))
        .containsExactly("brook", "spring");
    assertThat(database.rows("SELECT column2 + 1 FROM size_2")).containsExactly("10");
  }

  @Test
  void explainsAFact() throws SQLException {
    database.run(FEEDS, REACHES);
    assertThat(database.rows("EXPLAIN WHY reaches(brook, sea)?"))
        .map(row -> Splitter.on('|').splitToList(row).get(2))
        .containsExactly(
            "reaches(brook, sea)",
            "feeds(brook, river)",
            "reaches(river, sea)",
            "feeds(river, sea)");
    assertThat(database.rows("EXPLAIN WHY NOT reaches(sea, brook)?"))
        .anyMatch(row -> row.contains("feeds sea brook") && row.contains("fails"));
  }
}
