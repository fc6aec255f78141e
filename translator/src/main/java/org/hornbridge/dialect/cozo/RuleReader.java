package org.hornbridge.dialect.cozo;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.LinkedHashMultimap;
import com.google.common.collect.SetMultimap;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.check.StronglyConnectedComponents;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Diagnostics;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.diagnostic.SpellingSuggestions;
import org.hornbridge.dialect.syntax.ParserSupport;
import org.hornbridge.fixed.FixedRules;
import org.hornbridge.grammar.CozoParser;
import org.hornbridge.program.Declaration;
import org.hornbridge.program.FixedRuleArguments;
import org.hornbridge.program.FixedRuleDefinition;
import org.hornbridge.program.Literal;
import org.hornbridge.program.ParseContext;
import org.hornbridge.program.Program;
import org.hornbridge.program.Query;
import org.hornbridge.program.RelationName;
import org.hornbridge.program.RowRetention;
import org.hornbridge.program.Rule;
import org.hornbridge.program.Term;
import org.hornbridge.value.Type;
import org.hornbridge.value.Values;

/** Turns the definitions of one query into rules. */
final class RuleReader {
  static final String ENTRY = "?";

  private final ParserSupport syntax;
  private final ParseContext parseContext;
  private final TermReader constantReader;
  private final AtomReader atomReader;
  private final BodyReader bodyReader;
  private final Map<String, List<CozoParser.DefinitionContext>> definitions = new LinkedHashMap<>();
  private final Map<String, Declaration> declarations = new LinkedHashMap<>();
  private final List<Rule> rules = new ArrayList<>();

  /** {@code terms} reads the bodies of inline rules, and {@code constantReader} all other terms. */
  RuleReader(
      ParserSupport syntax,
      ParseContext parseContext,
      TermReader terms,
      TermReader constantReader,
      List<CozoParser.DefinitionContext> written) {
    this.syntax = syntax;
    this.parseContext = parseContext;
    this.constantReader = constantReader;
    written.forEach(
        definition ->
            definitions
                .computeIfAbsent(head(definition).getChild(0).getText(), name -> new ArrayList<>())
                .add(definition));
    this.atomReader = new AtomReader(syntax, terms, parseContext, definitions.keySet());
    this.bodyReader = new BodyReader(syntax, terms, atomReader);
    Diagnostics diagnostics = new Diagnostics();
    definitions.forEach(
        (name, ruleDefinitions) -> {
          try {
            define(name, ruleDefinitions);
          } catch (DatalogException e) {
            diagnostics.add(e, syntax.span(ruleDefinitions.get(0)));
          }
        });
    diagnostics.throwIfErrors();
    checkRecursion();
  }

  /** The names of the result's columns, or none if there is no entry rule. */
  List<String> headers() {
    Declaration entry = declarations.get(ENTRY);
    return entry == null ? List.of() : entry.columns();
  }

  /**
   * Builds the program. {@code retention} applies to the entry rule unless that aggregates, and
   * {@code queryFactory} builds the query on it.
   */
  Program program(
      RowRetention retention,
      Function<RelationName.Named, Query> queryFactory,
      int parameterCount) {
    Map<Identifier, RelationName.Named> views = new LinkedHashMap<>();
    List<Declaration> all = new ArrayList<>();
    List<Query> queries = new ArrayList<>();
    declarations.forEach(
        (name, declared) -> {
          if (name.equals(ENTRY)) {
            boolean aggregates =
                head(requireNonNull(definitions.get(ENTRY)).get(0)).output().stream()
                    .anyMatch(output -> output.aggregate != null);
            all.add(
                new Declaration(
                    declared.relation(),
                    declared.columns(),
                    declared.types(),
                    aggregates ? RowRetention.DISTINCT : retention,
                    declared.invocations(),
                    true));
            queries.add(queryFactory.apply(declared.relation()));
          } else {
            all.add(declared);
            if (!declared.relation().isInternal()) {
              views.put(Identifier.of(name), declared.relation());
            }
          }
        });
    return new Program(all, rules, queries, views, parameterCount);
  }

  private static CozoParser.HeadContext head(CozoParser.DefinitionContext definition) {
    return definition.getRuleContext(CozoParser.HeadContext.class, 0);
  }

  private RelationName.Named name(CozoParser.HeadContext head) {
    return head.name() == null
        ? RelationName.Named.internal("query 1", syntax.span(head))
        : atomReader.rule(head.name());
  }

  private void define(String name, List<CozoParser.DefinitionContext> ruleDefinitions) {
    CozoParser.HeadContext head = head(ruleDefinitions.get(0));
    List<String> columns =
        head.output().stream()
            .map(
                output ->
                    output.aggregate == null
                        ? output.getText()
                        : output.aggregate.getText() + "(" + output.variable.getText() + ")")
            .toList();
    if (ruleDefinitions.stream().allMatch(CozoParser.InlineContext.class::isInstance)) {
      declare(name, name(head), columns, List.of());
      ruleDefinitions.forEach(
          definition -> readInlineRule((CozoParser.InlineContext) definition, head));
      return;
    }
    if (ruleDefinitions.size() > 1) {
      throw new DatalogException(
          ErrorKind.DUPLICATE,
          syntax.span(head(ruleDefinitions.get(1))),
          name + " is defined twice, which only inline rules may be",
          "Rename one, and unite them with :=.");
    }
    if (head.output().stream().anyMatch(output -> output.aggregate != null)) {
      throw new DatalogException(
          ErrorKind.BAD_AGGREGATE, syntax.span(head), "only an inline rule can aggregate", null);
    }
    readFixedRule(name, ruleDefinitions.get(0), columns);
  }

  private void declare(
      String key,
      RelationName.Named name,
      List<String> columns,
      List<Declaration.Invocation> calls) {
    declarations.put(
        key,
        new Declaration(
            name,
            columns,
            Collections.nCopies(columns.size(), Type.NULL),
            RowRetention.DISTINCT,
            calls,
            true));
  }

  private void readInlineRule(CozoParser.InlineContext rule, CozoParser.HeadContext first) {
    CozoParser.HeadContext head = rule.head();
    if (head.output().isEmpty()) {
      throw new DatalogException(
          ErrorKind.ARITY, syntax.span(head), "an inline rule needs at least one column", null);
    }
    if (head.output().size() == first.output().size()
        && !aggregations(head).equals(aggregations(first))) {
      throw new DatalogException(
          ErrorKind.BAD_AGGREGATE,
          syntax.span(head),
          "the definitions of this rule have different aggregations",
          "Give them the same ones in the same places.");
    }
    List<Rule.Output> outputs = head.output().stream().map(this::output).toList();
    bodyReader
        .branches(rule.body())
        .forEach(body -> rules.add(new Rule(name(head), outputs, body, syntax.span(rule))));
  }

  private static List<String> aggregations(CozoParser.HeadContext head) {
    return head.output().stream()
        .map(output -> output.aggregate == null ? "" : output.aggregate.getText())
        .toList();
  }

  private Rule.Output output(CozoParser.OutputContext output) {
    Term variable = new Term.Variable(output.variable.getText(), syntax.span(output.variable));
    if (output.aggregate == null) {
      return Rule.Output.of(variable);
    }
    String name = output.aggregate.getText();
    Span span = syntax.span(output);
    if (!CozoAggregate.NAMES.contains(name)) {
      throw new DatalogException(
          ErrorKind.UNKNOWN_FUNCTION,
          span,
          "there is no aggregation named " + name,
          SpellingSuggestions.suggest(name, CozoAggregate.NAMES, "Compute the value in the body."));
    }
    BuiltinArguments extraArguments =
        new BuiltinArguments(
            name, Values.list(output.expression().stream().map(constantReader::evaluate).toList()));
    if (extraArguments.size() > (name.equals("collect") ? 1 : 0)
        || (extraArguments.size() == 1 && extraArguments.integer(0) < 1)) {
      throw new DatalogException(
          ErrorKind.BAD_AGGREGATE,
          span,
          "only collect takes more than a variable: a limit above zero",
          null);
    }
    return new CozoAggregate(
            name, extraArguments.size() == 0 ? Long.MAX_VALUE : extraArguments.integer(0))
        .output(variable, span);
  }

  private void readFixedRule(
      String name, CozoParser.DefinitionContext definition, List<String> columns) {
    Span span = syntax.span(definition);
    List<RelationName.Named> inputs = new ArrayList<>();
    List<List<String>> bindings = new ArrayList<>();
    Map<String, Term> options = new LinkedHashMap<>();
    String rule = "Constant";
    if (definition instanceof CozoParser.FixedContext fixed) {
      rule = fixed.name().getText();
      for (CozoParser.FixedArgumentContext argument : fixed.fixedArgument()) {
        if (argument.application() == null) {
          options.put(argument.name().getText(), constantReader.term(argument.expression()));
        } else {
          bindings.add(new ArrayList<>());
          inputs.add(fixedRuleInput(argument.application(), bindings.get(inputs.size())));
        }
      }
    } else {
      options.put(
          "data", constantReader.term(((CozoParser.ConstantContext) definition).expression()));
    }
    FixedRuleDefinition.Bound bound =
        FixedRules.bind(
            new FixedRuleArguments(rule, bindings, options, parseContext, span), columns.size());
    declare(
        name,
        name(head(definition)),
        columns.isEmpty()
            ? IntStream.range(0, bound.arity()).mapToObj(i -> "_" + i).toList()
            : columns,
        List.of(new Declaration.Invocation(bound.procedure(), inputs, bound.arguments(), span)));
  }

  /** Returns an input relation of a fixed rule, and adds its column bindings to {@code names}. */
  private RelationName.Named fixedRuleInput(
      CozoParser.ApplicationContext application, List<String> names) {
    if (application.stored == null) {
      constantReader
          .terms(application.expressions())
          .forEach(term -> names.add(term.span().text()));
      return atomReader.rule(application.name());
    }
    AtomReader.TranslatedAtom all = atomReader.readAllColumns(application, names);
    RelationName.Named copy =
        RelationName.Named.internal("input " + rules.size(), syntax.span(application));
    declare(
        copy.key(),
        copy,
        IntStream.range(0, names.size()).mapToObj(i -> "_" + i).toList(),
        List.of());
    rules.add(
        new Rule(
            copy,
            all.arguments().stream().map(Rule.Output::of).toList(),
            all.literals(),
            copy.span()));
    return copy;
  }

  /** Rejects recursive aggregation that the common checker allows but CozoScript does not. */
  private void checkRecursion() {
    SetMultimap<String, String> uses = LinkedHashMultimap.create();
    rules.forEach(
        rule ->
            Literal.rename(
                rule.body(),
                used -> {
                  if (used.schema() == null) {
                    uses.put(rule.relation().key(), used.key());
                  }
                  return used;
                }));
    for (List<String> group : StronglyConnectedComponents.of(definitions.keySet(), uses::get)) {
      for (String name : group) {
        CozoParser.HeadContext head = head(requireNonNull(definitions.get(name)).get(0));
        List<String> fromFirst = aggregations(head).stream().dropWhile(String::isEmpty).toList();
        if (!fromFirst.isEmpty()
            && (group.size() > 1
                || (uses.containsEntry(name, name)
                    && !CozoAggregate.LATTICES.containsAll(fromFirst)))) {
          throw new DatalogException(
              ErrorKind.NOT_STRATIFIED,
              syntax.span(head),
              name + " depends on itself through aggregation",
              "A rule may do that only directly, with semi-lattice aggregations at the end of its head.");
        }
      }
    }
  }
}
