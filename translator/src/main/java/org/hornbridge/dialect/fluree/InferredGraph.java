package org.hornbridge.dialect.fluree;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.io.Resources;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Diagnostics;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.SourceText;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.dialect.standard.StandardFrontEnd;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.program.Declaration;
import org.hornbridge.program.DialectLimits;
import org.hornbridge.program.Literal;
import org.hornbridge.program.ParseContext;
import org.hornbridge.program.Program;
import org.hornbridge.program.ProofDisplay;
import org.hornbridge.program.Query;
import org.hornbridge.program.RelationName;
import org.hornbridge.program.RowRetention;
import org.hornbridge.program.Rule;
import org.hornbridge.program.Term;
import org.hornbridge.value.CompoundValue;
import org.hornbridge.value.Type;
import org.hornbridge.value.ValueText;
import org.jspecify.annotations.Nullable;

/**
 * The triples that a statement sees, in three layers: stored, entailed by an ontology, and derived
 * by rules. The first two are the base triples. Each derived property is a separate relation, so
 * that rules can be stratified, and a pattern on any other property can use the table's indexes.
 */
final class InferredGraph {
  /** A rule and its JSON-LD context. */
  record InferenceRule(SpannedJson rule, JsonLdContext context) {}

  private static final String ENTAILED = "triple";
  private static final Span BASE_SPAN =
      new SourceText("the ledger", "a stored or entailed triple")
          .span(0, "a stored or entailed triple".length());

  private final boolean hasTable;
  private final boolean hasEntailment;
  private final List<String> abbreviations;
  private final Map<String, Declaration> declarations = new LinkedHashMap<>();
  private final List<Rule> rules = new ArrayList<>();
  private final Set<String> derivedProperties = new LinkedHashSet<>();

  /** Whether some rule inserts a triple whose property is a variable. */
  private boolean derivesAnyProperty;

  /** {@code ontologies} names the rule files to apply first. */
  InferredGraph(
      boolean hasTable,
      List<String> ontologies,
      List<InferenceRule> inferences,
      JsonLdContext context,
      ParseContext parseContext) {
    this.hasTable = hasTable;
    this.hasEntailment = hasTable && !ontologies.isEmpty();
    this.abbreviations = context.abbreviations();
    if (hasEntailment) {
      ontologies.forEach(name -> rules.addAll(ontology(name, parseContext)));
      declare(ENTAILED, null, BASE_SPAN, false);
    }
    List<List<RdfTerms.Triple>> heads = inferences.stream().map(InferredGraph::head).toList();
    for (RdfTerms.Triple head : Iterables.concat(heads)) {
      String property = RdfTerms.constantText(head.predicate().text());
      derivesAnyProperty |= property == null;
      if (property != null) {
        derivedProperties.add(property);
      }
    }
    for (int i = 0; i < heads.size(); i++) {
      addInferenceRule(inferences.get(i), heads.get(i));
    }
  }

  /** The constant properties in the rules' insert templates. */
  Set<String> derivedProperties() {
    return derivedProperties;
  }

  Program program(
      List<Declaration> more,
      List<Rule> queryRules,
      List<Query> queries,
      Map<Identifier, RelationName.Named> views,
      @Nullable DialectLimits limits) {
    return new Program(
        Stream.concat(declarations.values().stream(), more.stream()).toList(),
        Stream.concat(rules.stream(), queryRules.stream()).toList(),
        queries,
        views,
        0,
        limits);
  }

  /** Matches a triple of any layer. */
  Literal.Atom atom(Term subject, Term predicate, Term object, Term datatype, Span span) {
    String property = RdfTerms.constantText(predicate);
    if (property != null
        ? !derivesAnyProperty && !derivedProperties.contains(property)
        : !derivesAnyProperty && derivedProperties.isEmpty()) {
      return baseAtom(List.of(subject, predicate, object, datatype), span);
    }
    return property == null
        ? positionalAtom(
            allTriplesRelation(span), List.of(subject, predicate, object, datatype), span)
        : positionalAtom(
            propertyRelation(property, span), List.of(subject, object, datatype), span);
  }

  private static List<RdfTerms.Triple> head(InferenceRule inference) {
    inference.rule.checkKeys("@context", "@id", "where", "insert");
    return TriplePatterns.of(
        inference.rule.require("insert"),
        inference.context,
        true,
        (label, span) -> {
          throw new DatalogException(
              ErrorKind.UNSUPPORTED,
              span,
              "a rule that inserts a blank node is not supported",
              "Give the node an @id.");
        });
  }

  private void addInferenceRule(InferenceRule inference, List<RdfTerms.Triple> head) {
    WhereTranslator where =
        new WhereTranslator(inference.rule.require("where"), inference.context, this, true);
    for (RdfTerms.Triple template : head) {
      CancellationCheck.poll();
      List<Literal> body = new ArrayList<>(where.literals());
      RdfTerms.Triple triple = where.instantiate(template, body);
      String property = RdfTerms.constantText(triple.predicate().text());
      List<Term> terms =
          Lists.newArrayList(
              triple.subject().text(), triple.object().text(), triple.object().datatype());
      if (property == null) {
        terms.add(1, triple.predicate().text());
      }
      rules.add(
          rule(
              property == null
                  ? anyPropertyRelation(triple.span())
                  : propertyRelation(property, triple.span()),
              terms,
              body,
              inference.rule.span()));
    }
  }

  private Literal.Atom baseAtom(List<Term> terms, Span span) {
    if (hasTable && !hasEntailment) {
      return RdfTerms.TABLE.atom(terms, span);
    }
    declare(ENTAILED, null, span, !hasEntailment);
    return positionalAtom(name(ENTAILED, span), terms, span);
  }

  private RelationName.Named propertyRelation(String iri, Span span) {
    RelationName.Named name = name("property " + iri, span);
    if (declare(name.key(), iri, span, false)) {
      List<Term> own = variables("subject", "object", "datatype");
      List<Term> whole =
          List.of(own.get(0), Term.Constant.of(iri, BASE_SPAN), own.get(1), own.get(2));
      rules.add(rule(name, own, List.of(baseAtom(whole, BASE_SPAN)), BASE_SPAN));
      if (derivesAnyProperty) {
        rules.add(
            rule(
                name,
                own,
                List.of(positionalAtom(anyPropertyRelation(span), whole, BASE_SPAN)),
                BASE_SPAN));
      }
    }
    return name;
  }

  private RelationName.Named anyPropertyRelation(Span span) {
    declare("any property", null, span, false);
    return name("any property", span);
  }

  /**
   * The union of the layers, for a pattern whose property is a variable. It is an internal
   * relation, so proofs omit it.
   */
  private RelationName.Named allTriplesRelation(Span span) {
    RelationName.Named name = RelationName.Named.internal("all triples", span);
    List<Term> own = variables("subject", "predicate", "object", "datatype");
    if (declarations.putIfAbsent(name.key(), declaration(name, own.size())) == null) {
      rules.add(rule(name, own, List.of(baseAtom(own, span)), span));
      if (derivesAnyProperty) {
        rules.add(
            rule(name, own, List.of(positionalAtom(anyPropertyRelation(span), own, span)), span));
      }
      derivedProperties.forEach(
          iri ->
              rules.add(
                  rule(
                      name,
                      List.of(own.get(0), Term.Constant.of(iri, span), own.get(2), own.get(3)),
                      List.of(
                          positionalAtom(
                              propertyRelation(iri, span),
                              List.of(own.get(0), own.get(2), own.get(3)),
                              span)),
                      span)));
    }
    return name;
  }

  /**
   * Declares a relation, and returns whether it is new. A relation for a single property has no
   * predicate column.
   */
  private boolean declare(String relation, @Nullable String property, Span span, boolean isStored) {
    return declarations.putIfAbsent(
            relation,
            declaration(name(relation, span), property == null ? 4 : 3)
                .withProofDisplay(
                    new ProofDisplay.Custom(
                        row -> {
                          List<String> parts =
                              row.stream()
                                  .map(String::valueOf)
                                  .collect(Collectors.toCollection(ArrayList::new));
                          if (property != null) {
                            parts.add(1, property);
                          }
                          Object object = RdfTerms.decode(parts.get(2), parts.get(3));
                          return JsonLdContext.compact(parts.get(0), abbreviations)
                              + " "
                              + JsonLdContext.compact(parts.get(1), abbreviations)
                              + " "
                              + (parts.get(3).equals(RdfTerms.IRI)
                                  ? JsonLdContext.compact(parts.get(2), abbreviations)
                                  : ValueText.literal(
                                      object instanceof CompoundValue ? parts.get(2) : object));
                        },
                        isStored)))
        == null;
  }

  private static Declaration declaration(RelationName.Named name, int arity) {
    return new Declaration(
        name,
        arity == 4
            ? RdfTerms.TABLE.columns().subList(0, 4)
            : List.of("subject", "object", "datatype"),
        Collections.nCopies(arity, Type.TEXT),
        RowRetention.DISTINCT);
  }

  /**
   * Loads an ontology's rules from a resource, expanding each quoted {@code prefix:name} to a full
   * IRI.
   */
  private static List<Rule> ontology(String name, ParseContext parseContext) {
    try {
      String text =
          Pattern.compile("\"((?:rdf|rdfs|owl):\\w+)\"")
              .matcher(
                  Resources.toString(
                      Resources.getResource(InferredGraph.class, name + ".dl"), UTF_8))
              .replaceAll(iri -> '"' + JsonLdContext.EMPTY.expandProperty(iri.group(1)) + '"');
      return StandardFrontEnd.parse(
              new SourceText(name + ".dl", text).span(0, text.length()),
              parseContext,
              new Diagnostics(),
              true)
          .get(0)
          .rename(
              each ->
                  each.key().equals(RdfTerms.TABLE.name())
                      ? RdfTerms.TABLE.relation(each.span())
                      : name(each.key(), each.span()))
          .rules();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static Rule rule(
      RelationName.Named name, List<? extends Term> head, List<Literal> body, Span span) {
    return new Rule(name, head.stream().map(Rule.Output::of).toList(), body, span);
  }

  private static Literal.Atom positionalAtom(RelationName.Named name, List<Term> terms, Span span) {
    return new Literal.Atom(
        name,
        terms.stream().map(term -> new Literal.Argument(null, term, term.span())).toList(),
        ConditionOperator.EQUAL,
        null,
        span);
  }

  private static List<Term> variables(String... names) {
    return Stream.of(names).<Term>map(name -> new Term.Variable(name, BASE_SPAN)).toList();
  }

  private static RelationName.Named name(String text, Span span) {
    return new RelationName.Named(null, Identifier.exact(text), span);
  }
}
