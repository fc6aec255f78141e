package org.hornbridge.dialect.racket;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.diagnostic.Diagnostics;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.function.StandardFunctions;
import org.hornbridge.program.ConstantEvaluator;
import org.hornbridge.program.Literal;
import org.hornbridge.program.ParseContext;
import org.hornbridge.program.Program;
import org.hornbridge.program.Query;
import org.hornbridge.program.QueryDestination;
import org.hornbridge.program.RelationName;
import org.hornbridge.program.Rule;
import org.hornbridge.program.Term;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/**
 * Translates statements into programs that run in order: one for each group of consecutive
 * assertions and retractions, and one for each group of consecutive queries.
 */
final class StatementTranslator {
  private static final List<String> PREAMBLE =
      List.of("#lang datalog/sexp", "(require racket/math racket/string)");

  private final ParseContext parseContext;
  private final Diagnostics diagnostics;
  private final Theory theory;
  private final List<Program> programs = new ArrayList<>();

  /** The latest assertion or retraction of each clause, keyed by its text. */
  private final Map<String, RacketStatement.Clause> pendingChanges = new LinkedHashMap<>();

  private final List<RacketStatement.Question> pendingQueries = new ArrayList<>();

  StatementTranslator(Theory theory, ParseContext parseContext, Diagnostics diagnostics) {
    this.theory = theory;
    this.parseContext = parseContext;
    this.diagnostics = diagnostics;
  }

  List<Program> translate(List<RacketStatement> statements) {
    for (RacketStatement statement : statements) {
      CancellationCheck.poll();
      if (statement instanceof RacketStatement.Question question) {
        flushChanges();
        pendingQueries.add(question);
        continue;
      }
      flushQueries();
      if (statement instanceof RacketStatement.Clause clause) {
        addChange(clause);
      } else {
        flushChanges();
        writeTheory(statement.span());
      }
    }
    flushChanges();
    flushQueries();
    return programs;
  }

  private void addChange(RacketStatement.Clause clause) {
    clause.body().stream()
        .filter(goal -> clause.asserts() && goal.answers() != null)
        .forEach(
            goal -> ExternalFunctions.resolve(goal.name(), goal.span(), parseContext.functions()));
    if (!clause.asserts()
        && clause.body().isEmpty()
        && GoalTranslator.hasTable(clause.head(), parseContext)) {
      diagnostics.warn(
          clause.span(),
          "this changes the theory, and leaves the rows of the table "
              + clause.head().name()
              + " as they are",
          "Delete those with SQL.");
    }
    // Until something is stored, there is nothing to retract.
    if (clause.asserts() || theory.hasTable()) {
      pendingChanges.put(RacketValues.toSource(clause), clause);
    }
    theory.apply(clause);
  }

  private void flushChanges() {
    List<Rule> rules = new ArrayList<>();
    Map<Boolean, Query> queries = new TreeMap<>();
    pendingChanges.forEach(
        (text, clause) -> {
          Span span = clause.span();
          Rule row =
              new Rule(
                  RelationName.Named.internal("write " + clause.asserts(), span),
                  Stream.of(!clause.body().isEmpty(), clause.head().predicate(), text)
                      .map(value -> Rule.Output.of(Term.Constant.of(value, span)))
                      .toList(),
                  List.of(),
                  span);
          rules.add(row);
          queries.computeIfAbsent(
              clause.asserts(), asserts -> Theory.TABLE.writeQuery(asserts, row));
        });
    if (!rules.isEmpty()) {
      if (!queries.containsKey(true)) {
        createTable(rules, queries);
      }
      programs.add(Program.of(rules, List.copyOf(queries.values())));
    }
    pendingChanges.clear();
  }

  /**
   * Creates the table through an empty insert. Later programs read it even if the only asserted
   * clause was retracted at once.
   */
  private static void createTable(List<Rule> rules, Map<Boolean, Query> queries) {
    Span span = rules.get(0).span();
    Rule none =
        new Rule(
            RelationName.Named.internal("write nothing", span),
            rules.get(0).head(),
            List.of(new Literal.Condition(Term.Constant.of(false, span))),
            span);
    rules.add(none);
    queries.put(true, Theory.TABLE.writeQuery(true, none));
  }

  private void flushQueries() {
    if (pendingQueries.isEmpty()) {
      return;
    }
    GoalTranslator translator = new GoalTranslator(theory, parseContext, diagnostics);
    List<Query> queries = new ArrayList<>();
    for (RacketStatement.Question question : pendingQueries) {
      RelationName.Named name =
          RelationName.Named.internal("query " + (queries.size() + 1), question.span());
      translator.addQueryRelation(name, question.goal(), term -> term, question.span());
      queries.add(
          Query.all("", name, destination((rows, out) -> print(question.goal(), rows, out))));
    }
    programs.add(translator.program(queries, Map.of()));
    pendingQueries.clear();
  }

  private static void print(RacketLiteral goal, Iterator<List<@Nullable Object>> rows, Writer out)
      throws IOException {
    List<String> columns = goal.variables().map(Term.Variable::name).distinct().toList();
    boolean any = false;
    while (rows.hasNext()) {
      List<@Nullable Object> row = rows.next();
      if (!columns.isEmpty() || Boolean.TRUE.equals(row.get(0))) {
        out.write(
            RacketValues.formatAnswer(
                    goal,
                    Values.list(
                        goal.terms().stream()
                            .map(
                                term ->
                                    term instanceof Term.Variable variable
                                        ? row.get(columns.indexOf(variable.name()))
                                        : ConstantEvaluator.evaluate(term))
                            .toList()))
                + ".\n");
        any = true;
      }
    }
    out.write(any ? "" : "\n");
  }

  /** Outputs the theory as a program that would assert it again. */
  private void writeTheory(Span span) {
    RelationName.Named name = RelationName.Named.internal("query 1", span);
    Term.Variable line = new Term.Variable("line", span);
    List<Rule> rules = new ArrayList<>();
    PREAMBLE.forEach(
        text ->
            rules.add(
                new Rule(
                    name,
                    List.of(Rule.Output.of(line)),
                    List.of(
                        new Literal.Equation(
                            line, Term.Constant.of(text, span), ConditionOperator.EQUAL, span)),
                    span)));
    if (theory.hasTable()) {
      rules.add(
          new Rule(
              name,
              List.of(Rule.Output.of(line)),
              List.of(
                  Theory.TABLE.atom(
                      List.of(new Term.Wildcard(span), new Term.Wildcard(span), line), span)),
              span));
    }
    Term isClause =
        new Term.Call(
            requireNonNull(StandardFunctions.byName().get("starts_with")),
            List.of(line, Term.Constant.of("(!", span)),
            span);
    programs.add(
        Program.of(
            rules,
            List.of(
                new Query(
                    "theory",
                    name,
                    List.of(new Query.Ordering(isClause, false)),
                    null,
                    null,
                    destination(
                        (rows, out) -> {
                          while (rows.hasNext()) {
                            out.write(rows.next().get(0) + "\n");
                          }
                        })))));
  }

  private interface RowPrinter {
    void print(Iterator<List<@Nullable Object>> rows, Writer out) throws IOException;
  }

  private QueryDestination destination(RowPrinter printer) {
    Writer console = parseContext.fileAccess().console();
    return console == null
        ? QueryDestination.RESULT
        : new QueryDestination.Export(
            rows -> {
              printer.print(rows, console);
              console.flush();
            });
  }
}
