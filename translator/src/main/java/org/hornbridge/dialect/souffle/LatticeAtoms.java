package org.hornbridge.dialect.souffle;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.dialect.souffle.AstNode.Kind;
import org.hornbridge.program.DisjunctiveNormalForm;

/**
 * Gives the lattice arguments of body atoms their meaning. A known value matches any stored value
 * at or above it. A variable that several atoms share is the meet of their values, and must not be
 * the bottom. A negated atom holds if the key is absent, or if a meet is the bottom.
 */
record LatticeAtoms(Lattices lattices, ClauseNormaliser normaliser) {
  /** The stored values that one lattice variable stands for. */
  private record Occurrences(AstNode variable, Lattices.Meet meet, List<AstNode> values) {}

  /** Rewrites a normalised clause. */
  List<AstNode> rewrite(AstNode clause) {
    if (lattices.isEmpty() || clause.is(Kind.SUBSUMPTION)) {
      return List.of(clause);
    }
    return bodies(clause.child(1), Set.of()).stream()
        .map(
            body ->
                clause.withChildren(List.of(clause.child(0), clause.child(1).withChildren(body))))
        .toList();
  }

  private List<List<AstNode>> bodies(AstNode conjunction, Set<String> boundOutside) {
    Set<String> bound =
        new GroundedVariables(conjunction.children(), boundOutside, aggregate -> true).bound();
    List<AstNode> literals =
        ClauseNormaliser.replaceAggregates(
                conjunction, aggregate -> rewriteAggregate(aggregate, bound))
            .children();
    return DisjunctiveNormalForm.and(
        withPositiveAtomsRewritten(literals, boundOutside).stream()
            .map(literal -> literal.is(Kind.NOT) ? negated(literal) : List.of(List.of(literal)))
            .toList(),
        conjunction.span());
  }

  private AstNode rewriteAggregate(AstNode aggregate, Set<String> boundOutside) {
    List<List<AstNode>> bodies = bodies(aggregate.child(0), boundOutside);
    if (bodies.size() > 1) {
      throw new DatalogException(
          ErrorKind.BAD_AGGREGATE,
          aggregate.span(),
          "a lattice value cannot be negated inside an aggregate",
          "Give the negation a relation of its own.");
    }
    return aggregate.withChild(0, aggregate.child(0).withChildren(bodies.get(0)));
  }

  private List<AstNode> withPositiveAtomsRewritten(
      List<AstNode> literals, Set<String> boundOutside) {
    GroundedVariables known =
        new GroundedVariables(
            literals.stream()
                .map(literal -> literal.is(Kind.ATOM) ? withoutValues(literal) : literal)
                .toList(),
            boundOutside,
            aggregate -> true);
    Map<String, Occurrences> variables = new LinkedHashMap<>();
    List<AstNode> body = new ArrayList<>();
    for (AstNode literal : literals) {
      List<AstNode> arguments = new ArrayList<>(literal.children());
      (literal.is(Kind.ATOM) ? lattices.meets(literal) : Map.<Integer, Lattices.Meet>of())
          .forEach(
              (column, meet) -> {
                AstNode argument = literal.child(column);
                if (argument.is(Kind.WILDCARD)) {
                  return;
                }
                AstNode stored = freshVariable(argument);
                arguments.set(column, stored);
                if (known.isGrounded(argument)) {
                  body.add(AstNode.equation(meet.of(stored, argument), argument));
                } else if (argument.is(Kind.VARIABLE)) {
                  variables
                      .computeIfAbsent(
                          argument.text(),
                          name -> new Occurrences(argument, meet, new ArrayList<>()))
                      .values
                      .add(stored);
                } else {
                  throw new DatalogException(
                      ErrorKind.UNBOUND_VARIABLE,
                      argument.span(),
                      "a lattice argument must be a variable, or be grounded by the rest of the rule",
                      null);
                }
              });
      body.add(literal.withChildren(arguments));
    }
    for (Occurrences each : variables.values()) {
      body.add(
          AstNode.equation(
              each.variable, each.values.stream().reduce(each.meet::of).orElseThrow()));
      if (each.values.size() > 1) {
        body.add(AstNode.equation(each.variable, each.meet.bottom()).withText("!="));
      }
    }
    return body;
  }

  private List<List<AstNode>> negated(AstNode negation) {
    AstNode atom = negation.child(0);
    AstNode key = withoutValues(atom);
    List<List<AstNode>> alternatives =
        new ArrayList<>(List.of(List.of(negation.withChild(0, key))));
    lattices
        .meets(atom)
        .forEach(
            (column, meet) -> {
              if (!atom.child(column).is(Kind.WILDCARD)) {
                AstNode stored = freshVariable(atom.child(column));
                alternatives.add(
                    List.of(
                        key.withChild(column, stored),
                        AstNode.equation(meet.of(stored, atom.child(column)), meet.bottom())));
              }
            });
    return alternatives;
  }

  private AstNode withoutValues(AstNode atom) {
    AstNode key = atom;
    for (int column : lattices.meets(atom).keySet()) {
      key = key.withChild(column, AstNode.leaf(Kind.WILDCARD, "_", atom.span()));
    }
    return key;
  }

  private AstNode freshVariable(AstNode argument) {
    return AstNode.leaf(Kind.VARIABLE, "value" + normaliser.freshSuffix(), argument.span());
  }
}
