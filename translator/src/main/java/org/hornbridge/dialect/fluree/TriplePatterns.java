package org.hornbridge.dialect.fluree;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.SourceText;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.program.Term;
import org.hornbridge.value.JsonValue;
import org.jspecify.annotations.Nullable;

/** Flattens the JSON-LD of one statement or rule into triples. */
final class TriplePatterns {
  private final boolean hasVariables;
  private final BiFunction<String, Span, Term> blankNodes;
  private final List<RdfTerms.Triple> triples = new ArrayList<>();

  /**
   * {@code blankNodes} maps a blank node's label to its term. Without {@code hasVariables}, a
   * string that starts with ? is an ordinary string.
   */
  private TriplePatterns(boolean hasVariables, BiFunction<String, Span, Term> blankNodes) {
    this.hasVariables = hasVariables;
    this.blankNodes = blankNodes;
  }

  /** The triples of a node, or of an array of nodes. */
  static List<RdfTerms.Triple> of(
      SpannedJson nodes,
      JsonLdContext context,
      boolean hasVariables,
      BiFunction<String, Span, Term> blankNodes) {
    TriplePatterns patterns = new TriplePatterns(hasVariables, blankNodes);
    for (SpannedJson node : nodes.items()) {
      SpannedJson graph = node.isObject() ? node.get("@graph") : null;
      if (graph != null && (node.get("@id") != null || graph.value() instanceof String)) {
        throw graph.unsupported("a named graph");
      }
      if (graph != null) {
        node.checkKeys("@context", "@graph");
      }
      (graph == null ? List.of(node) : graph.items())
          .forEach(each -> patterns.node(each, graph == null ? context : context.extendedBy(node)));
    }
    return patterns.triples;
  }

  static RdfTerms.Value variable(String name, Span span) {
    return new RdfTerms.Value(
        new Term.Variable(name, span), new Term.Variable("_datatype of " + name, span));
  }

  private RdfTerms.Value node(SpannedJson node, JsonLdContext outer) {
    CancellationCheck.poll();
    JsonLdContext context = outer.extendedBy(node);
    SpannedJson id = keywordValue(node, "@id", context);
    RdfTerms.Value subject =
        id == null
            ? iri(blankNodes.apply("_:" + node.span().start() + " ", node.span()))
            : reference(id, context::expandIdentifier);
    node.fields()
        .forEach(
            (key, values) -> {
              String property = key.startsWith("?") ? key : context.expandProperty(key);
              Span span = node.fields().size() > 2 ? values.span() : node.span();
              if (property.equals("@type")) {
                values
                    .items()
                    .forEach(
                        type ->
                            triples.add(
                                new RdfTerms.Triple(
                                    subject,
                                    RdfTerms.Value.of(RdfTerms.RDF + "type", RdfTerms.IRI, span),
                                    reference(type, context::expandProperty),
                                    0,
                                    span)));
              } else if (!property.startsWith("@")) {
                add(
                    subject,
                    reference(new SpannedJson(key, values.span()), context::expandProperty),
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
      RdfTerms.Value subject,
      RdfTerms.Value predicate,
      SpannedJson values,
      JsonLdContext context,
      JsonLdContext.Definition term,
      Span span) {
    boolean isRule = (RdfTerms.FLUREE + "rule").equals(RdfTerms.constantText(predicate.text()));
    if ("@json".equals(term.type())) {
      triples.add(new RdfTerms.Triple(subject, predicate, json(values, isRule, context), 0, span));
      return;
    }
    long index = 0;
    for (SpannedJson item : values.items()) {
      SpannedJson list = item.isObject() ? keywordValue(item, "@list", context) : null;
      for (SpannedJson each : list == null ? List.of(item) : list.items()) {
        RdfTerms.Value object =
            isRule && each.isObject() && each.get("where") != null
                ? json(each, true, context)
                : value(each, context, term.type(), isRule);
        if (object != null) {
          triples.add(
              term.isReverse()
                  ? new RdfTerms.Triple(object, predicate, subject, 0, span)
                  : new RdfTerms.Triple(
                      subject,
                      predicate,
                      object,
                      list != null || term.isList() ? ++index : 0,
                      span));
        }
      }
    }
  }

  /** Returns null for JSON's null, which produces no triple. */
  private RdfTerms.@Nullable Value value(
      SpannedJson node, JsonLdContext context, @Nullable String type, boolean isRule) {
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
      return reference(
          node, "@id".equals(type) ? context::expandIdentifier : context::expandProperty);
    }
    if (!node.isObject()) {
      return RdfTerms.literal(
          json,
          type == null || type.startsWith("@") ? null : context.expandProperty(type),
          node.span());
    }
    SpannedJson inner = keywordValue(node, "@value", context);
    return inner == null ? node(node, context) : valueObject(node, inner, context, isRule);
  }

  private RdfTerms.@Nullable Value valueObject(
      SpannedJson node, SpannedJson inner, JsonLdContext context, boolean isRule) {
    SpannedJson type = keywordValue(node, "@type", context);
    SpannedJson language = keywordValue(node, "@language", context);
    if (type != null && type.text().equals("@json")) {
      return json(inner, isRule, context);
    }
    if (node.fields().size() > (type == null && language == null ? 1 : 2)
        || inner.isObject()
        || inner.value() instanceof List<?>) {
      throw node.error("a value has a scalar @value, and at most a @type or a @language");
    }
    SpannedJson marker = type != null ? type : language;
    if (marker != null && marker.text().startsWith("?")) {
      throw marker.unsupported("a variable for a datatype or a language");
    }
    String datatype =
        type != null
            ? context.expandProperty(type.text())
            : language != null ? "@" + language.text().toLowerCase(Locale.ROOT) + "@" : null;
    if (inner.value() instanceof String text && hasVariables && text.startsWith("?")) {
      RdfTerms.Value variable = variable(text, inner.span());
      return datatype == null
          ? variable
          : new RdfTerms.Value(variable.text(), Term.Constant.of(datatype, inner.span()));
    }
    return inner.value() == null ? null : RdfTerms.literal(inner.value(), datatype, node.span());
  }

  /** Encodes a JSON literal. A rule that has no context is stored with the enclosing one. */
  private static RdfTerms.Value json(SpannedJson node, boolean isRule, JsonLdContext context) {
    SpannedJson document = node;
    if (isRule && node.value() instanceof String text) {
      document =
          Iterables.getFirst(SpannedJson.read(SourceText.of(text).span(0, text.length())), node);
    }
    Object tree = requireNonNull(document).toTree();
    if (isRule && document.isObject() && document.get("@context") == null) {
      Map<String, @Nullable Object> whole = document.fieldTrees();
      whole.put("@context", context.toTree());
      tree = whole;
    }
    return RdfTerms.Value.of(JsonValue.of(tree).text(), RdfTerms.JSON, node.span());
  }

  private RdfTerms.Value reference(SpannedJson name, UnaryOperator<String> expand) {
    String text = name.text();
    if (text.startsWith("?") && !hasVariables) {
      throw new DatalogException(
          ErrorKind.UNBOUND_VARIABLE,
          name.span(),
          "the variable " + text + " is unbound: there is no where",
          null);
    }
    return iri(
        text.startsWith("?")
            ? new Term.Variable(text, name.span())
            : text.startsWith("_:") && !text.startsWith(RdfTerms.STORED_BLANK_PREFIX)
                ? blankNodes.apply(text, name.span())
                : Term.Constant.of(expand.apply(text), name.span()));
  }

  private static RdfTerms.Value iri(Term text) {
    return new RdfTerms.Value(text, Term.Constant.of(RdfTerms.IRI, text.span()));
  }

  /** The value of a keyword, or of any alias that the context defines for it. */
  private static @Nullable SpannedJson keywordValue(
      SpannedJson object, String keyword, JsonLdContext context) {
    return object.fields().entrySet().stream()
        .filter(field -> context.definition(field.getKey()).iri().equals(keyword))
        .map(Map.Entry::getValue)
        .findFirst()
        .orElse(null);
  }
}
