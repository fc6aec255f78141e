package org.hornbridge.provenance;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.check.VariableBindings;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.program.Literal;
import org.hornbridge.program.RelationName;
import org.hornbridge.program.Rule;
import org.hornbridge.program.Term;
import org.hornbridge.value.ValueText;
import org.jspecify.annotations.Nullable;

/**
 * Finds the literal at which one rule body fails for one fact. Each stage queries a longer prefix
 * of the body for the bindings that reach the next literal, so the last stage with rows identifies
 * the literal that fails.
 */
final class WhyNotBodyTrace {
  /** How many of the failing bindings are shown. */
  static final int MAX_SHOWN = 3;

  private final Rule rule;
  private final List<Stage> stages = new ArrayList<>();

  /** The fact's values for the head's variables, with the comparison that the query makes. */
  private final Map<String, Literal.Equation> goalBindings = new LinkedHashMap<>();

  /**
   * The rule for one prefix, the literals that follow it (none for the last stage), and the
   * variables that it returns.
   */
  private record Stage(Rule rule, List<Literal> next, List<String> variables) {}

  /** {@code goal} equates terms of the head with the fact's values. */
  WhyNotBodyTrace(Rule rule, List<Literal.Equation> goal, Predicate<Literal> isGuard, String name) {
    this.rule = rule;
    List<Literal> rest = new ArrayList<>(rule.body());
    List<Literal> prefix = new ArrayList<>();
    List<Literal> waiting = new ArrayList<>();
    for (Literal.Equation equation : goal) {
      if (equation.left() instanceof Term.Variable variable
          && goalBindings.putIfAbsent(variable.name(), equation) == null) {
        waiting.add(equation);
      } else if (equation.left() instanceof Term.Variable variable) {
        prefix.add(
            new Literal.Equation(
                requireNonNull(goalBindings.get(variable.name())).right(),
                equation.right(),
                equation.equality(),
                equation.span()));
        waiting.add(equation);
      } else {
        (equation.left().variables().findAny().isEmpty() ? prefix : rest).add(equation);
      }
    }
    Set<String> boundByBody = VariableBindings.boundBy(rule.body());
    // A guard's demanded values were computed for the written order of the body, so that order is
    // kept.
    boolean keepsOrder = rule.body().stream().anyMatch(isGuard);
    List<Literal> body = new ArrayList<>();
    while (true) {
      CancellationCheck.poll();
      Set<String> bound = VariableBindings.boundBy(body);
      List<Literal> next = chooseNext(rest, body, boundByBody, keepsOrder);
      stages.add(
          stage(
              name + " " + stages.size(),
              Stream.of(
                      prefix,
                      body,
                      waiting.stream().filter(each -> bound.containsAll(names(each))).toList())
                  .flatMap(List::stream)
                  .toList(),
              next,
              bound));
      if (next.isEmpty()) {
        break;
      }
      next.forEach(rest::remove);
      body.addAll(next);
    }
  }

  Span span() {
    return rule.span();
  }

  List<Rule> rules() {
    return stages.stream().map(Stage::rule).toList();
  }

  /**
   * Chooses the next literal among those whose inputs are bound. It prefers literals that cannot
   * raise an error, and then those that share a bound variable.
   */
  private List<Literal> chooseNext(
      List<Literal> rest, List<Literal> body, Set<String> boundByBody, boolean keepsOrder) {
    Set<String> known = Sets.union(VariableBindings.boundBy(body), goalBindings.keySet());
    Comparator<Literal> preference =
        Comparator.<Literal, Boolean>comparing(WhyNotBodyTrace::mayFail)
            .thenComparing(
                literal ->
                    !names(literal).isEmpty() && Collections.disjoint(names(literal), known));
    Stream<Literal> ready =
        rest.stream()
            .filter(
                literal ->
                    VariableBindings.boundBy(
                            Stream.concat(body.stream(), Stream.of(literal)).toList())
                        .containsAll(
                            literal instanceof Literal.Negation
                                ? Sets.intersection(names(literal), boundByBody)
                                : names(literal)));
    return (keepsOrder ? ready.findFirst() : ready.min(preference))
        .map(List::of)
        .orElse(List.copyOf(rest));
  }

  private static boolean mayFail(Literal literal) {
    Term test = VariableBindings.asTest(literal);
    return test != null && mayFail(test);
  }

  private static boolean mayFail(Term term) {
    return term instanceof Term.Call call
        && (!(call.function() instanceof ConditionOperator)
            || call.arguments().stream().anyMatch(WhyNotBodyTrace::mayFail));
  }

  private static Set<String> names(Literal literal) {
    return literal.variables().map(Term.Variable::name).collect(Collectors.toSet());
  }

  private Stage stage(String name, List<Literal> body, List<Literal> next, Set<String> bound) {
    Map<String, Rule.Output> columns = new LinkedHashMap<>();
    next.stream()
        .flatMap(Literal::variables)
        .forEach(
            variable -> {
              Literal.Equation goal = goalBindings.get(variable.name());
              if (goal != null || bound.contains(variable.name())) {
                columns.putIfAbsent(
                    variable.name(),
                    new Rule.Output(
                        Identifier.exact("c" + columns.size()),
                        null,
                        goal != null ? goal.right() : variable,
                        variable.span()));
              }
            });
    List<Rule.Output> head = new ArrayList<>(columns.values());
    // A relation without columns would give a row even when it is empty.
    head.add(
        new Rule.Output(
            Identifier.exact("c" + head.size()),
            null,
            Term.Constant.of(true, rule.span()),
            rule.span()));
    return new Stage(
        new Rule(
            RelationName.Named.internal(name, rule.span()).inScope(rule.relation().scope()),
            head,
            body,
            rule.span()),
        next,
        List.copyOf(columns.keySet()));
  }

  /** Whether the rule's head matches the fact, given the rows of each stage. */
  static boolean headMatches(List<List<List<@Nullable Object>>> rows) {
    return !rows.get(0).isEmpty();
  }

  /** Describes the literal that fails, or returns null if the whole body holds. */
  @Nullable String describeFailure(List<List<List<@Nullable Object>>> rows) {
    int last = 0;
    while (last + 1 < rows.size() && !rows.get(last + 1).isEmpty()) {
      last++;
    }
    Stage stage = stages.get(last);
    List<List<@Nullable Object>> reached = rows.get(last);
    if (stage.next.isEmpty()) {
      return null;
    }
    List<String> varying =
        stage.variables.stream()
            .filter(name -> reached.size() > 1 && !goalBindings.containsKey(name))
            .toList();
    Map<String, String> values = new HashMap<>();
    IntStream.range(0, stage.variables.size())
        .forEach(i -> values.put(stage.variables.get(i), ValueText.literal(reached.get(0).get(i))));
    varying.forEach(values::remove);
    String cases =
        reached.stream()
            .limit(varying.isEmpty() ? 0 : MAX_SHOWN)
            .map(
                row ->
                    varying.stream()
                        .map(
                            name ->
                                name
                                    + " = "
                                    + ValueText.literal(row.get(stage.variables.indexOf(name))))
                        .collect(joining(", ")))
            .collect(joining("; "));
    return stage.next.stream()
            .map(literal -> substituteValues(literal, values))
            .collect(joining(", "))
        + " fails"
        + (cases.isEmpty() ? "" : " for " + cases)
        + (reached.size() > MAX_SHOWN ? "; and so on" : "");
  }

  /** A literal's text, with values in place of variables. */
  private String substituteValues(Literal literal, Map<String, String> values) {
    Span span = literal.span();
    StringBuilder text = new StringBuilder();
    int at = span.start();
    for (Term.Variable variable :
        literal.variables().sorted(Comparator.comparingInt(each -> each.span().start())).toList()) {
      Span place = variable.span();
      if (values.containsKey(variable.name())
          && place.source().equals(span.source())
          && place.start() >= at
          && place.end() <= span.end()) {
        text.append(span.source().text(), at, place.start()).append(values.get(variable.name()));
        at = place.end();
      }
    }
    String substituted =
        FactFormatter.oneLine(text.append(span.source().text(), at, span.end()).toString());
    return literal instanceof Literal.Equation equation && !rule.body().contains(literal)
        ? substituted + " = " + equation.right().span().text()
        : substituted;
  }
}
