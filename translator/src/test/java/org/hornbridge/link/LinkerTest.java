package org.hornbridge.link;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.hornbridge.translator.TestPrograms.assertRules;
import static org.hornbridge.translator.TestPrograms.check;
import static org.hornbridge.translator.TestPrograms.definition;
import static org.hornbridge.translator.TestPrograms.names;
import static org.hornbridge.translator.TestPrograms.parse;

import java.util.Map;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.program.Program;
import org.hornbridge.value.Type;
import org.junit.jupiter.api.Test;

class LinkerTest {
  /** Rule sets in the schema {@code public}. Each exports only the relation of its own name. */
  private static RuleLibrary library(Map<String, String> texts) {
    return (schema, view) -> {
      String text = texts.get(view.text());
      if (text == null || (schema != null && !schema.matches("public"))) {
        return null;
      }
      Program program = parse(text);
      return new RuleLibrary.View(
          new RuleLibrary.RuleSet("public", view.text(), program),
          requireNonNull(program.views().get(view)));
    };
  }

  private static Linker.Linked link(String text, Map<String, String> ruleSets) {
    return Linker.link(parse(text), library(ruleSets));
  }

  @Test
  void addsTheRulesOfAViewButNotItsQueriesOrOtherRuleSets() {
    Linker.Linked linked =
        link(
            "?- source(X).",
            Map.of("source", "source(X) :- edge(X, _). ?- source(1).", "unused", "unused(1)."));
    assertThat(linked.ruleSets()).map(RuleLibrary.RuleSet::name).containsExactly("source");
    assertRules(
        check(linked.program()).strata(),
        """
        source(X) :- edge(X, _).
        <query 1>(X) :- source(X).
        """);
  }

  @Test
  void followsViewsThatNameEachOtherAndIncludesEachOnce() {
    Linker.Linked linked =
        link(
            "?- even(X), even(X).",
            Map.of(
                "even",
                "even(0). even(Y) :- odd(X), edge(X, Y).",
                "odd",
                "odd(Y) :- even(X), edge(X, Y)."));
    assertThat(linked.ruleSets()).map(RuleLibrary.RuleSet::name).containsExactly("even", "odd");
    assertThat(linked.program().rules()).hasSize(4);
    assertThat(names(check(linked.program()).strata())).containsExactly("even, odd", "<query 1>");
  }

  @Test
  void keepsRelationsOfTheSameNameApart() {
    Linker.Linked linked =
        link(
            "helper(2). ?- view(X), helper(X).",
            Map.of("view", "helper(1). view(X) :- helper(X)."));
    assertRules(
        check(linked.program()).strata(),
        """
        helper(1).
        view(X) :- helper(X).
        helper#2(2).
        <query 1>(X) :- view(X), helper#2(X).
        """);
  }

  @Test
  void aRuleOfTheProgramHidesAViewUnlessItsSchemaIsGiven() {
    Map<String, String> ruleSets = Map.of("view", "view(1).");
    assertThat(link("view(2). ?- view(X).", ruleSets).ruleSets()).isEmpty();
    assertThat(link("view(2). ?- public.view(X).", ruleSets).ruleSets()).hasSize(1);
  }

  @Test
  void aRuleSetReadsTheTableEvenIfTheProgramHidesIt() {
    Linker.Linked linked =
        link("blocked(\"x\"). ?- view(X), blocked(Y).", Map.of("view", "view(X) :- blocked(X)."));
    assertThat(definition(check(linked.program()), "<query 1>").types())
        .containsExactly(Type.INTEGER, Type.TEXT);
  }

  @Test
  void locatesALibraryErrorAtTheNameThatCausedIt() {
    RuleLibrary broken =
        (schema, view) -> {
          throw new DatalogException(ErrorKind.NEWER_FORMAT, "cannot read the rule set");
        };
    assertThatThrownBy(() -> Linker.link(parse("?- view(X)."), broken))
        .hasMessageStartingWith("line 1, column 4: cannot read the rule set");
  }
}
