package org.hornbridge.driver;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.SQLException;
import org.hornbridge.api.DatalogConnection;
import org.hornbridge.api.RuleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Functors written in Java, on records and as the operators of lattices. */
class SouffleFunctorsTest {
  private static final String BITS =
      """
      .type Bits <: number
      .functor lub(a:Bits, b:Bits):Bits stateful
      .functor glb(a:Bits, b:Bits):Bits stateful
      .lattice Bits<> { Bottom -> 0, Lub -> @lub(_, _), Glb -> @glb(_, _) }
      .decl e(a:number, b:number)
      e(1, 2). e(2, 3). e(3, 2). e(4, 3). e(5, 6).
      .decl given, flow, both(a:number, v:Bits<>)
      given(1, 1). given(1, 8). given(4, 2). given(5, 4).
      flow(a, v) :- given(a, v).
      flow(b, v) :- flow(a, v), e(a, b).
      both(a, v) :- flow(a, v), given(1, v).
      .decl has, lacks(a:number)
      has(a) :- flow(a, 3).
      lacks(a) :- e(a, _), !given(a, 6).
      """;

  private static void register(TestDatabase database, RuleFunction function) throws SQLException {
    database.connection().unwrap(DatalogConnection.class).register(function);
  }

  private static TestDatabase withBits(String settings) throws SQLException {
    TestDatabase database = TestDatabase.open(settings);
    register(database, RuleFunction.of("lub", Long.class, Long.class, Long.class, (a, b) -> a | b));
    register(database, RuleFunction.of("glb", Long.class, Long.class, Long.class, (a, b) -> a & b));
    return database;
  }

  /** The rows are Soufflé's, with the same functors in C++. */
  @ParameterizedTest
  @CsvSource({
    "given,1|9 4|2 5|4",
    "flow,1|9 2|11 3|11 4|2 5|4 6|4",
    "both,1|9 2|9 3|9",
    "has,2 3",
    "lacks,1 2 3"
  })
  void latticesMergeAndMatch(String relation, String rows) throws SQLException {
    try (TestDatabase database = withBits("")) {
      assertThat(database.rows(BITS + ".output " + relation))
          .containsExactlyInAnyOrder(rows.split(" ", -1));
    }
  }

  @Test
  void aLatticeIsNotCachedAcrossFunctors() throws SQLException {
    try (TestDatabase database = withBits("")) {
      assertThat(database.rows(BITS + ".output given")).contains("1|9");
      register(database, RuleFunction.of("lub", Long.class, Long.class, Long.class, Math::max));
      assertThat(database.rows(BITS + ".output given")).contains("1|8");
    }
  }

  @Test
  void refusesFaultyLattices() throws SQLException {
    try (TestDatabase database = withBits("")) {
      database.refuses(BITS + ".decl r(v:Bits<>, a:number)", "42", "after all the others");
      database.refuses(BITS + ".decl r(v:number<>)", "42", "has no .lattice");
      database.refuses(
          BITS + ".type T <: number .lattice T<> { Bottom -> 0 }", "42", "needs a Lub");
    }
  }

  @Test
  void theDatabaseEngineMergesLatticesButCountsNoRounds() throws SQLException {
    try (TestDatabase database = withBits("engine=database")) {
      assertThat(database.rows(BITS + ".output flow"))
          .containsExactlyInAnyOrder("1|9", "2|11", "3|11", "4|2", "5|4", "6|4");
      database.refuses(
          ".decl r(n:unsigned) r(0). r(recursive_iteration_cnt()) :- r(n), n < 3. .output r",
          "42000",
          "recursive_iteration_cnt");
    }
  }

  @Test
  void recordsAndBranchesAreArrays() throws SQLException {
    String types =
        """
        .type List = [head:number, tail:List]
        .type Shape = Dot {} | Box {side:number, name:symbol}
        .functor append(list:List, item:number):List stateful
        .functor grow(shape:Shape):Shape stateful
        .decl r(a:number, b:number)
        .output r
        """;
    try (TestDatabase database = TestDatabase.open("")) {
      register(
          database,
          RuleFunction.of(
              "append", Object[].class, Long.class, Object[].class, SouffleFunctorsTest::append));
      register(
          database,
          RuleFunction.of(
              "grow",
              Object[].class,
              Object[].class,
              shape ->
                  new Object[] {"Box", shape[0].equals("Dot") ? 1 : (Long) shape[1] + 1, "b"}));
      assertThat(database.rows(types + "r(a, b) :- [a, [b, nil]] = @append(@append(nil, 4), 5)."))
          .containsExactly("4|5");
      assertThat(database.rows(types + "r(a, 0) :- $Box(a, \"b\") = @grow(@grow($Dot()))."))
          .containsExactly("2|0");
      register(
          database,
          RuleFunction.of("grow", Object[].class, Object[].class, shape -> new Object[] {"Box"}));
      database.refuses(
          types + "r(a, 0) :- $Box(a, _) = @grow($Dot()).", "22", "not of the type Shape");
    }
  }

  private static Object[] append(Object[] list, Long item) {
    return list.length == 0
        ? new Object[] {item, list}
        : new Object[] {list[0], append((Object[]) list[1], item)};
  }
}
