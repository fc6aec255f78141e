package org.hornbridge.differential;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import com.google.common.collect.Multisets;
import java.math.BigDecimal;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hornbridge.differential.RandomProgram.Derived;
import org.hornbridge.driver.TestDatabase;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Random programs on tables of thousands of rows, which reach the engine's parallel scans, dense
 * indexes and plans for a large delta. The graph is made of many copies of a few small components,
 * so the naive evaluator need only see those. -Dlarge.seeds=200 makes it run longer.
 */
class LargeTablesTest {
  private static final int SHAPES = 3;
  private static final int COPIES = 150;

  /** How nodes are stored. Each keeps their order, and gives the engine other codes. */
  private enum Encoding {
    DENSE("INT", node -> BigDecimal.valueOf(node - 100)),
    SPARSE("INT", node -> BigDecimal.valueOf(node * 100_003L)),
    WIDE("BIGINT", node -> BigDecimal.valueOf((long) node << 31)),
    TEXT("VARCHAR", node -> String.format(Locale.ROOT, "n%05d", node));

    private final String type;
    private final IntFunction<Object> value;

    Encoding(String type, IntFunction<Object> value) {
      this.type = type;
      this.value = value;
    }

    /** The row in one copy of its component. Columns from {@code nodes} on are left as they are. */
    List<Object> inCopy(int copy, List<Object> row, int nodes) {
      return IntStream.range(0, row.size())
          .mapToObj(
              i ->
                  i < nodes
                      ? value.apply(
                          ((BigDecimal) row.get(i)).intValue() + copy * ConnectedProgramMaker.NODES)
                      : row.get(i))
          .map(NaiveEvaluator::canonical)
          .toList();
    }
  }

  static IntStream seeds() {
    return IntStream.range(0, Integer.getInteger("large.seeds", 16));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void agreesWithTheDefinitionOnEachComponent(int seed) throws SQLException {
    Random random = new Random(seed * 7919L);
    Encoding encoding = Encoding.values()[seed % Encoding.values().length];
    List<Derived> relations = ConnectedProgramMaker.rules(random);
    List<RandomProgram> shapes =
        Stream.generate(() -> new RandomProgram(ConnectedProgramMaker.component(random), relations))
            .limit(SHAPES)
            .toList();
    List<NaiveEvaluator> models = shapes.stream().map(NaiveEvaluator::new).toList();
    String text =
        shapes.get(0).rules(random)
            + relations.stream()
                .map(relation -> DifferentialTest.Question.about(relation, random, 0).text())
                .collect(joining());
    try (TestDatabase database = TestDatabase.open("engine=memory;cache=off;threads=3");
        Statement statement = database.connection().createStatement()) {
      for (String table : ConnectedProgramMaker.TABLES.keySet()) {
        List<List<Object>> rows = copies(models, table, Integer.MAX_VALUE, encoding);
        Collections.shuffle(rows, random);
        load(database, table, encoding.type, rows);
      }
      statement.execute(text);
      for (Derived relation : relations) {
        int nodes = relation.equals(relations.get(relations.size() - 1)) ? 1 : Integer.MAX_VALUE;
        Multiset<List<Object>> expected =
            HashMultiset.create(copies(models, relation.name(), nodes, encoding));
        Multiset<List<Object>> found =
            HashMultiset.create(DifferentialTest.rows(statement.getResultSet()));
        assertThat(Multisets.difference(expected, found))
            .as("rows missing from %s in%n%s", relation.name(), text)
            .isEmpty();
        assertThat(Multisets.difference(found, expected))
            .as("rows too many in %s of%n%s", relation.name(), text)
            .isEmpty();
        statement.getMoreResults();
      }
    }
  }

  private static List<List<Object>> copies(
      List<NaiveEvaluator> models, String relation, int nodes, Encoding encoding) {
    List<List<Object>> rows = new ArrayList<>();
    for (int copy = 0; copy < COPIES; copy++) {
      for (List<Object> row : models.get(copy % SHAPES).rows(relation)) {
        rows.add(encoding.inCopy(copy, row, nodes));
      }
    }
    return rows;
  }

  private static void load(
      TestDatabase database, String table, String type, List<List<Object>> rows)
      throws SQLException {
    int arity = rows.get(0).size();
    database.run(
        "CREATE TABLE "
            + table
            + IntStream.range(0, arity)
                .mapToObj(i -> "c" + i + " " + type)
                .collect(joining(", ", " (", ")")));
    database.run(
        "INSERT INTO "
            + table
            + " VALUES "
            + rows.stream().map(RandomProgram::terms).collect(joining(", ")));
  }
}
