package org.hornbridge.dialect.standard;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.dialect.syntax.ParserSupport;
import org.hornbridge.function.StandardAggregate;
import org.hornbridge.grammar.StandardLexer;
import org.hornbridge.grammar.StandardParser;
import org.hornbridge.program.Declaration;
import org.hornbridge.program.Literal;
import org.hornbridge.program.ParseContext;
import org.hornbridge.program.Program;
import org.hornbridge.program.Query;
import org.hornbridge.program.QueryDestination;
import org.hornbridge.program.ReachableRules;
import org.hornbridge.program.RelationName;
import org.hornbridge.program.Rule;
import org.hornbridge.program.Term;

/** Builds rules and queries from parse trees. */
final class StatementReader {
  private final ParserSupport syntax;
  private final TermReader terms;
  private final BodyReader bodyReader;
  private final FixedRuleCallReader fixedRules;
  private final List<Rule> rules = new ArrayList<>();
  private final List<Query> queries = new ArrayList<>();

  private final List<Query> writes = new ArrayList<>();
  private final FactBatches batches;

  /** Writes of facts with the same shape share one relation, so that bulk writes stay cheap. */
  private final Map<List<Object>, RelationName.Named> writtenFacts = new HashMap<>();

  StatementReader(ParserSupport syntax, ParseContext parseContext, boolean keepFactSpans) {
    this.batches = new FactBatches(!keepFactSpans);
    this.syntax = syntax;
    this.terms = new TermReader(syntax, parseContext);
    this.bodyReader = new BodyReader(syntax, terms);
    this.fixedRules = new FixedRuleCallReader(syntax, terms, bodyReader, parseContext);
  }

  List<Rule> rules() {
    return rules;
  }

  /** Returns a program for all the writes, if any, and then one for all the queries. */
  List<Program> programs() {
    Map<Identifier, RelationName.Named> views = new LinkedHashMap<>();
    Set<String> seen = new HashSet<>();
    Stream.concat(
            rules.stream().map(Rule::relation),
            fixedRules.declarations().stream().map(Declaration::relation))
        .filter(head -> !head.isInternal() && seen.add(head.key()))
        .forEach(head -> views.put(head.name(), head));
    List<List<Query>> phases =
        writes.isEmpty()
            ? List.of(queries)
            : queries.isEmpty() ? List.of(writes) : List.of(writes, queries);
    return phases.stream()
        .map(
            phase -> {
              Set<String> wanted =
                  phase.stream().map(query -> query.relation().key()).collect(Collectors.toSet());
              // A query may read a table that does not exist until the writes have run.
              List<Rule> needed =
                  Stream.concat(rules.stream(), batches.rules().stream())
                      .filter(
                          rule ->
                              !rule.relation().isInternal()
                                  || !rule.relation()
                                      .name()
                                      .text()
                                      .matches("<(query|write|invariant) .*")
                                  || wanted.contains(rule.relation().key()))
                      .toList();
              return new Program(
                  Stream.concat(fixedRules.declarations().stream(), batches.declarations().stream())
                      .toList(),
                  phase.equals(writes) && !queries.isEmpty() && fixedRules.declarations().isEmpty()
                      ? ReachableRules.rules(needed, phase)
                      : needed,
                  phase,
                  views,
                  terms.parameterCount());
            })
        .toList();
  }

  private void addWrite(StandardParser.StatementContext statement, Span span) {
    Literal.Atom target = bodyReader.atom(statement.call(0));
    boolean inserts = statement.sign.getType() == StandardLexer.PLUS;
    if (statement.QUESTION() != null || !(target.relation() instanceof RelationName.Named table)) {
      throw new DatalogException(
          ErrorKind.SYNTAX,
          span,
          "a write names a table, and ends with a full stop",
          "Write +table(...). or -table(...) :- body.");
    }
    List<Rule.Output> head =
        target.arguments().stream()
            .map(Literal.Argument::term)
            .filter(term -> inserts || !(term instanceof Term.Wildcard))
            .map(Rule.Output::of)
            .toList();
    List<Literal> body = statement.body() == null ? List.of() : bodyReader.body(statement.body());
    RelationName.Named fresh = RelationName.Named.internal("write " + (writes.size() + 1), span);
    List<Object> shape =
        List.of(
            inserts,
            table.toString(),
            target.arguments().stream()
                .map(
                    a ->
                        a.label()
                            + (a.term() instanceof Term.Constant c
                                ? c.type().kind().name()
                                : a.term().span().start() + ""))
                .toList());
    RelationName.Named name =
        body.isEmpty() ? writtenFacts.computeIfAbsent(shape, s -> fresh) : fresh;
    add(new Rule(name, head, body, span));
    if (name.equals(fresh)) {
      writes.add(
          Query.all(
              "",
              name,
              new QueryDestination.Change(inserts, table, target.arguments(), body.isEmpty())));
    }
  }

  void add(StandardParser.StatementContext statement) {
    Span span = syntax.span(statement.getStart()).to(syntax.span(statement.getStop()));
    terms.numberParameters(statement);
    if (statement.fixed != null) {
      rules.addAll(
          fixedRules.add(headName(statement.call(0).name()), statement.call(0), statement.fixed));
    } else if (statement.invariant != null) {
      String name = TokenValues.name(statement.invariant.getText()).text();
      Rule violations =
          addResultRule(
              RelationName.Named.internal("invariant " + (queries.size() + 1), span),
              bodyReader.body(statement.body()),
              span);
      queries.add(Query.forInvariant(name, violations));
    } else if (statement.sign != null) {
      addWrite(statement, span);
    } else if (statement.QUERY() != null) {
      addQuery(bodyReader.body(statement.body()), statement, span);
    } else if (statement.QUESTION() != null) {
      addQuery(List.of(bodyReader.atom(statement.call(0))), statement, span);
    } else {
      StandardParser.CallContext head = statement.call(0);
      add(
          new Rule(
              headName(head.name()),
              head.argument().stream().map(this::output).toList(),
              statement.body() == null ? List.of() : bodyReader.body(statement.body()),
              span));
    }
  }

  private void add(Rule rule) {
    if (!batches.tryAdd(rule)) {
      rules.add(rule);
    }
  }

  private RelationName.Named headName(StandardParser.NameContext context) {
    RelationName.Named name = bodyReader.relation(context);
    if (name.schema() != null || name.name().text().startsWith("<")) {
      throw new DatalogException(
          ErrorKind.SYNTAX,
          name.span(),
          "a rule cannot define " + name,
          "A head has no schema, and its name does not start with <. If the full stop ends a"
              + " statement, put a space after it.");
    }
    return name;
  }

  private Rule.Output output(StandardParser.ArgumentContext argument) {
    Identifier label = argument.name() == null ? null : TokenValues.name(argument.name().getText());
    Span span = syntax.span(argument);
    if (argument.expression() instanceof StandardParser.CalledContext called) {
      StandardParser.CallContext call = called.call();
      StandardAggregate aggregate = TermReader.aggregate(call);
      if (aggregate != null) {
        return new Rule.Output(label, aggregate, aggregateArgument(aggregate, call), span);
      }
    }
    return new Rule.Output(label, null, terms.argument(argument), span);
  }

  private Term aggregateArgument(StandardAggregate aggregate, StandardParser.CallContext call) {
    List<StandardParser.ArgumentContext> arguments = call.argument();
    Span span = syntax.span(call);
    if (aggregate == StandardAggregate.COUNT
        && (arguments.isEmpty()
            || (arguments.size() == 1 && arguments.get(0).getText().matches("[*_]")))) {
      return Term.Constant.of(true, span);
    }
    if (arguments.size() != 1) {
      throw new DatalogException(
          ErrorKind.BAD_AGGREGATE,
          span,
          aggregate.label() + " takes one argument",
          aggregate.isLattice() ? "To compare values of one row, use least or greatest." : null);
    }
    return terms.argument(arguments.get(0));
  }

  /** Adds a rule whose columns are the visible variables of a body. */
  private Rule addResultRule(RelationName.Named name, List<Literal> body, Span span) {
    Map<String, Rule.Output> columns = new LinkedHashMap<>();
    body.stream()
        .flatMap(Literal::variables)
        .filter(variable -> !variable.isHidden())
        .forEach(
            v ->
                columns.putIfAbsent(
                    v.name(), new Rule.Output(Identifier.exact(v.name()), null, v, v.span())));
    Rule rule = new Rule(name, List.copyOf(columns.values()), body, span);
    rules.add(rule);
    return rule;
  }

  private void addQuery(List<Literal> body, StandardParser.StatementContext statement, Span span) {
    RelationName.Named name = RelationName.Named.internal("query " + (queries.size() + 1), span);
    addResultRule(name, body, span);
    queries.add(
        new Query(
            "",
            name,
            statement.ordering().stream().map(this::ordering).toList(),
            statement.limit == null ? null : terms.rowCount(statement.limit),
            statement.offset == null ? null : terms.rowCount(statement.offset),
            QueryDestination.RESULT));
  }

  private Query.Ordering ordering(StandardParser.OrderingContext ordering) {
    Term key = terms.term(ordering.expression());
    if (key.variables().findAny().isEmpty() || TermReader.hasWildcard(key)) {
      throw new DatalogException(
          ErrorKind.SYNTAX,
          key.span(),
          "this sort key is not a column",
          "Order by a variable of the query.");
    }
    return new Query.Ordering(key, ordering.DESC() != null);
  }
}
