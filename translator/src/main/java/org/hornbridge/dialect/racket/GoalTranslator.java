package org.hornbridge.dialect.racket;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Diagnostics;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Plurals;
import org.hornbridge.diagnostic.SourceText;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.function.ScalarFunction;
import org.hornbridge.program.Declaration;
import org.hornbridge.program.Literal;
import org.hornbridge.program.ParseContext;
import org.hornbridge.program.Program;
import org.hornbridge.program.ProofDisplay;
import org.hornbridge.program.Query;
import org.hornbridge.program.RelationName;
import org.hornbridge.program.RowRetention;
import org.hornbridge.program.Rule;
import org.hornbridge.program.Term;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/**
 * Generates the rules that answer goals in one state of the theory. Most predicates do not depend
 * on how they are called, and become plain relations. One that calls a function, or needs its
 * caller to bind a variable, gets a relation for each binding pattern, restricted to the demanded
 * values as with magic sets.
 */
final class GoalTranslator implements ClauseSpecialiser.Callees {
  private static final int MAX_PATTERNS = 256;
  private static final Span STORED_FACT =
      new SourceText("the theory", "a stored fact").span(0, "a stored fact".length());

  private final Theory theory;
  private final ParseContext parseContext;
  private final Diagnostics diagnostics;
  private final GoalDirectedPredicates goalDirected;
  private final Map<String, Declaration> declarations = new LinkedHashMap<>();
  private final List<Rule> rules = new ArrayList<>();
  private final Deque<Runnable> pending = new ArrayDeque<>();
  private final Multiset<String> patternCounts = HashMultiset.create();

  GoalTranslator(Theory theory, ParseContext parseContext, Diagnostics diagnostics) {
    this.theory = theory;
    this.parseContext = parseContext;
    this.diagnostics = diagnostics;
    this.goalDirected = new GoalDirectedPredicates(theory);
  }

  /** Defines a relation that has a column for each variable of a goal. */
  void addQueryRelation(
      RelationName.Named name, RacketLiteral goal, UnaryOperator<Term> convertOutput, Span span) {
    Map<String, Term> variables = new LinkedHashMap<>();
    goal.variables().forEach(variable -> variables.putIfAbsent(variable.name(), variable));
    declarations.put(name.key(), declaration(name, List.copyOf(variables.keySet())));
    addRule(
        name,
        new ClauseSpecialiser(goal, List.of(), null),
        List.copyOf(variables.values()),
        convertOutput,
        List.of(goal),
        span);
    while (!pending.isEmpty()) {
      pending.remove().run();
    }
  }

  Program program(List<Query> queries, Map<Identifier, RelationName.Named> views) {
    return new Program(List.copyOf(declarations.values()), rules, queries, views, 0);
  }

  @Override
  public List<ScalarFunction> functions(RacketLiteral external) {
    return ExternalFunctions.resolve(external.name(), external.span(), parseContext.functions());
  }

  @Override
  public RelationName.Named call(
      RacketLiteral goal, List<Integer> pattern, List<Term> boundArguments, List<Literal> before) {
    String predicate = goal.predicate();
    if (theory.clauses(predicate).isEmpty()) {
      return factRelation(goal, true);
    }
    boolean isDirected = goalDirected.contains(predicate);
    RelationName.Named name =
        new RelationName.Named(
            null,
            Identifier.exact(isDirected ? predicate + " " + pattern : predicate),
            goal.span());
    RelationName.Named demand =
        isDirected ? RelationName.Named.internal("calls of " + name.key(), goal.span()) : null;
    if (demand != null) {
      declarations.putIfAbsent(
          demand.key(),
          declaration(demand, boundArguments.size()).withProofDisplay(new ProofDisplay.Hidden()));
      rules.add(
          new Rule(
              demand, boundArguments.stream().map(Rule.Output::of).toList(), before, goal.span()));
    }
    if (declarations.putIfAbsent(
            name.key(),
            declaration(name, pattern.size())
                .withProofDisplay(
                    new ProofDisplay.Custom(row -> RacketValues.formatAnswer(goal, row), false)))
        == null) {
      if (patternCounts.add(predicate, 1) == MAX_PATTERNS) {
        throw new DatalogException(
            ErrorKind.TOO_COMPLEX,
            goal.span(),
            predicate
                + " is called with more than "
                + MAX_PATTERNS
                + " patterns of given arguments",
            null);
      }
      pending.add(
          () ->
              define(
                  name,
                  goal,
                  isDirected ? pattern : ClauseSpecialiser.allFree(pattern.size()),
                  demand));
    }
    return name;
  }

  private void define(
      RelationName.Named name,
      RacketLiteral goal,
      List<Integer> pattern,
      RelationName.@Nullable Named demand) {
    for (RacketStatement.Clause clause : theory.clauses(goal.predicate())) {
      ClauseSpecialiser start =
          clause.body().isEmpty()
              ? new ClauseSpecialiser(goal, List.of(), null)
              : new ClauseSpecialiser(clause.head(), pattern, demand);
      addRule(name, start, clause.head().arguments(), term -> term, clause.body(), clause.span());
    }
    if (theory.hasStoredFacts(goal.predicate())
        || (!parseContext.isRuleSet() && hasTable(goal, parseContext))) {
      List<Term.Variable> columns =
          StoredValueFunctions.columnVariables(pattern.size(), STORED_FACT);
      rules.add(
          new Rule(
              name,
              columns.stream().map(Rule.Output::of).toList(),
              List.of(
                  new Literal.Atom(
                      factRelation(goal, false),
                      columns.stream()
                          .map(column -> new Literal.Argument(null, column, STORED_FACT))
                          .toList(),
                      ConditionOperator.IDENTICAL,
                      null,
                      STORED_FACT)),
              STORED_FACT));
    }
  }

  private void addRule(
      RelationName.Named name,
      ClauseSpecialiser specialiser,
      List<Term> head,
      UnaryOperator<Term> convertOutput,
      List<RacketLiteral> goals,
      Span span) {
    if (!specialiser.addGoals(goals, this)) {
      Term.Variable unbound = specialiser.unboundVariable();
      if (unbound != null) {
        diagnostics.warn(
            unbound.span(),
            unbound.name() + " has no value yet, so this fails, as it does in Racket",
            "Move it after the literal that binds " + unbound.name() + ".");
      }
      return;
    }
    head.stream()
        .filter(term -> !specialiser.isBound(term))
        .findFirst()
        .ifPresent(
            open -> {
              throw new DatalogException(
                  ErrorKind.UNBOUND_VARIABLE,
                  open.span(),
                  "an answer would hold the variable "
                      + open.span().text()
                      + ", which nothing gives a value",
                  "Call it with a value there.");
            });
    rules.add(
        new Rule(
            name,
            specialiser.substitute(head).stream()
                .map(term -> Rule.Output.of(convertOutput.apply(term)))
                .toList(),
            specialiser.body(),
            span));
  }

  /**
   * The relation of a predicate's stored facts, and of the rows of any table with its name and
   * arity.
   */
  private RelationName.Named factRelation(RacketLiteral goal, boolean isWholePredicate) {
    RelationName.Named name =
        new RelationName.Named(
            null,
            Identifier.exact(goal.predicate() + (isWholePredicate ? "" : " as stored")),
            goal.span());
    if (declarations.putIfAbsent(
            name.key(),
            declaration(name, goal.arguments().size())
                .withProofDisplay(
                    isWholePredicate
                        ? new ProofDisplay.Custom(row -> RacketValues.formatAnswer(goal, row), true)
                        : new ProofDisplay.Hidden()))
        == null) {
      boolean hasFacts = theory.hasStoredFacts(goal.predicate());
      if (hasFacts) {
        rules.add(StoredValueFunctions.storedFactsRule(name, goal));
      }
      if (hasTable(goal, parseContext)) {
        rules.add(StoredValueFunctions.tableRule(name, goal));
      } else if (!hasFacts
          && (parseContext.isRuleSet()
              || parseContext.tables().columns(Identifier.of(goal.name())) != null)) {
        diagnostics.warn(
            goal.span(),
            "no clause or table has "
                + goal.name()
                + " with "
                + Plurals.count(goal.arguments().size(), "column")
                + ", so this has no answers",
            null);
      }
    }
    return name;
  }

  static boolean hasTable(RacketLiteral goal, ParseContext parseContext) {
    List<String> columns = parseContext.tables().columns(Identifier.of(goal.name()));
    return columns != null && columns.size() == goal.arguments().size();
  }

  private static Declaration declaration(RelationName.Named name, int arity) {
    return declaration(
        name,
        StoredValueFunctions.columnVariables(arity, name.span()).stream()
            .map(Term.Variable::name)
            .toList());
  }

  private static Declaration declaration(RelationName.Named name, List<String> columns) {
    return new Declaration(
        name,
        columns,
        Collections.nCopies(columns.size(), Type.NULL),
        RowRetention.DISTINCT,
        List.of(),
        true);
  }
}
