package org.hornbridge.check;

import com.google.common.collect.Lists;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.program.DisjunctiveNormalForm;
import org.hornbridge.program.Literal;
import org.hornbridge.program.RelationName;
import org.hornbridge.program.Rule;
import org.hornbridge.program.Term;
import org.jspecify.annotations.Nullable;

/** Replaces a rule that has disjunctions by rules that have none. */
public final class ExpandDisjunctions {
  private final DisjunctiveNormalForm normalForm = new DisjunctiveNormalForm();

  private final List<Rule> expanded = new ArrayList<>();
  private int helpers;

  private ExpandDisjunctions() {}

  public static List<Rule> apply(List<Rule> rules) {
    ExpandDisjunctions pass = new ExpandDisjunctions();
    rules.forEach(pass::expand);
    return pass.expanded;
  }

  private void expand(Rule rule) {
    if (rule.body().stream().noneMatch(Literal.Disjunction.class::isInstance)) {
      expanded.add(rule);
      return;
    }
    boolean duplicateSensitive =
        rule.head().stream().anyMatch(o -> o.aggregate() != null && !o.aggregate().isLattice());
    for (List<Literal> body : bodies(rule.body(), rule, duplicateSensitive)) {
      expanded.add(rule.withBody(body));
    }
  }

  /**
   * Expands a body into conjunctions. If the head counts matches, a disjunction that only tests
   * variables bound elsewhere is not expanded, since a match that passes two branches would count
   * twice.
   */
  private List<List<Literal>> bodies(List<Literal> body, Rule rule, boolean duplicateSensitive) {
    List<List<Literal>> finished = new ArrayList<>();
    Deque<List<Literal>> pending = new ArrayDeque<>(List.of(body));
    while (!pending.isEmpty()) {
      CancellationCheck.poll();
      List<Literal> rest = new ArrayList<>(pending.pop());
      List<Literal.Disjunction> choices = new ArrayList<>();
      rest.removeIf(literal -> literal instanceof Literal.Disjunction d && choices.add(d));
      Set<String> bound = VariableBindings.boundBy(rest);
      Literal.Disjunction choice =
          choices.stream().filter(d -> !isTest(d, rule, bound)).findFirst().orElse(null);
      if (choice == null) {
        List<Literal> tests = new ArrayList<>();
        for (Literal.Disjunction test : choices) {
          Term condition = asCondition(test, bound);
          if (condition != null) {
            tests.add(new Literal.Condition(condition));
          } else if (duplicateSensitive) {
            tests.add(asHelper(test, rest, bound, rule));
          } else {
            choice = test;
          }
        }
        if (choice == null) {
          rest.addAll(tests);
          finished.add(rest);
          continue;
        }
      }
      choices.remove(choice);
      rest.addAll(choices);
      for (List<Literal> branch : Lists.reverse(choice.branches())) {
        pending.push(Stream.concat(rest.stream(), branch.stream()).toList());
      }
      DisjunctiveNormalForm.checkBodyCount(
          finished.size() + pending.size(), rule.relation().span());
    }
    return normalForm.charge(finished, rule.relation().span());
  }

  /** Whether all the variables that a disjunction shares with the rest of its rule are bound. */
  private static boolean isTest(Literal.Disjunction disjunction, Rule rule, Set<String> bound) {
    Set<Term.Variable> inside = disjunction.variables().collect(Collectors.toSet());
    Set<String> free = new HashSet<>();
    inside.stream().map(Term.Variable::name).filter(v -> !bound.contains(v)).forEach(free::add);
    return rule.variables().noneMatch(use -> free.contains(use.name()) && !inside.contains(use));
  }

  /** The literal as a boolean term, or null if it reads a relation or binds a variable. */
  private static @Nullable Term asCondition(Literal literal, Set<String> bound) {
    if (!literal.variables().allMatch(variable -> bound.contains(variable.name()))) {
      return null;
    }
    if (!(literal instanceof Literal.Disjunction disjunction)) {
      return VariableBindings.asTest(literal);
    }
    List<Term> branches = new ArrayList<>();
    for (List<Literal> branch : disjunction.branches()) {
      List<Term> parts = new ArrayList<>();
      for (Literal part : branch) {
        Term term = asCondition(part, bound);
        if (term == null) {
          return null;
        }
        parts.add(term);
      }
      branches.add(new Term.Call(ConditionOperator.AND, parts, literal.span()));
    }
    return new Term.Call(ConditionOperator.OR, branches, literal.span());
  }

  /**
   * Defines a helper relation of the values that satisfy a disjunction, and returns an atom that
   * reads it.
   */
  private Literal asHelper(
      Literal.Disjunction test, List<Literal> context, Set<String> bound, Rule rule) {
    Map<String, Term> shared = new LinkedHashMap<>();
    test.variables().filter(v -> bound.contains(v.name())).forEach(v -> shared.put(v.name(), v));
    RelationName.Named name =
        RelationName.Named.internal("either " + ++helpers, test.span())
            .inScope(rule.relation().scope());
    List<Rule.Output> head = shared.values().stream().map(Rule.Output::of).toList();
    List<Literal> body = Stream.concat(context.stream(), Stream.of(test)).toList();
    for (List<Literal> branch : bodies(body, rule, false)) {
      expanded.add(new Rule(name, head, branch, rule.span()));
    }
    return Literal.Atom.positional(name, List.copyOf(shared.values()), ConditionOperator.SAME);
  }
}
