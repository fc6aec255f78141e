package org.hornbridge.differential;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hornbridge.differential.RandomProgram.Atom;
import org.hornbridge.differential.RandomProgram.Clause;
import org.hornbridge.differential.RandomProgram.Comparison;
import org.hornbridge.differential.RandomProgram.Derived;
import org.hornbridge.differential.RandomProgram.Table;
import org.hornbridge.differential.RandomProgram.Variable;

/**
 * Makes random programs over graphs. Their rules have no constants and their bodies are connected,
 * so the result for a graph is the union of the results for its components.
 */
final class ConnectedProgramMaker {
  static final int NODES = 9;
  static final Map<String, Integer> TABLES =
      new TreeMap<>(Map.of("t0", 2, "t1", 2, "t2", 3, "t3", 1));

  private final Random random;
  private final Map<String, Integer> arities = new LinkedHashMap<>(TABLES);
  private final List<Derived> relations = new ArrayList<>();

  private ConnectedProgramMaker(Random random) {
    this.random = random;
  }

  /** The last column of the last relation is a count. Every other column holds nodes. */
  static List<Derived> rules(Random random) {
    ConnectedProgramMaker maker = new ConnectedProgramMaker(random);
    maker.recursion(0);
    maker.recursion(1);
    maker.aggregate(2, random.nextBoolean() ? "min" : "max");
    maker.aggregate(3, random.nextBoolean() ? "count" : "count_distinct");
    return maker.relations;
  }

  /** One component, over the nodes from 0. It is dense enough that each join multiplies rows. */
  static List<Table> component(Random random) {
    List<Table> tables = new ArrayList<>();
    TABLES.forEach(
        (name, arity) -> {
          List<List<Object>> rows = new ArrayList<>();
          for (int i = random.nextInt(2, arity == 1 ? 8 : 70); i > 0; i--) {
            rows.add(
                Stream.<Object>generate(() -> BigDecimal.valueOf(random.nextInt(NODES)))
                    .limit(arity)
                    .toList());
          }
          tables.add(new Table(name, Collections.nCopies(arity, "INT"), rows));
        });
    return tables;
  }

  private void recursion(int stratum) {
    List<String> lower = List.copyOf(arities.keySet());
    List<String> any = new ArrayList<>(lower);
    List<Derived> members = new ArrayList<>();
    for (int i = random.nextInt(2); i >= 0; i--) {
      members.add(declare(stratum, Collections.nCopies(pick(List.of(1, 2, 2, 2, 2, 3)), "")));
      any.addAll(Collections.nCopies(2, members.get(members.size() - 1).name()));
    }
    for (Derived member : members) {
      member
          .clauses()
          .add(
              random.nextInt(4) == 0
                  ? triangle(member)
                  : clause(member, List.of(pick(lower)), lower));
      for (int i = random.nextInt(2); i >= 0; i--) {
        List<String> body = new ArrayList<>(List.of(pick(members).name(), pick(any)));
        if (random.nextBoolean()) {
          body.add(pick(any));
        }
        member.clauses().add(clause(member, body, lower));
      }
    }
  }

  /** A minimum or maximum is also passed along the edges of t0. */
  private void aggregate(int stratum, String function) {
    List<String> lower = List.copyOf(arities.keySet());
    Derived relation = declare(stratum, List.of("", function));
    relation.clauses().add(clause(relation, List.of(pick(lower), pick(lower)), lower));
    if (!function.startsWith("count")) {
      Variable from = new Variable("From");
      Variable to = new Variable("To");
      Variable best = new Variable("Best");
      List<Atom> body =
          List.of(
              new Atom(relation.name(), List.of(from, best), false),
              new Atom("t0", List.of(from, to), false));
      relation.clauses().add(new Clause(List.of(to, best), body, List.of(), List.of()));
    }
  }

  private Clause clause(Derived head, List<String> joined, List<String> negatable) {
    List<Object> variables = new ArrayList<>();
    List<Atom> atoms = new ArrayList<>();
    for (String relation : joined) {
      List<Object> earlier = List.copyOf(variables);
      int link = random.nextInt(arities.get(relation));
      List<Object> terms = new ArrayList<>();
      for (int column = 0; column < arities.get(relation); column++) {
        if (!earlier.isEmpty()
            && (column == link || variables.size() > 3 || random.nextInt(4) == 0)) {
          terms.add(pick(earlier));
        } else {
          variables.add(new Variable("N" + variables.size()));
          terms.add(variables.get(variables.size() - 1));
        }
      }
      atoms.add(new Atom(relation, terms, false));
    }
    if (random.nextInt(5) == 0) {
      String relation = pick(negatable);
      atoms.add(new Atom(relation, some(variables, arities.get(relation)), true));
    }
    List<Comparison> comparisons = new ArrayList<>();
    if (random.nextInt(4) == 0) {
      List<Object> sides = some(variables, 2);
      comparisons.add(new Comparison(sides.get(0), pick(List.of("!=", "<", "<=")), sides.get(1)));
    }
    return new Clause(some(variables, head.aggregates().size()), atoms, List.of(), comparisons);
  }

  /** A cyclic join, which the engine runs by intersecting lists. */
  private Clause triangle(Derived head) {
    List<Object> corners = List.of(new Variable("A"), new Variable("B"), new Variable("C"));
    List<Atom> sides =
        IntStream.range(0, 3)
            .mapToObj(
                i ->
                    new Atom(
                        pick(List.of("t0", "t1")),
                        List.of(corners.get(i), corners.get((i + 1) % 3)),
                        false))
            .toList();
    return new Clause(some(corners, head.aggregates().size()), sides, List.of(), List.of());
  }

  /** They differ for as long as there are enough. */
  private List<Object> some(List<Object> variables, int count) {
    List<Object> shuffled = new ArrayList<>(variables);
    Collections.shuffle(shuffled, random);
    return IntStream.range(0, count).mapToObj(i -> shuffled.get(i % shuffled.size())).toList();
  }

  private Derived declare(int stratum, List<String> aggregates) {
    Derived relation =
        new Derived(
            "r" + relations.size(),
            stratum,
            Collections.nCopies(aggregates.size(), false),
            aggregates,
            new ArrayList<>());
    relations.add(relation);
    arities.put(relation.name(), aggregates.size());
    return relation;
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
