package org.hornbridge.differential;

import static java.util.stream.Collectors.joining;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** A safe, stratified program with its tables. A value is a BigDecimal, a String or null. */
public record RandomProgram(List<Table> tables, List<Derived> relations) {
  /** A stored table; its rows may repeat. */
  public record Table(String name, List<String> types, List<List<Object>> rows) {}

  /** A relation that rules define. {@code aggregates} has a name, or "", for each column. */
  public record Derived(
      String name,
      int stratum,
      List<Boolean> isText,
      List<String> aggregates,
      List<Clause> clauses) {}

  /** A rule. A term is a {@link Variable} or a value. */
  public record Clause(
      List<Object> head, List<Atom> atoms, List<Sum> sums, List<Comparison> comparisons) {}

  /** A variable; "_" matches anything. */
  public record Variable(String name) {}

  /** An atom. */
  public record Atom(String relation, List<Object> terms, boolean negated) {}

  /** {@code target = left + right}. */
  public record Sum(Variable target, Object left, Object right) {}

  /** A comparison; "is" and "is not" compare with null. */
  public record Comparison(Object left, String operator, Object right) {}

  public List<String> setUp() {
    List<String> statements = new ArrayList<>();
    for (Table table : tables) {
      statements.add(
          "CREATE TABLE "
              + table.name
              + IntStream.range(0, table.types.size())
                  .mapToObj(i -> "c" + i + " " + table.types.get(i))
                  .collect(joining(", ", " (", ")")));
      table.rows.forEach(
          row -> statements.add("INSERT INTO " + table.name + " VALUES " + terms(row)));
    }
    return statements;
  }

  /** The rules, and the parts of each body, in an order that {@code random} picks. */
  public String rules(Random random) {
    List<String> rules = new ArrayList<>();
    relations.forEach(
        relation ->
            relation.clauses.forEach(clause -> rules.add(rule(relation, clause, random) + "\n")));
    Collections.shuffle(rules, random);
    return String.join("", rules);
  }

  public static String rule(Derived relation, Clause clause, Random random) {
    List<String> body = new ArrayList<>();
    clause.atoms.forEach(
        atom -> body.add((atom.negated ? "not " : "") + atom.relation + terms(atom.terms)));
    clause.sums.forEach(
        sum -> body.add(sum.target.name + " = " + term(sum.left) + " + " + term(sum.right)));
    clause.comparisons.forEach(
        test -> body.add(term(test.left) + " " + test.operator + " " + term(test.right)));
    Collections.shuffle(body, random);
    String head =
        IntStream.range(0, clause.head.size())
            .mapToObj(
                i ->
                    relation.aggregates.get(i).isEmpty()
                        ? term(clause.head.get(i))
                        : relation.aggregates.get(i) + "(" + term(clause.head.get(i)) + ")")
            .collect(joining(", ", "(", ")"));
    return relation.name + head + (body.isEmpty() ? "" : " :- " + String.join(", ", body)) + ".";
  }

  public static String terms(List<Object> terms) {
    return terms.stream().map(RandomProgram::term).collect(joining(", ", "(", ")"));
  }

  private static String term(Object term) {
    if (term instanceof Variable variable) {
      return variable.name;
    }
    return term instanceof String text
        ? "'" + text + "'"
        : term instanceof BigDecimal number ? number.toPlainString() : "null";
  }

  @Override
  public String toString() {
    return String.join(";\n", setUp()) + ";\n" + rules(new Random(0));
  }
}
