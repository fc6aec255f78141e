package org.hornbridge.dialect.fluree;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import org.hornbridge.diagnostic.Checkpoint;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Fault;
import org.hornbridge.diagnostic.Source;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.program.Term;
import org.hornbridge.value.Json;
import org.jspecify.annotations.Nullable;

/** Takes JSON-LD apart into triples, for one statement or rule. */
final class Patterns {
  private final boolean hasVariables;
  private final BiFunction<String, Span, Term> blanks;
  private final List<Rdf.Triple> triples = new ArrayList<>();

  /**
   * {@code blanks} gives the term for a blank node's label. Without {@code hasVariables}, a string
   * that starts with ? is only a string.
   */
  private Patterns(boolean hasVariables, BiFunction<String, Span, Term> blanks) {
    this.hasVariables = hasVariables;
    this.blanks = blanks;
  }

  /** The triples of a node, or of an array of nodes. */
  static List<Rdf.Triple> of(
      Node nodes, Context context, boolean hasVariables, BiFunction<String, Span, Term> blanks) {
    Patterns patterns = new Patterns(hasVariables, blanks);
    for (Node node : nodes.items()) {
      Node graph = node.isObject() ? node.get("@graph") : null;
      if (graph != null && (node.get("@id") != null || graph.value() instanceof String)) {
        throw graph.unsupported("a named graph");
      }
      if (graph != null) {
        node.allow("@context", "@graph");
      }
      (graph == null ? List.of(node) : graph.items())
          .forEach(each -> patterns.node(each, graph == null ? context : context.within(node)));
    }
    return patterns.triples;
  }

  static Rdf.Value variable(String name, Span span) {
    return new Rdf.Value(
        new Term.Variable(name, span), new Term.Variable("_datatype of " + name, span));
  }

  private Rdf.Value node(Node node, Context outer) {
    Checkpoint.reach();
    Context context = outer.within(node);
    Node id = field(node, "@id", context);
    Rdf.Value subject =
        id == null
            ? iri(blanks.apply("_:" + node.span().start() + " ", node.span()))
            : reference(id, context::identifier);
    node.fields()
        .forEach(
            (key, values) -> {
              String property = key.startsWith("?") ? key : context.property(key);
              Span span = node.fields().size() > 2 ? values.span() : node.span();
              if (property.equals("@type")) {
                values
                    .items()
                    .forEach(
                        type ->
                            triples.add(
                                new Rdf.Triple(
                                    subject,
                                    Rdf.Value.of(Rdf.RDF + "type", Rdf.IRI, span),
                                    reference(type, context::property),
                                    0,
                                    span)));
              } else if (!property.startsWith("@")) {
                add(
                    subject,
                    reference(new Node(key, values.span()), context::property),
                    values,
                    context,
                    context.definition(key),
                    span);
              } else if (!property.matches("@id|@context")) {
                throw values.unsupported(property + " in a node");
              }
            });
    return subject;
  }

  private void add(
      Rdf.Value subject,
      Rdf.Value predicate,
      Node values,
      Context context,
      Context.Definition term,
      Span span) {
    boolean isRule = (Rdf.FLUREE + "rule").equals(Rdf.fixed(predicate.text()));
    if ("@json".equals(term.type())) {
      triples.add(new Rdf.Triple(subject, predicate, json(values, isRule, context), 0, span));
      return;
    }
    long index = 0;
    for (Node item : values.items()) {
      Node list = item.isObject() ? field(item, "@list", context) : null;
      for (Node each : list == null ? List.of(item) : list.items()) {
        Rdf.Value object =
            isRule && each.isObject() && each.get("where") != null
                ? json(each, true, context)
                : value(each, context, term.type(), isRule);
        if (object != null) {
          triples.add(
              term.isReverse()
                  ? new Rdf.Triple(object, predicate, subject, 0, span)
                  : new Rdf.Triple(
                      subject,
                      predicate,
                      object,
                      list != null || term.isList() ? ++index : 0,
                      span));
        }
      }
    }
  }

  /** Null for JSON's null, which says nothing. */
  private Rdf.@Nullable Value value(
      Node node, Context context, @Nullable String type, boolean isRule) {
    Object json = node.value();
    if (json == null) {
      return null;
    }
    if (json instanceof List<?>) {
      throw node.unsupported("an array inside an array");
    }
    if (json instanceof String text && hasVariables && text.startsWith("?")) {
      return variable(text, node.span());
    }
    if (json instanceof String && ("@id".equals(type) || "@vocab".equals(type))) {
      return reference(node, "@id".equals(type) ? context::identifier : context::property);
    }
    if (!node.isObject()) {
      return Rdf.literal(
          json, type == null || type.startsWith("@") ? null : context.property(type), node.span());
    }
    Node inner = field(node, "@value", context);
    return inner == null ? node(node, context) : typed(node, inner, context, isRule);
  }

  private Rdf.@Nullable Value typed(Node node, Node inner, Context context, boolean isRule) {
    Node type = field(node, "@type", context);
    Node language = field(node, "@language", context);
    if (type != null && type.text().equals("@json")) {
      return json(inner, isRule, context);
    }
    if (node.fields().size() > (type == null && language == null ? 1 : 2)
        || inner.isObject()
        || inner.value() instanceof List<?>) {
      throw node.refusal("a value has a scalar @value, and at most a @type or a @language");
    }
    Node marker = type != null ? type : language;
    if (marker != null && marker.text().startsWith("?")) {
      throw marker.unsupported("a variable for a datatype or a language");
    }
    String datatype =
        type != null
            ? context.property(type.text())
            : language != null ? "@" + language.text().toLowerCase(Locale.ROOT) + "@" : null;
    if (inner.value() instanceof String text && hasVariables && text.startsWith("?")) {
      Rdf.Value variable = variable(text, inner.span());
      return datatype == null
          ? variable
          : new Rdf.Value(variable.text(), Term.Constant.of(datatype, inner.span()));
    }
    return inner.value() == null ? null : Rdf.literal(inner.value(), datatype, node.span());
  }

  /** A rule without a context of its own is stored with the one around it. */
  private static Rdf.Value json(Node node, boolean isRule, Context context) {
    Node document = node;
    if (isRule && node.value() instanceof String text) {
      document = Iterables.getFirst(Node.read(Source.of(text).span(0, text.length())), node);
    }
    Object tree = requireNonNull(document).tree();
    if (isRule && document.isObject() && document.get("@context") == null) {
      Map<String, @Nullable Object> whole = document.fieldTrees();
      whole.put("@context", context.tree());
      tree = whole;
    }
    return Rdf.Value.of(Json.of(tree).text(), Rdf.JSON, node.span());
  }

  private Rdf.Value reference(Node name, UnaryOperator<String> expand) {
    String text = name.text();
    if (text.startsWith("?") && !hasVariables) {
      throw new DatalogException(
          Fault.UNBOUND_VARIABLE,
          name.span(),
          "the variable " + text + " is unbound: there is no where",
          null);
    }
    return iri(
        text.startsWith("?")
            ? new Term.Variable(text, name.span())
            : text.startsWith("_:") && !text.startsWith(Rdf.STORED_BLANK)
                ? blanks.apply(text, name.span())
                : Term.Constant.of(expand.apply(text), name.span()));
  }

  private static Rdf.Value iri(Term text) {
    return new Rdf.Value(text, Term.Constant.of(Rdf.IRI, text.span()));
  }

  /** A keyword's value, under whatever name the context gives it. */
  private static @Nullable Node field(Node object, String keyword, Context context) {
    return object.fields().entrySet().stream()
        .filter(field -> context.definition(field.getKey()).iri().equals(keyword))
        .map(Map.Entry::getValue)
        .findFirst()
        .orElse(null);
  }
}
