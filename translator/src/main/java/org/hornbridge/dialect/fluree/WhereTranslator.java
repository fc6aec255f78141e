package org.hornbridge.dialect.fluree;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.diagnostic.SpellingSuggestions;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.program.Literal;
import org.hornbridge.program.Term;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/** Translates a where clause into a rule body. */
final class WhereTranslator {
  private final InferredGraph graph;
  private final boolean inRule;
  private final List<Literal> literals = new ArrayList<>();

  /** The datatype of each variable: a constant if a pattern fixes it. */
  private final Map<String, Term> datatypes = new LinkedHashMap<>();

  /** The variables that only an optional pattern binds. */
  private final Set<String> optionalVariables = new HashSet<>();

  /** With {@code inRule}, optional patterns are rejected, since they would introduce negation. */
  WhereTranslator(
      @Nullable SpannedJson clause, JsonLdContext context, InferredGraph graph, boolean inRule) {
    this.graph = graph;
    this.inRule = inRule;
    if (clause != null) {
      add(clause.items(), context);
    }
  }

  List<Literal> literals() {
    return literals;
  }

  /** The user's variables, in source order. */
  List<String> variables() {
    return datatypes.keySet().stream().filter(name -> name.startsWith("?")).toList();
  }

  /** Returns null if no pattern binds the variable. */
  RdfTerms.@Nullable Value find(String name, Span span) {
    Term datatype = datatypes.get(name);
    return datatype == null ? null : new RdfTerms.Value(new Term.Variable(name, span), datatype);
  }

  RdfTerms.Value require(String name, Span span) {
    RdfTerms.Value value = find(name, span);
    if (value == null) {
      throw new DatalogException(
          ErrorKind.UNBOUND_VARIABLE,
          span,
          "the variable " + name + " is unbound: no pattern of where has it",
          SpellingSuggestions.suggest(name, variables(), "Use it in a pattern."));
    }
    return value;
  }

  /**
   * Fills in the datatypes of a template's variables, and adds to {@code conditions} what must hold
   * for the result to be a valid triple.
   */
  RdfTerms.Triple instantiate(RdfTerms.Triple template, List<Literal> conditions) {
    List<RdfTerms.Value> parts = new ArrayList<>();
    for (RdfTerms.Value part :
        List.of(template.subject(), template.predicate(), template.object())) {
      RdfTerms.Value bound =
          part.text() instanceof Term.Variable variable
              ? require(variable.name(), variable.span())
              : part;
      if (part.datatype() instanceof Term.Constant
          && !Objects.equals(
              RdfTerms.constantText(part.datatype()), RdfTerms.constantText(bound.datatype()))) {
        conditions.add(
            new Literal.Equation(
                bound.datatype(), part.datatype(), ConditionOperator.EQUAL, template.span()));
      }
      if (part.text() instanceof Term.Variable variable
          && optionalVariables.contains(variable.name())) {
        conditions.add(
            new Literal.Condition(
                new Term.Call(ConditionOperator.IS_NOT_NULL, List.of(variable), variable.span())));
      }
      parts.add(bound);
    }
    return new RdfTerms.Triple(
        parts.get(0), parts.get(1), parts.get(2), template.index(), template.span());
  }

  private void add(List<SpannedJson> items, JsonLdContext context) {
    List<RdfTerms.Triple> patterns = new ArrayList<>();
    List<SpannedJson> filters = new ArrayList<>();
    List<SpannedJson> optionals = new ArrayList<>();
    for (SpannedJson item : items) {
      List<SpannedJson> parts = item.items();
      String form =
          item.value() instanceof List<?>
                  && !parts.isEmpty()
                  && parts.get(0).value() instanceof String word
              ? word
              : "";
      if (form.equals("filter")) {
        filters.addAll(parts.subList(1, parts.size()));
      } else if (form.equals("optional") && !inRule) {
        optionals.add(item);
      } else if (!form.isEmpty()) {
        throw item.unsupported(
            form + (form.equals("optional") ? " in a rule or in another optional" : " in where"));
      } else {
        List<RdfTerms.Triple> own = TriplePatterns.of(item, context, true, Term.Variable::new);
        if (own.isEmpty()) {
          throw item.error("a pattern needs a property");
        }
        if (!optionals.isEmpty()
            && own.stream()
                .flatMap(WhereTranslator::values)
                .anyMatch(
                    value ->
                        value.text() instanceof Term.Variable variable
                            && variable.name().startsWith("?")
                            && patterns.stream()
                                .flatMap(WhereTranslator::values)
                                .noneMatch(
                                    earlier ->
                                        earlier.text() instanceof Term.Variable same
                                            && same.name().equals(variable.name()))
                            && optionals.stream()
                                .anyMatch(
                                    each ->
                                        each.span()
                                            .text()
                                            .contains('"' + variable.name() + '"')))) {
          throw item.unsupported("a pattern that uses a variable of an earlier optional");
        }
        patterns.addAll(own);
      }
    }
    addPatterns(patterns);
    optionals.forEach(each -> addOptional(each, context));
    filters.forEach(
        filter ->
            literals.add(
                new Literal.Condition(new FilterTranslator(this, context, filter).condition())));
  }

  private static Stream<RdfTerms.Value> values(RdfTerms.Triple triple) {
    return Stream.of(triple.subject(), triple.predicate(), triple.object());
  }

  private void addPatterns(List<RdfTerms.Triple> patterns) {
    Set<String> outer = Set.copyOf(datatypes.keySet());
    for (RdfTerms.Value value : patterns.stream().flatMap(WhereTranslator::values).toList()) {
      if (value.text() instanceof Term.Variable variable) {
        Term known = datatypes.get(variable.name());
        if (known == null || (known instanceof Term.Variable && !outer.contains(variable.name()))) {
          datatypes.put(variable.name(), value.datatype());
        } else if (value.datatype() instanceof Term.Constant
            && !Objects.equals(
                RdfTerms.constantText(known), RdfTerms.constantText(value.datatype()))) {
          literals.add(
              new Literal.Equation(
                  known, value.datatype(), ConditionOperator.EQUAL, variable.span()));
        }
      }
    }
    for (RdfTerms.Triple pattern : patterns) {
      if (pattern.index() != 0) {
        throw new DatalogException(
            ErrorKind.UNSUPPORTED,
            pattern.span(),
            "@list in a pattern is not supported",
            "A plain pattern matches each element.");
      }
      Term object = pattern.object().text();
      literals.add(
          graph.atom(
              pattern.subject().text(),
              pattern.predicate().text(),
              object,
              object instanceof Term.Variable variable
                  ? require(variable.name(), variable.span()).datatype()
                  : pattern.object().datatype(),
              pattern.span()));
    }
  }

  /** Adds a left outer join: either the pattern matches, or its new variables are NULL. */
  private void addOptional(SpannedJson form, JsonLdContext context) {
    Span span = form.span();
    WhereTranslator inner = new WhereTranslator(null, context, graph, true);
    inner.datatypes.putAll(datatypes);
    inner.add(form.items().subList(1, form.items().size()), context);
    Set<String> before =
        Stream.concat(
                datatypes.keySet().stream(),
                datatypes.values().stream().flatMap(Term::variables).map(Term.Variable::name))
            .collect(Collectors.toCollection(HashSet::new));
    List<Term.Variable> shared =
        inner.literals.stream()
            .flatMap(Literal::variables)
            .filter(variable -> before.remove(variable.name()))
            .toList();
    if (shared.stream().anyMatch(variable -> optionalVariables.contains(variable.name()))) {
      throw form.unsupported("an optional that uses a variable of an earlier one");
    }
    List<Literal> absent =
        new ArrayList<>(
            List.of(new Literal.NotExists(List.copyOf(inner.literals), shared, false, span)));
    inner.datatypes.forEach(
        (name, datatype) -> {
          if (datatypes.putIfAbsent(name, datatype) == null) {
            optionalVariables.add(name);
            Stream.concat(Stream.of(new Term.Variable(name, span)), datatype.variables())
                .forEach(
                    variable ->
                        absent.add(
                            new Literal.Equation(
                                variable,
                                new Term.Constant(null, Type.TEXT, span),
                                ConditionOperator.EQUAL,
                                span)));
          }
        });
    literals.add(new Literal.Disjunction(List.of(inner.literals, absent), span));
  }
}
