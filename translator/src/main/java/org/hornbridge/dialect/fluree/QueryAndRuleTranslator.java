package org.hornbridge.dialect.fluree;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.function.Overload;
import org.hornbridge.function.ScalarFunction;
import org.hornbridge.program.Declaration;
import org.hornbridge.program.Literal;
import org.hornbridge.program.ParseContext;
import org.hornbridge.program.Program;
import org.hornbridge.program.Query;
import org.hornbridge.program.QueryDestination;
import org.hornbridge.program.RelationName;
import org.hornbridge.program.RowRetention;
import org.hornbridge.program.Rule;
import org.hornbridge.program.Term;
import org.hornbridge.value.CompoundValue;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/** Translates a query, or the rules of a rule set. */
final class QueryAndRuleTranslator {
  private static final ScalarFunction COMPACT =
      ScalarFunction.of(
          Overload.of(
              "rdf_compact",
              List.of(Type.TEXT, Type.listOf(Type.TEXT)),
              Type.TEXT,
              arguments -> JsonLdContext.compact(arguments.text(0), arguments.list(1))));

  /** Compacts an IRI, decodes a number or a boolean, and returns any other literal as text. */
  private static final ScalarFunction DISPLAY_VALUE =
      ScalarFunction.of(
          Overload.of(
              "rdf_shown",
              List.of(Type.TEXT, Type.TEXT, Type.listOf(Type.TEXT)),
              Type.ANY,
              arguments -> {
                Object value = RdfTerms.decode(arguments.text(0), arguments.text(1));
                return arguments.text(1).equals(RdfTerms.IRI)
                    ? JsonLdContext.compact(arguments.text(0), arguments.list(2))
                    : value instanceof CompoundValue ? arguments.text(0) : value;
              }));

  private static final Pattern ORDERING =
      Pattern.compile("(\\?\\S+)|\\((asc|desc)\\s+(\\?[^\\s)]+)\\)");

  private QueryAndRuleTranslator() {}

  static boolean isQuery(SpannedJson statement) {
    return Stream.of("select", "selectDistinct", "ask").anyMatch(statement.fields()::containsKey);
  }

  static Program query(SpannedJson query, LedgerMetadata ledger, ParseContext parseContext) {
    String kind =
        query.get("ask") != null
            ? "ask"
            : query.get("select") != null ? "select" : "selectDistinct";
    query.checkKeys(
        "@context",
        kind,
        kind.equals("ask") ? "@context" : "where",
        "reasoning",
        "reasoningBudget",
        "rules",
        "orderBy",
        "limit",
        "offset");
    JsonLdContext context = context(query);
    ReasoningSettings reasoning = ReasoningSettings.of(query, context, ledger);
    InferredGraph graph = graph(reasoning, context, ledger, parseContext);
    WhereTranslator where =
        new WhereTranslator(
            query.require(kind.equals("ask") ? kind : "where"), context, graph, false);
    Map<String, RdfTerms.Value> selected =
        kind.equals("ask") ? Map.of() : selected(query.require(kind), where);
    Span span = query.span();
    RelationName.Named name = RelationName.Named.internal("query 1", span);
    List<Rule> rules = new ArrayList<>();
    List<Literal> body = where.literals();
    if (kind.equals("selectDistinct")) {
      // Remove duplicates before formatting, after which an IRI could equal a string.
      RelationName.Named distinct = RelationName.Named.internal("solutions", span);
      List<Term.Variable> parts =
          selected.values().stream()
              .flatMap(
                  value -> Stream.concat(value.text().variables(), value.datatype().variables()))
              .toList();
      rules.add(InferredGraph.rule(distinct, parts, body, span));
      body = List.of(Literal.Atom.positional(distinct, parts, ConditionOperator.SAME));
    }
    Term abbreviations = new Term.Constant(context.abbreviations(), Type.listOf(Type.TEXT), span);
    rules.add(
        InferredGraph.rule(
            name,
            selected.values().stream()
                .map(
                    value ->
                        RdfTerms.IRI.equals(RdfTerms.constantText(value.datatype()))
                            ? new Term.Call(COMPACT, List.of(value.text(), abbreviations), span)
                            : new Term.Call(
                                DISPLAY_VALUE,
                                List.of(value.text(), value.datatype(), abbreviations),
                                span))
                .toList(),
            body,
            span));
    Declaration result =
        new Declaration(
            name,
            selected.keySet().stream().map(variable -> variable.substring(1)).toList(),
            Collections.nCopies(selected.size(), Type.NULL),
            selected.isEmpty() ? RowRetention.DISTINCT : RowRetention.ALL);
    SpannedJson order = query.get("orderBy");
    return graph.program(
        List.of(result),
        rules,
        List.of(
            new Query(
                "",
                name,
                order == null
                    ? List.of()
                    : order.items().stream().map(QueryAndRuleTranslator::ordering).toList(),
                count(query.get("limit")),
                count(query.get("offset")),
                QueryDestination.RESULT)),
        Map.of(),
        reasoning.limits());
  }

  /** Each property that the rules insert becomes a view, named after the last part of its IRI. */
  static Program views(
      List<SpannedJson> statements, Span text, LedgerMetadata ledger, ParseContext parseContext) {
    SpannedJson whole =
        statements.size() == 1
                && statements.get(0).isObject()
                && statements.get(0).get("rules") != null
            ? statements.get(0)
            : new SpannedJson(
                Map.of(
                    "rules",
                    new SpannedJson(
                        statements.stream().flatMap(each -> each.items().stream()).toList(), text)),
                text);
    whole.checkKeys("@context", "reasoning", "rules");
    JsonLdContext context = context(whole);
    ReasoningSettings reasoning = ReasoningSettings.of(whole, context, ledger);
    InferredGraph graph = graph(reasoning, context, ledger, parseContext);
    List<Term.Variable> columns =
        Stream.of("subject", "object", "datatype")
            .map(name -> new Term.Variable(name, text))
            .toList();
    Map<Identifier, RelationName.Named> views = new LinkedHashMap<>();
    for (String iri : List.copyOf(graph.derivedProperties())) {
      String name = iri.replaceFirst("(?s).*[/#:](?=.)", "");
      Literal.Atom atom =
          graph.atom(
              columns.get(0), Term.Constant.of(iri, text), columns.get(1), columns.get(2), text);
      if (views.put(
              new Identifier(name, !name.matches("[\\p{L}_][\\p{L}\\p{N}_]*")),
              (RelationName.Named) atom.relation())
          != null) {
        throw new DatalogException(
            ErrorKind.ALREADY_EXISTS,
            "two properties that the rules insert would both be the view " + name,
            "Put them in rule sets of different schemas.");
      }
    }
    return graph.program(List.of(), List.of(), List.of(), views, null);
  }

  /** A query without a context uses the contexts of its rules. */
  private static JsonLdContext context(SpannedJson query) {
    JsonLdContext context = JsonLdContext.EMPTY.extendedBy(query);
    SpannedJson rules = query.get("rules");
    for (SpannedJson rule :
        rules == null || query.get("@context") != null ? List.<SpannedJson>of() : rules.items()) {
      context = context.extendedBy(rule);
    }
    return context;
  }

  private static Map<String, RdfTerms.Value> selected(SpannedJson select, WhereTranslator where) {
    Map<String, RdfTerms.Value> selected = new LinkedHashMap<>();
    for (SpannedJson item : select.items()) {
      if (!(item.value() instanceof String name) || !(name.equals("*") || name.startsWith("?"))) {
        throw item.unsupported(
            "selecting " + (item.isObject() ? "a subgraph" : "an expression or an aggregate"));
      }
      (name.equals("*") ? where.variables() : List.of(name))
          .forEach(each -> selected.put(each, where.require(each, item.span())));
    }
    return selected;
  }

  private static Query.Ordering ordering(SpannedJson node) {
    Matcher parts =
        ORDERING.matcher(
            node.value() instanceof List<?>
                ? node.items().stream().map(SpannedJson::text).collect(joining(" ", "(", ")"))
                : node.text());
    if (!parts.matches()) {
      throw node.error("an order is ?name, (asc ?name) or (desc ?name)");
    }
    return new Query.Ordering(
        new Term.Variable(
            requireNonNullElse(parts.group(1), parts.group(3)).substring(1), node.span()),
        "desc".equals(parts.group(2)));
  }

  private static @Nullable Term count(@Nullable SpannedJson node) {
    return node == null ? null : Term.Constant.of(node.nonNegativeInteger(), node.span());
  }

  private static InferredGraph graph(
      ReasoningSettings reasoning,
      JsonLdContext context,
      LedgerMetadata ledger,
      ParseContext parseContext) {
    return new InferredGraph(
        ledger.hasTable(), reasoning.ontologies(), reasoning.inferences(), context, parseContext);
  }
}
