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
import org.hornbridge.catalog.Name;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Fault;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.function.Logic;
import org.hornbridge.function.Overload;
import org.hornbridge.function.ScalarFunction;
import org.hornbridge.program.Declaration;
import org.hornbridge.program.Destination;
import org.hornbridge.program.Literal;
import org.hornbridge.program.Program;
import org.hornbridge.program.Query;
import org.hornbridge.program.RelationName;
import org.hornbridge.program.Retention;
import org.hornbridge.program.Rule;
import org.hornbridge.program.Surroundings;
import org.hornbridge.program.Term;
import org.hornbridge.value.Compound;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/** Translates a query, or the rules of a rule set. */
final class Queries {
  private static final ScalarFunction COMPACT =
      ScalarFunction.of(
          Overload.of(
              "rdf_compact",
              List.of(Type.TEXT, Type.listOf(Type.TEXT)),
              Type.TEXT,
              given -> Context.compact(given.text(0), given.list(1))));

  /**
   * An IRI is compacted, a number or a truth value is itself, and any other literal is its text.
   */
  private static final ScalarFunction SHOW =
      ScalarFunction.of(
          Overload.of(
              "rdf_shown",
              List.of(Type.TEXT, Type.TEXT, Type.listOf(Type.TEXT)),
              Type.ANY,
              given -> {
                Object value = Rdf.decode(given.text(0), given.text(1));
                return given.text(1).equals(Rdf.IRI)
                    ? Context.compact(given.text(0), given.list(2))
                    : value instanceof Compound ? given.text(0) : value;
              }));

  private static final Pattern ORDERING =
      Pattern.compile("(\\?\\S+)|\\((asc|desc)\\s+(\\?[^\\s)]+)\\)");

  private Queries() {}

  static boolean isQuery(Node statement) {
    return Stream.of("select", "selectDistinct", "ask").anyMatch(statement.fields()::containsKey);
  }

  static Program query(Node query, Ledger ledger, Surroundings surroundings) {
    String kind =
        query.get("ask") != null
            ? "ask"
            : query.get("select") != null ? "select" : "selectDistinct";
    query.allow(
        "@context",
        kind,
        kind.equals("ask") ? "@context" : "where",
        "reasoning",
        "reasoningBudget",
        "rules",
        "orderBy",
        "limit",
        "offset");
    Context context = context(query);
    Reasoning reasoning = Reasoning.of(query, context, ledger);
    Graph graph = graph(reasoning, context, ledger, surroundings);
    Where where =
        new Where(query.require(kind.equals("ask") ? kind : "where"), context, graph, false);
    Map<String, Rdf.Value> selected =
        kind.equals("ask") ? Map.of() : selected(query.require(kind), where);
    Span span = query.span();
    RelationName.Named name = RelationName.Named.internal("query 1", span);
    List<Rule> rules = new ArrayList<>();
    List<Literal> body = where.literals();
    if (kind.equals("selectDistinct")) {
      // Terms are told apart before they are shown, when an IRI could look like a string.
      RelationName.Named distinct = RelationName.Named.internal("solutions", span);
      List<Term.Variable> parts =
          selected.values().stream()
              .flatMap(
                  value -> Stream.concat(value.text().variables(), value.datatype().variables()))
              .toList();
      rules.add(Graph.rule(distinct, parts, body, span));
      body = List.of(Literal.Atom.positional(distinct, parts, Logic.SAME));
    }
    Term abbreviations = new Term.Constant(context.abbreviations(), Type.listOf(Type.TEXT), span);
    rules.add(
        Graph.rule(
            name,
            selected.values().stream()
                .map(
                    value ->
                        Rdf.IRI.equals(Rdf.fixed(value.datatype()))
                            ? new Term.Call(COMPACT, List.of(value.text(), abbreviations), span)
                            : new Term.Call(
                                SHOW, List.of(value.text(), value.datatype(), abbreviations), span))
                .toList(),
            body,
            span));
    Declaration result =
        new Declaration(
            name,
            selected.keySet().stream().map(variable -> variable.substring(1)).toList(),
            Collections.nCopies(selected.size(), Type.NULL),
            selected.isEmpty() ? Retention.DISTINCT : Retention.ALL);
    Node order = query.get("orderBy");
    return graph.program(
        List.of(result),
        rules,
        List.of(
            new Query(
                "",
                name,
                order == null ? List.of() : order.items().stream().map(Queries::ordering).toList(),
                count(query.get("limit")),
                count(query.get("offset")),
                Destination.RESULT)),
        Map.of(),
        reasoning.allowance());
  }

  /** Each property that the rules insert becomes a view, named after the last part of its IRI. */
  static Program views(List<Node> statements, Span text, Ledger ledger, Surroundings surroundings) {
    Node whole =
        statements.size() == 1
                && statements.get(0).isObject()
                && statements.get(0).get("rules") != null
            ? statements.get(0)
            : new Node(
                Map.of(
                    "rules",
                    new Node(
                        statements.stream().flatMap(each -> each.items().stream()).toList(), text)),
                text);
    whole.allow("@context", "reasoning", "rules");
    Context context = context(whole);
    Reasoning reasoning = Reasoning.of(whole, context, ledger);
    Graph graph = graph(reasoning, context, ledger, surroundings);
    List<Term.Variable> columns =
        Stream.of("subject", "object", "datatype")
            .map(name -> new Term.Variable(name, text))
            .toList();
    Map<Name, RelationName.Named> views = new LinkedHashMap<>();
    for (String iri : List.copyOf(graph.derived())) {
      String name = iri.replaceFirst("(?s).*[/#:](?=.)", "");
      Literal.Atom atom =
          graph.atom(
              columns.get(0), Term.Constant.of(iri, text), columns.get(1), columns.get(2), text);
      if (views.put(
              new Name(name, !name.matches("[\\p{L}_][\\p{L}\\p{N}_]*")),
              (RelationName.Named) atom.relation())
          != null) {
        throw new DatalogException(
            Fault.ALREADY_EXISTS,
            "two properties that the rules insert would both be the view " + name,
            "Put them in rule sets of different schemas.");
      }
    }
    return graph.program(List.of(), List.of(), List.of(), views, null);
  }

  /** A query without a context takes those of its rules. */
  private static Context context(Node query) {
    Context context = Context.NONE.within(query);
    Node rules = query.get("rules");
    for (Node rule :
        rules == null || query.get("@context") != null ? List.<Node>of() : rules.items()) {
      context = context.within(rule);
    }
    return context;
  }

  private static Map<String, Rdf.Value> selected(Node select, Where where) {
    Map<String, Rdf.Value> selected = new LinkedHashMap<>();
    for (Node item : select.items()) {
      if (!(item.value() instanceof String name) || !(name.equals("*") || name.startsWith("?"))) {
        throw item.unsupported(
            "selecting " + (item.isObject() ? "a subgraph" : "an expression or an aggregate"));
      }
      (name.equals("*") ? where.variables() : List.of(name))
          .forEach(each -> selected.put(each, where.require(each, item.span())));
    }
    return selected;
  }

  private static Query.Ordering ordering(Node node) {
    Matcher parts =
        ORDERING.matcher(
            node.value() instanceof List<?>
                ? node.items().stream().map(Node::text).collect(joining(" ", "(", ")"))
                : node.text());
    if (!parts.matches()) {
      throw node.refusal("an order is ?name, (asc ?name) or (desc ?name)");
    }
    return new Query.Ordering(
        new Term.Variable(
            requireNonNullElse(parts.group(1), parts.group(3)).substring(1), node.span()),
        "desc".equals(parts.group(2)));
  }

  private static @Nullable Term count(@Nullable Node node) {
    return node == null ? null : Term.Constant.of(node.count(), node.span());
  }

  private static Graph graph(
      Reasoning reasoning, Context context, Ledger ledger, Surroundings surroundings) {
    return new Graph(
        ledger.hasTable(), reasoning.ontologies(), reasoning.inferences(), context, surroundings);
  }
}
