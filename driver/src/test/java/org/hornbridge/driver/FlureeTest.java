package org.hornbridge.driver;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.SQLException;
import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The examples of Fluree's description of rules, for a kennel. JSON is written with single quotes
 * here.
 */
class FlureeTest {
  private static final String CONTEXT = "'@context': {'k': 'http://kennel.example/'}";
  private static final String GRANDSIRE =
      "{"
          + CONTEXT
          + ", 'where': {'@id': '?dog', 'k:sire': {'k:sire': '?old'}}, 'insert': {'@id': '?dog', 'k:grandsire': {'@id': '?old'}}}";
  private static final String ASK =
      "'select': ['?g'], 'where': {'@id': 'k:pip', 'k:grandsire': '?g'}";
  private TestDatabase database;

  @BeforeEach
  void open() throws SQLException {
    database = TestDatabase.open("");
    run(
        """
      'insert': [
        {'@id': 'k:pip', 'k:name': 'Pip', 'k:age': 2, 'k:sire': {'@id': 'k:rex', 'k:age': 7.5, 'k:sire': {'@id': 'k:duke', 'k:age': 13}}},
        {'@id': 'k:dot', 'k:name': ['Dot', 'k:pip'], 'k:age': 2, 'k:sire': {'@id': 'k:rex'}, 'k:collar': {'k:colour': 'red'}},
        {'@id': 'k:rex', 'k:brother': {'@id': 'k:max', 'k:mate': {'@id': 'k:fay', 'k:sex': {'@id': 'k:Female'}}}}]""");
  }

  @AfterEach
  void close() throws SQLException {
    database.close();
  }

  private static String json(String keys) {
    return ("{" + CONTEXT + ", " + keys + "}").replace('\'', '"');
  }

  private void run(String keys) throws SQLException {
    database.run(json(keys));
  }

  private List<String> rows(String keys) throws SQLException {
    return database.rows(json(keys));
  }

  private static String rule(String where, String insert) {
    return "{" + CONTEXT + ", 'where': " + where + ", 'insert': " + insert + "}";
  }

  @Test
  void storesTriplesThatSqlReads() throws SQLException {
    assertThat(
            database.rows(
                "SELECT object, datatype FROM fluree_triples WHERE subject = 'http://kennel.example/pip'"))
        .containsExactly(
            "2|http://www.w3.org/2001/XMLSchema#integer",
            "Pip|http://www.w3.org/2001/XMLSchema#string",
            "http://kennel.example/rex|@id");
    run(
        "'where': {'@id': 'k:pip', 'k:age': '?a'}, 'delete': {'@id': 'k:pip', 'k:age': '?a'}, 'insert': {'@id': 'k:pip', 'k:age': 3, 'k:visit': {'k:at': '?a'}}");
    run("'delete': {'@id': 'k:pip', 'k:name': 'Pip'}");
    assertThat(
            rows(
                "'select': ['?a', '?v', '?n'], 'where': [{'@id': 'k:pip', 'k:age': '?a', 'k:visit': {'k:at': '?v'}}, ['optional', {'@id': 'k:pip', 'k:name': '?n'}]]"))
        .containsExactly("3|2|null");
  }

  @Test
  void givesARowForEachSolution() throws SQLException {
    assertThat(rows("'select': '?a', 'where': {'k:age': '?a'}"))
        .containsExactly("13", "2", "2", "7.5");
    assertThat(
            rows(
                "'selectDistinct': '?a', 'where': {'k:age': '?a'}, 'orderBy': '(desc ?a)', 'limit': 2, 'offset': 1"))
        .containsExactly("2", "7.5");
    assertThat(
            rows(
                "'select': '?d', 'where': [{'@id': 'k:dot', 'k:name': '?d'}, {'@id': '?d', 'k:age': 2}]"))
        .as("a string is no IRI")
        .isEmpty();
  }

  @Test
  void appliesQueryTimeRules() throws SQLException {
    assertThat(rows(ASK)).isEmpty();
    assertThat(rows(ASK + ", 'reasoning': 'datalog', 'rules': [" + GRANDSIRE + "]"))
        .containsExactly("k:duke");
    assertThat(
            rows(
                "'select': ['?s'], 'where': {'@id': 'k:pip', 'k:littermate': '?s'}, 'rules': ["
                    + rule(
                        "[{'@id': '?d', 'k:sire': '?p'}, {'@id': '?s', 'k:sire': '?p'}]",
                        "{'@id': '?d', 'k:littermate': {'@id': '?s'}}")
                    + "]"))
        .containsExactly("k:dot", "k:pip");
    assertThat(
            rows(
                "'select': ['?a'], 'where': {'@id': 'k:pip', 'k:aunt': '?a'}, 'rules': ["
                    + rule(
                        "{'@id': '?d', 'k:uncle': {'k:mate': {'@id': '?a', 'k:sex': {'@id': 'k:Female'}}}}",
                        "{'@id': '?d', 'k:aunt': {'@id': '?a'}}")
                    + ", "
                    + rule(
                        "{'@id': '?d', 'k:sire': {'k:brother': '?u'}}",
                        "{'@id': '?d', 'k:uncle': {'@id': '?u'}}")
                    + "]"))
        .containsExactly("k:fay");
    assertThat(
            rows(
                "'select': ['?d'], 'where': {'@id': '?d', 'k:class': 'veteran'}, 'rules': ["
                    + rule(
                        "[{'@id': '?d', 'k:age': '?a'}, ['filter', '(>= ?a 7)']]",
                        "{'@id': '?d', 'k:class': 'veteran'}")
                    + "]"))
        .containsExactly("k:duke", "k:rex");
    assertThat(
            rows(
                "'select': ['?s'], 'where': {'@id': 'k:pip', 'k:sire': '?s'}, 'rules': ["
                    + rule(
                        "{'@id': '?d', 'k:sire': {'k:sire': '?s'}}",
                        "{'@id': '?d', 'k:sire': '?s'}")
                    + "]"))
        .containsExactly("k:duke", "k:rex");
    assertThat(
            rows(
                "'select': ['?p', '?v'], 'where': {'@id': 'k:twin', '?p': '?v'}, 'rules': ["
                    + rule("{'@id': 'k:duke', '?p': '?v'}", "{'@id': 'k:twin', '?p': '?v'}")
                    + "]"))
        .containsExactly("k:age|13");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
    (= ?v 2.0)                              | 2
    (and (>= ?v 1) (< ?v 3) (<= 2 ?v))      | 2
    (or (> ?v 5) (= ?v \\"Dot\\"))          | Dot
    (not (!= ?v k:rex))                     | k:rex
    (= (/ (+ ?v 1) 2) (- (* 2 1) 0.5))      | 2
    (strends (str ?v) \\"/rex\\")           | k:rex
    (= (strlen ?v) 3)                       | Dot
    (contains ?v \\"pip\\")                 | k:pip
    (strstarts ?v \\"D\\")                  | Dot
    (isIRI ?v)                              | k:rex
    (isBlank ?v)                            | _:
    (and (isLiteral ?v) (> ?v 0) (bound ?v) (not (bound ?w))) | 2
    """)
  void filters(String filter, String only) throws SQLException {
    assertThat(
            rows(
                "'select': '?v', 'where': [{'@id': 'k:dot', '?p': '?v'}, ['filter', '"
                    + filter
                    + "']]"))
        .singleElement()
        .asString()
        .startsWith(only);
  }

  @Test
  void mergesStoredRulesUnderTheLedgersSettings() throws SQLException {
    String config =
        "{'@id': 'urn:fluree:kennel:main:config:ledger', '@type': 'f:LedgerConfig', 'f:datalogDefaults': {'@id': 'k:defaults', 'f:datalogEnabled': true, 'f:rulesSource': {'@type': 'f:GraphRef', 'f:graphSource': {'f:graphSelector': {'@id': 'f:defaultGraph'}}}}}";
    String merged =
        "'select': '?d', 'where': {'@id': '?d', 'k:young': true}, 'rules': ["
            + rule("{'@id': '?d', 'k:grandsire': '?g'}", "{'@id': '?d', 'k:young': true}")
            + "]";
    run("'insert': {'@id': 'k:rule', 'f:rule': " + GRANDSIRE + "}");
    assertThat(rows(ASK)).isEmpty();
    assertThat(rows(ASK + ", 'reasoning': 'datalog'")).containsExactly("k:duke");
    assertThat(database.rows(json("'insert': " + config) + json(ASK))).containsExactly("k:duke");
    assertThat(rows(ASK + ", 'reasoning': 'none'")).isEmpty();
    assertThat(rows(merged)).containsExactly("k:dot", "k:pip");
    run("'insert': {'@id': 'k:defaults', 'f:allowQueryTimeRules': false}");
    database.refuses(json(merged), "42000", "allowQueryTimeRules");
    run(
        "'delete': {'@id': 'k:defaults', 'f:datalogEnabled': true}, 'insert': {'@id': 'k:defaults', 'f:datalogEnabled': false}");
    assertThat(rows(ASK + ", 'reasoning': 'datalog'")).isEmpty();
  }

  @Test
  void rulesBuildOnOwl() throws SQLException {
    run(
        "'insert': [{'@id': 'k:plays', '@type': 'owl:SymmetricProperty'}, {'@id': 'k:dot', 'k:plays': {'@id': 'k:pip'}, 'k:likes': {'@id': 'k:ball'}}]");
    String query =
        "{'select': ['?t'], 'where': {'@id': 'k:pip', 'k:offered': '?t'}, 'reasoning': [%s], 'rules': ["
            + rule(
                "[{'@id': '?d', 'k:plays': '?f'}, {'@id': '?f', 'k:likes': '?t'}]",
                "{'@id': '?d', 'k:offered': {'@id': '?t'}}")
            + "]}";
    assertThat(database.rows(query.formatted("'datalog'").replace('\'', '"'))).isEmpty();
    assertThat(database.rows(query.formatted("'owl2rl', 'datalog'").replace('\'', '"')))
        .containsExactly("k:ball");
  }

  /**
   * A name that starts with ^ is written out as a node. Each case holds by the W3C's rule, and not
   * without reasoning.
   */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
    rdfs   | {'@id': 'k:A', 'rdfs:subClassOf': {'@id': 'k:B', 'rdfs:subClassOf': ^C}}, {'@id': 'k:x', '@type': 'k:A'} | '@type': 'k:C'
    rdfs   | {'@id': 'k:p', 'rdfs:subPropertyOf': ^q}, {'@id': 'k:x', 'k:p': 5} | 'k:q': 5
    rdfs   | {'@id': 'k:p', 'rdfs:domain': ^C}, {'@id': 'k:x', 'k:p': 5} | '@type': 'k:C'
    rdfs   | {'@id': 'k:p', 'rdfs:range': ^C}, {'@id': 'k:y', 'k:p': ^x} | '@type': 'k:C'
    owl2ql | {'@id': 'k:q', 'owl:inverseOf': ^p}, {'@id': 'k:y', 'k:p': ^x} | 'k:q': ^y
    owl2rl | {'@id': 'k:q', 'owl:equivalentProperty': ^p}, {'@id': 'k:x', 'k:p': 5} | 'k:q': 5
    owl2rl | {'@id': 'k:C', 'owl:equivalentClass': ^A}, {'@id': 'k:x', '@type': 'k:A'} | '@type': 'k:C'
    owl2rl | {'@id': 'k:p', '@type': 'owl:TransitiveProperty'}, {'@id': 'k:x', 'k:p': {'k:p': {'k:p': ^y}}} | 'k:p': ^y
    owl2rl | {'@id': 'k:p', '@type': 'owl:FunctionalProperty'}, {'k:p': [^x, {'@id': 'k:y', 'k:q': 5}]} | 'k:q': 5
    owl2rl | {'@id': 'k:p', '@type': 'owl:InverseFunctionalProperty'}, {'@id': 'k:x', 'k:p': 1}, {'@id': 'k:y', 'k:p': 1} | 'owl:sameAs': ^y
    owl2rl | {'@id': 'k:r', 'owl:propertyChainAxiom': {'@list': [^p, {'owl:inverseOf': ^q}, ^p]}}, {'@id': 'k:x', 'k:p': ^m}, {'k:q': ^m, 'k:p': ^y} | 'k:r': ^y
    owl2rl | {'@id': 'k:C', 'owl:hasKey': {'@list': [^p, ^q]}}, {'@id': 'k:x', '@type': 'k:C', 'k:p': 1, 'k:q': 2}, {'@id': 'k:y', '@type': 'k:C', 'k:p': 1, 'k:q': 2}, {'@id': 'k:z', '@type': 'k:C', 'k:p': 1, 'k:q': 3} | 'owl:sameAs': ^y
    owl2rl | {'@id': 'k:C', 'owl:onProperty': ^p, 'owl:hasValue': ^v}, {'@id': 'k:x', '@type': 'k:C'} | 'k:p': ^v
    owl2rl | {'@id': 'k:C', 'owl:onProperty': ^p, 'owl:hasValue': ^v}, {'@id': 'k:x', 'k:p': ^v} | '@type': 'k:C'
    owl2rl | {'@id': 'k:C', 'owl:onProperty': ^p, 'owl:someValuesFrom': ^A}, {'@id': 'k:x', 'k:p': {'@type': 'k:A'}}, {'@id': 'k:z', 'k:p': ^v} | '@type': 'k:C'
    owl2rl | {'@id': 'k:A', 'owl:onProperty': ^p, 'owl:allValuesFrom': ^C}, {'@type': 'k:A', 'k:p': ^x} | '@type': 'k:C'
    owl2rl | {'@id': 'k:A', 'owl:onProperty': ^p, 'owl:maxCardinality': 1}, {'@type': 'k:A', 'k:p': [^x, ^y]} | 'owl:sameAs': ^y
    owl2rl | {'@id': 'k:A', 'owl:onProperty': ^p, 'owl:maxQualifiedCardinality': 1, 'owl:onClass': ^B}, {'@type': 'k:A', 'k:p': [{'@id': 'k:x', '@type': 'k:B'}, {'@id': 'k:y', '@type': 'k:B'}, ^z]} | 'owl:sameAs': ^y
    owl2rl | {'@id': 'k:C', 'owl:intersectionOf': {'@list': [^A, ^B]}}, {'@id': 'k:x', '@type': ['k:A', 'k:B']}, {'@id': 'k:z', '@type': 'k:A'} | '@type': 'k:C'
    owl2rl | {'@id': 'k:A', 'owl:intersectionOf': {'@list': [^B, ^C]}}, {'@id': 'k:x', '@type': 'k:A'} | '@type': 'k:C'
    owl2rl | {'@id': 'k:C', 'owl:unionOf': {'rdf:first': ^A, 'rdf:rest': {'rdf:first': ^B, 'rdf:rest': {'@id': 'rdf:nil'}}}}, {'@id': 'k:x', '@type': 'k:B'} | '@type': 'k:C'
    owl2rl | {'@id': 'k:C', 'owl:oneOf': {'@list': [^y, ^x]}} | '@type': 'k:C'
    """)
  void entails(String mode, String data, String holdsOfX) throws SQLException {
    UnaryOperator<String> nodes = text -> text.replaceAll("\\^(\\w)", "{'@id': 'k:$1'}");
    run(nodes.apply("'insert': [" + data + "]"));
    String query = nodes.apply("'select': '?s', 'where': {'@id': '?s', " + holdsOfX + "}");
    assertThat(rows(query)).doesNotContain("k:x");
    assertThat(rows(query + ", 'reasoning': '" + mode + "'")).contains("k:x").doesNotContain("k:z");
  }

  @Test
  void hasBudgetsOfItsOwnAndUsesTheCache() throws SQLException {
    database.run(
        "INSERT INTO fluree_triples SELECT 'n' || x, 'http://kennel.example/tag', 't', '@id', 0 FROM SYSTEM_RANGE(1, 1001)");
    String pairs =
        json(
            "'select': '?b', 'where': {'@id': '?a', 'k:pair': '?b'}, 'limit': 1, 'rules': ["
                + rule(
                    "[{'@id': '?a', 'k:tag': '?t'}, {'@id': '?b', 'k:tag': '?t'}]",
                    "{'@id': '?a', 'k:pair': {'@id': '?b'}}")
                + "]");
    database.refuses(pairs, "54000", "maxFacts=1000000");
    try (TestDatabase roomy = new TestDatabase(database.url() + ";maxFacts=5000000")) {
      assertThat(roomy.rows(pairs)).hasSize(1);
    }
    database.refuses(
        json(ASK + ", 'reasoningBudget': {'maxFacts': 0}, 'rules': [" + GRANDSIRE + "]"), "54000");
    String query = json(ASK + ", 'rules': [" + GRANDSIRE + "]");
    database.rows(query);
    assertThat(database.rows(query.replace("]}", "], \"reasoningBudget\": {\"maxFacts\": 0}}")))
        .as("a cached answer derives nothing")
        .containsExactly("k:duke");
  }

  @Test
  void worksAsARuleSetAndExplains() throws SQLException {
    database.run("CREATE RULES lineage AS $$[" + GRANDSIRE.replace('\'', '"') + "]$$");
    assertThat(
            database.rows(
                "SELECT object FROM grandsire WHERE subject = 'http://kennel.example/dot'"))
        .containsExactly("http://kennel.example/duke");
    assertThat(
            database.rows(
                "EXPLAIN WHY "
                    + json(
                        "'ask': {'@id': 'k:pip', 'k:grandsire': {'@id': 'k:duke'}}, 'rules': ["
                            + GRANDSIRE
                            + "]")))
        .hasSize(3)
        .first()
        .asString()
        .contains("k:pip k:grandsire k:duke");
  }

  @Test
  void refusesByName() {
    database.refuses(
        "{\"@context\": \"https://kennel.example/context\", \"select\": \"?s\", \"where\": {}}",
        "42000",
        "not fetched");
    database.refuses(json(ASK + ", 'groupBy': '?g'"), "42000", "groupBy");
    database.refuses(
        json("'select': '?s', 'where': [['union', {'@id': '?s', 'k:a': 1}]]"), "42000", "union");
    database.refuses(json("'select': '?t', 'where': {'@id': '?s', 'k:a': 1}"), "42703", "?t");
    database.refuses(
        json(
            "'insert': {'@id': 'k:r', 'f:rule': "
                + rule("{'@id': '?a', 'k:p': 1}", "{'@id': '?b', 'k:p': 2}")
                + "}"),
        "42703",
        "?b");
    database.refuses(json("'select': '?s',, 'where': {}"), "42601", "line 1, column 6");
  }
}
