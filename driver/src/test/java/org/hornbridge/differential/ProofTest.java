package org.hornbridge.differential;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.hornbridge.differential.RandomProgram.Atom;
import org.hornbridge.differential.RandomProgram.Clause;
import org.hornbridge.differential.RandomProgram.Derived;
import org.hornbridge.differential.RandomProgram.Variable;
import org.hornbridge.driver.TestDatabase;

/** Checks the proofs of random programs against the naive evaluator. */
class ProofTest {
  private static final Pattern FACT = Pattern.compile("(not )?(\\w+) ?(?:\\((.*)\\))?");

  /** A row of the result. */
  private record Node(String fact, String rule, int line, List<Node> children) {}

  /** An atom with values for some of its columns. */
  private record Shown(boolean negated, String relation, Map<Integer, Object> values) {
    boolean covers(Shown other) {
      return negated == other.negated
          && relation.equals(other.relation)
          && (negated
              ? values.equals(other.values)
              : values.entrySet().containsAll(other.values.entrySet()));
    }
  }

  private RandomProgram program;
  private NaiveEvaluator model;
  private final List<String> lines = new ArrayList<>();
  private final List<Clause> clauses = new ArrayList<>();

  @Provide
  Arbitrary<RandomProgram> programs() {
    return Arbitraries.randomValue(ProgramMaker::make);
  }

  @Property(seed = "3")
  void everyStepIsATrueInstanceOfItsRule(
      @ForAll("programs") RandomProgram made, @ForAll Random random) throws SQLException {
    program = made;
    model = new NaiveEvaluator(made);
    lines.clear();
    clauses.clear();
    for (Derived relation : made.relations()) {
      clauses.addAll(relation.clauses());
      relation.clauses().forEach(clause -> lines.add(RandomProgram.rule(relation, clause, random)));
    }
    try (TestDatabase database = TestDatabase.open("").run(made.setUp().toArray(String[]::new))) {
      for (Derived relation : made.relations()) {
        List<List<Object>> rows = List.copyOf(model.rows(relation.name()));
        if (!rows.isEmpty()) {
          checkProof(database, relation, rows.get(random.nextInt(rows.size())));
        }
        List<Object> other =
            relation.isText().stream()
                .map(text -> NaiveEvaluator.canonical(ProgramMaker.value(text, false, random)))
                .toList();
        if (!rows.contains(other) && random.nextBoolean()) {
          checkAbsence(database, relation, other);
        }
      }
    }
  }

  private void checkProof(TestDatabase database, Derived relation, List<Object> row)
      throws SQLException {
    List<Node> roots = explain(database, "WHY", relation, row);
    assertThat(roots).hasSize(1);
    assertThat(
            parse(roots.get(0).fact)
                .covers(shown(new Atom(relation.name(), wildcards(row), false), Map.of())))
        .isTrue();
    check(roots.get(0));
    if (!row.contains(null) && program.relations().stream().allMatch(ProofTest::isPlain)) {
      assertThat(height(roots.get(0)))
          .as("the height of %s", roots)
          .isEqualTo(leastHeights().get(List.of(relation.name(), row)));
    }
  }

  private void checkAbsence(TestDatabase database, Derived relation, List<Object> row)
      throws SQLException {
    assertThat(explain(database, "WHY", relation, row)).isEmpty();
    List<Node> reasons = explain(database, "WHY NOT", relation, row).get(0).children;
    assertThat(reasons).isNotEmpty();
    if (isPlain(relation)) {
      assertThat(reasons).allMatch(reason -> reason.fact.matches(".* fails.*|no fact.*"));
    }
  }

  private List<Node> explain(
      TestDatabase database, String words, Derived relation, List<Object> row) throws SQLException {
    List<Node> nodes = new ArrayList<>(List.of(new Node("", null, 0, new ArrayList<>())));
    try (Statement statement = database.connection().createStatement()) {
      ResultSet result =
          statement.executeQuery(
              "EXPLAIN "
                  + words
                  + " "
                  + String.join("\n", lines)
                  + "\n?- "
                  + relation.name()
                  + RandomProgram.terms(wildcards(row))
                  + ".");
      while (result.next()) {
        Node node =
            new Node(
                result.getString("FACT"),
                result.getString("RULE"),
                result.getInt("SOURCE_LINE"),
                new ArrayList<>());
        assertThat(result.getInt("NODE")).isEqualTo(nodes.size());
        nodes.get(result.getInt("PARENT")).children.add(node);
        nodes.add(node);
      }
    }
    return nodes.get(0).children;
  }

  private void check(Node node) {
    Shown fact = parse(node.fact);
    assertThat(
            model.rows(fact.relation).stream()
                .anyMatch(
                    row ->
                        fact.values.entrySet().stream()
                            .allMatch(
                                value ->
                                    (value.getValue() != null || !fact.negated)
                                        && Objects.equals(
                                            NaiveEvaluator.canonical(row.get(value.getKey())),
                                            value.getValue()))))
        .as("whether a row matches %s", node.fact)
        .isEqualTo(!fact.negated);
    Derived relation =
        program.relations().stream()
            .filter(each -> each.name().equals(fact.relation))
            .findFirst()
            .orElse(null);
    if (relation == null || fact.negated) {
      assertThat(node.children).isEmpty();
      return;
    }
    List<Object> row = new ArrayList<>(fact.values.values());
    List<Object> key = row.subList(0, Collections.frequency(relation.aggregates(), ""));
    long matches =
        relation.clauses().stream()
            .mapToLong(
                clause ->
                    model.matches(clause).stream()
                        .filter(match -> head(clause, match).subList(0, key.size()).equals(key))
                        .count())
            .sum();
    if (matches > 0 && node.children.stream().noneMatch(child -> child.fact.startsWith("match"))) {
      checkStep(node, relation, row);
      return;
    }
    if (!Set.of("", "min", "max").containsAll(relation.aggregates())) {
      assertThat(node.children).hasSize((int) matches);
    }
    assertThat(isPlain(relation)).isFalse();
    node.children.forEach(
        match ->
            checkStep(
                match,
                relation,
                Stream.concat(key.stream(), parse(match.fact).values.values().stream()).toList()));
  }

  private void checkStep(Node node, Derived relation, List<Object> head) {
    if (node.line == 0) {
      assertThat(node.rule).startsWith("as node");
      return;
    }
    Clause clause = clauses.get(node.line - 1);
    assertThat(node.rule).isEqualTo(lines.get(node.line - 1)).startsWith(relation.name() + "(");
    List<Shown> premises = node.children.stream().map(child -> parse(child.fact)).toList();
    assertThat(premises).hasSameSizeAs(clause.atoms());
    assertThat(model.matches(clause))
        .as("the matches for %s", node)
        .anyMatch(
            match -> {
              List<Shown> atoms = clause.atoms().stream().map(atom -> shown(atom, match)).toList();
              return head(clause, match).equals(head)
                  && atoms.stream()
                      .allMatch(atom -> premises.stream().anyMatch(premise -> premise.covers(atom)))
                  && premises.stream()
                      .allMatch(premise -> atoms.stream().anyMatch(premise::covers));
            });
    node.children.forEach(this::check);
  }

  /** A fact has the height 0, like a stored row. */
  private static int height(Node node) {
    return node.rule == null || !node.rule.contains(":-")
        ? 0
        : 1 + node.children.stream().mapToInt(ProofTest::height).max().orElse(0);
  }

  /**
   * The round of naive evaluation in which each row is first found, where a negation sees the final
   * rows.
   */
  private Map<List<Object>, Integer> leastHeights() {
    Map<List<Object>, Integer> heights = new HashMap<>();
    for (int round = 0, before = -1; round < 2 || heights.size() > before; round++) {
      before = heights.size();
      Set<Shown> known =
          heights.keySet().stream()
              .map(
                  key ->
                      shown(
                          new Atom(
                              (String) key.get(0), new ArrayList<>((List<?>) key.get(1)), false),
                          Map.of()))
              .collect(Collectors.toSet());
      for (int i = 0; i < clauses.size(); i++) {
        Clause clause = clauses.get(i);
        for (Map<String, Object> match :
            round > 0 || !lines.get(i).contains(":-")
                ? model.matches(clause)
                : List.<Map<String, Object>>of()) {
          if (clause.atoms().stream()
              .allMatch(
                  atom ->
                      atom.negated()
                          || atom.relation().startsWith("t")
                          || known.stream().anyMatch(row -> row.covers(shown(atom, match))))) {
            heights.putIfAbsent(
                List.of(lines.get(i).replaceFirst("\\(.*", ""), head(clause, match)), round);
          }
        }
      }
    }
    return heights;
  }

  private static boolean isPlain(Derived relation) {
    return relation.aggregates().stream().allMatch(String::isEmpty);
  }

  private static List<Object> head(Clause clause, Map<String, Object> match) {
    return clause.head().stream().map(term -> NaiveEvaluator.value(term, match)).toList();
  }

  private static List<Object> wildcards(List<Object> row) {
    return row.stream().map(value -> value == null ? new Variable("_") : value).toList();
  }

  private static Shown shown(Atom atom, Map<String, Object> match) {
    Map<Integer, Object> values = new TreeMap<>();
    IntStream.range(0, atom.terms().size())
        .filter(i -> !new Variable("_").equals(atom.terms().get(i)))
        .forEach(i -> values.put(i, NaiveEvaluator.value(atom.terms().get(i), match)));
    return new Shown(atom.negated(), atom.relation(), values);
  }

  private static Shown parse(String fact) {
    Matcher parts = FACT.matcher(fact);
    assertThat(parts.matches()).as(fact).isTrue();
    Map<Integer, Object> values = new TreeMap<>();
    String[] arguments = parts.group(3) == null ? new String[0] : parts.group(3).split(", ");
    for (int i = 0; i < arguments.length; i++) {
      String value = arguments[i].replaceFirst("^c\\d: ", "");
      if (!value.equals("_")) {
        values.put(
            value.equals(arguments[i]) ? i : arguments[i].charAt(1) - '0',
            value.equals("null")
                ? null
                : value.startsWith("\"")
                    ? value.replace("\"", "")
                    : NaiveEvaluator.canonical(new BigDecimal(value)));
      }
    }
    return new Shown(parts.group(1) != null, parts.group(2), values);
  }
}
