package org.hornbridge.check;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.hornbridge.translator.TestPrograms.parse;

import java.util.List;
import org.hornbridge.diagnostic.Diagnostics;
import org.hornbridge.program.Literal;
import org.hornbridge.program.Rule;
import org.hornbridge.translator.InMemoryCatalog;
import org.junit.jupiter.api.Test;

class VariableBindingsTest {
  private static VariableBindings bindings(String body) {
    List<Rule> rules = parse("?- " + body + ".").rules();
    Diagnostics diagnostics = new Diagnostics();
    ResolveNames names =
        new ResolveNames(
            new DefinedRelations(List.of(), rules, diagnostics),
            new InMemoryCatalog(),
            diagnostics);
    return VariableBindings.of(requireNonNull(names.resolve(rules.get(0))));
  }

  private static List<String> levels(VariableBindings bindings) {
    return bindings.levels().stream()
        .map(
            level ->
                level.stream()
                    .map(each -> each.variable().name() + " from " + each.value().span().text())
                    .collect(joining(", ")))
        .toList();
  }

  private static List<String> tests(VariableBindings bindings) {
    return bindings.tests().stream().map(test -> test.span().text()).toList();
  }

  @Test
  void ordersDefinitionsByDependency() {
    VariableBindings bindings = bindings("C = A + B, A = X + 1, X * 2 = B, blocked(X)");
    assertThat(levels(bindings)).containsExactly("A from X + 1, B from X * 2", "C from A + B");
    assertThat(bindings.bound()).containsExactlyInAnyOrder("A", "B", "C", "X");
  }

  @Test
  void prefersAnAtomToAnEquation() {
    VariableBindings bindings = bindings("X = 1, blocked(X)");
    assertThat(levels(bindings)).isEmpty();
    assertThat(tests(bindings)).containsExactly("X = 1");
  }

  @Test
  void prefersAnEquationToAList() {
    VariableBindings bindings = bindings("X in [1, 2], X = 2, Y in [X]");
    assertThat(levels(bindings)).containsExactly("X from 2", "Y from [X]");
    assertThat(tests(bindings)).containsExactly("X in [1, 2]");
  }

  @Test
  void bindsNothingFromACycleOfEquations() {
    assertThat(bindings("X = Y + 1, Y = X - 1").bound()).isEmpty();
  }

  @Test
  void findsTheVariablesThatUnresolvedLiteralsBind() {
    List<Literal> body =
        parse("?- edge(A, B + 1), not blocked(C), D = A, E > A.").rules().get(0).body();
    assertThat(VariableBindings.boundBy(body)).containsExactlyInAnyOrder("A", "D");
  }
}
