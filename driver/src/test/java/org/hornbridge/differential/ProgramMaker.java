package org.hornbridge.differential;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.hornbridge.differential.RandomProgram.Atom;
import org.hornbridge.differential.RandomProgram.Clause;
import org.hornbridge.differential.RandomProgram.Comparison;
import org.hornbridge.differential.RandomProgram.Derived;
import org.hornbridge.differential.RandomProgram.Sum;
import org.hornbridge.differential.RandomProgram.Table;
import org.hornbridge.differential.RandomProgram.Variable;

/** Makes random programs. Values come from a small range, so that joins often match. */
public final class ProgramMaker {
  private static final List<String> TYPES =
      List.of(
          "INT",
          "INT",
          "INT",
          "SMALLINT",
          "BIGINT",
          "DECIMAL(4, 1)",
          "DOUBLE PRECISION",
          "VARCHAR");
  private static final List<String> TEXTS = List.of("", "a", "B", "\uFFFD", "😀");
  private final Random random;
  private final Map<String, List<Boolean>> shapes = new LinkedHashMap<>();
  private final List<Table> tables = new ArrayList<>();
  private final List<Derived> relations = new ArrayList<>();

  private ProgramMaker(Random random) {
    this.random = random;
  }

  public static RandomProgram make(Random random) {
    ProgramMaker maker = new ProgramMaker(random);
    for (int i = 0; i < 3; i++) {
      maker.table("t" + i);
    }
    for (int stratum = 0, last = random.nextInt(3); stratum <= last; stratum++) {
      switch (random.nextInt(6)) {
        case 0 -> maker.aggregate(stratum, false);
        case 1 -> maker.aggregate(stratum, true);
        default -> maker.plain(stratum);
      }
    }
    return new RandomProgram(maker.tables, maker.relations);
  }

  public static List<Object> row(List<String> types, Random random) {
    return types.stream()
        .map(
            type ->
                random.nextInt(10) == 0
                    ? null
                    : value(type.equals("VARCHAR"), type.startsWith("D"), random))
        .toList();
  }

  public static Object value(boolean text, boolean fractions, Random random) {
    if (text) {
      return TEXTS.get(random.nextInt(TEXTS.size()));
    }
    return new BigDecimal(random.nextInt(5) + (fractions && random.nextInt(4) == 0 ? ".5" : ""));
  }

  private void table(String name) {
    List<String> types =
        Stream.generate(() -> pick(TYPES)).limit(pick(List.of(1, 2, 2, 2, 3))).toList();
    tables.add(
        new Table(
            name,
            types,
            new ArrayList<>(
                Stream.generate(() -> row(types, random)).limit(random.nextInt(12)).toList())));
    shapes.put(name, types.stream().map("VARCHAR"::equals).toList());
  }

  private void plain(int stratum) {
    List<String> lower = List.copyOf(shapes.keySet());
    List<Derived> members = new ArrayList<>();
    for (int i = random.nextInt(3); i >= 0; i--) {
      List<Boolean> shape =
          Stream.generate(() -> random.nextInt(10) == 0)
              .limit(pick(List.of(0, 1, 1, 2, 2, 2, 2, 3)))
              .toList();
      members.add(declare(stratum, shape, Collections.nCopies(shape.size(), "")));
    }
    List<String> any = new ArrayList<>(lower);
    members.forEach(member -> any.addAll(List.of(member.name(), member.name())));
    for (Derived member : members) {
      for (int i = random.nextInt(3); i >= 0; i--) {
        Body body =
            new Body(
                member.clauses().isEmpty() && random.nextInt(8) > 0 ? lower : any,
                lower,
                random.nextInt(12) == 0 ? 0 : 1 + random.nextInt(3));
        member.clauses().add(body.clause(member.isText().stream().map(body::term).toList()));
      }
    }
  }

  /** Keys, then aggregates. A recursive one only ever passes its value on, or makes it worse. */
  private void aggregate(int stratum, boolean recursive) {
    List<String> lower = List.copyOf(shapes.keySet());
    int keys = random.nextInt(3);
    List<String> aggregates = new ArrayList<>(Collections.nCopies(keys, ""));
    for (int i = random.nextInt(2); i >= 0; i--) {
      aggregates.add(
          pick(
              recursive
                  ? List.of("min", "max")
                  : List.of("count", "count_distinct", "sum", "min", "max")));
    }
    Derived relation = declare(stratum, Collections.nCopies(aggregates.size(), false), aggregates);
    for (int i = recursive ? 1 + random.nextInt(2) : random.nextInt(2); i >= 0; i--) {
      Body body = new Body(lower, lower, 1 + random.nextInt(2));
      List<Object> head =
          new ArrayList<>(aggregates.stream().map(column -> body.variable()).toList());
      if (recursive && !relation.clauses().isEmpty()) {
        List<Object> from =
            new ArrayList<>(head.subList(0, keys).stream().map(key -> body.variable()).toList());
        for (int column = keys; column < head.size(); column++) {
          from.add(new Variable("From" + column));
          head.set(column, new Variable("To" + column));
          body.sums.add(
              new Sum(
                  (Variable) head.get(column),
                  from.get(column),
                  BigDecimal.valueOf(
                      random.nextInt(3) * (aggregates.get(column).equals("min") ? 1 : -1))));
        }
        body.atoms.add(new Atom(relation.name(), from, false));
      }
      relation.clauses().add(body.clause(head));
    }
  }

  private Derived declare(int stratum, List<Boolean> shape, List<String> aggregates) {
    Derived relation =
        new Derived("r" + relations.size(), stratum, shape, aggregates, new ArrayList<>());
    relations.add(relation);
    shapes.put(relation.name(), shape);
    return relation;
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private final class Body {
    private final List<Atom> atoms = new ArrayList<>();
    private final List<Sum> sums = new ArrayList<>();
    private final List<Comparison> comparisons = new ArrayList<>();
    private final Map<Boolean, List<Variable>> bound =
        Map.of(true, new ArrayList<>(), false, new ArrayList<>());

    Body(List<String> joined, List<String> negated, int size) {
      for (int i = 0; i < size; i++) {
        String name = pick(joined);
        atoms.add(new Atom(name, shapes.get(name).stream().map(this::argument).toList(), false));
      }
      if (random.nextInt(5) == 0) {
        // The bound keeps recursion finite.
        comparisons.add(
            new Comparison(
                sum(term(false), value(false, true, random)), "<", BigDecimal.valueOf(7)));
      }
      if (random.nextInt(4) == 0) {
        boolean text = random.nextInt(6) == 0;
        String operator = pick(List.of("=", "!=", "!=", "<", "<=", ">", ">=", "is", "is not"));
        comparisons.add(
            new Comparison(term(text), operator, operator.startsWith("is") ? null : term(text)));
      }
      if (random.nextInt(4) == 0) {
        String name = pick(negated);
        atoms.add(
            new Atom(
                name,
                shapes.get(name).stream()
                    .map(text -> random.nextInt(4) == 0 ? new Variable("_") : term(text))
                    .toList(),
                true));
      }
    }

    Clause clause(List<Object> head) {
      return new Clause(head, atoms, sums, comparisons);
    }

    Object term(boolean text) {
      return bound.get(text).isEmpty() || random.nextInt(10) == 0
          ? value(text, true, random)
          : pick(bound.get(text));
    }

    Object variable() {
      return bound.get(false).isEmpty()
          ? sum(BigDecimal.ONE, BigDecimal.ONE)
          : pick(bound.get(false));
    }

    private Variable sum(Object left, Object right) {
      sums.add(new Sum(fresh(false), left, right));
      return sums.get(sums.size() - 1).target();
    }

    private Object argument(boolean text) {
      int choice = random.nextInt(20);
      if (choice < 2) {
        return choice == 0 ? value(text, false, random) : new Variable("_");
      }
      return choice < 8 && !bound.get(text).isEmpty() ? pick(bound.get(text)) : fresh(text);
    }

    private Variable fresh(boolean text) {
      bound.get(text).add(new Variable((text ? "T" : "N") + bound.get(text).size()));
      return bound.get(text).get(bound.get(text).size() - 1);
    }
  }
}
