package org.hornbridge.dialect.souffle;

import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.dialect.souffle.AstNode.Kind;
import org.hornbridge.program.DisjunctiveNormalForm;

/**
 * Splits a clause into clauses whose bodies are plain conjunctions, and renames the local variables
 * of their aggregates apart.
 */
final class ClauseNormaliser {

  private static final Map<String, String> NEGATED_OPERATORS =
      Map.of(
          "=",
          "!=",
          "!=",
          "=",
          "<",
          ">=",
          ">=",
          "<",
          ">",
          "<=",
          "<=",
          ">",
          "match",
          "!match",
          "contains",
          "!contains");
  private final DisjunctiveNormalForm dnf = new DisjunctiveNormalForm();
  private int suffixCount;

  String freshSuffix() {
    return "#" + ++suffixCount;
  }

  List<AstNode> normalise(AstNode original) {
    if (original.child(1).children().isEmpty() && original.findAll(Kind.AGGREGATE).isEmpty()) {
      return List.of(original);
    }
    AstNode clause = original.map(node -> node.is(Kind.AGGREGATE) ? withConjunction(node) : node);
    List<AstNode> clauses = new ArrayList<>();
    for (List<AstNode> body : dnf.charge(conjunctions(clause.child(1), false), clause.span())) {
      List<AstNode> parts = new ArrayList<>(clause.children());
      // The dominated atom binds its variables like a body atom.
      Set<String> bound =
          clause.is(Kind.SUBSUMPTION)
              ? AstNode.names(clause.child(0).findInScope(Kind.VARIABLE))
              : Set.of();
      List<AstNode> hoisted = NestedWitnesses.hoist(clause.child(0), body, bound, this);
      List<AstNode> scoped =
          scopeAggregates(hoisted.get(0), hoisted.subList(1, hoisted.size()), bound);
      parts.set(0, scoped.get(0));
      parts.set(1, new AstNode(Kind.AND, "", scoped.subList(1, scoped.size()), clause.span()));
      clauses.add(clause.withChildren(parts));
    }
    return clauses;
  }

  private static AstNode withConjunction(AstNode aggregate) {
    List<List<AstNode>> bodies = conjunctions(aggregate.child(0), false);
    if (bodies.size() > 1) {
      throw new DatalogException(
          ErrorKind.BAD_AGGREGATE,
          aggregate.span(),
          "a disjunction cannot stand inside an aggregate",
          "Give it a relation of its own.");
    }
    List<AstNode> parts = new ArrayList<>(aggregate.children());
    parts.set(0, new AstNode(Kind.AND, "", bodies.get(0), aggregate.span()));
    return aggregate.withChildren(parts);
  }

  private static List<List<AstNode>> conjunctions(AstNode node, boolean negated) {
    if (node.is(Kind.NOT)) {
      return conjunctions(node.child(0), !negated);
    }
    if (node.isEquation()
        && !node.children(Kind.WILDCARD).isEmpty()
        && node.children(Kind.AGGREGATE).isEmpty()
        && !negated) {
      // The checks let this through only for a record, which _ always matches.
      AstNode zero = AstNode.leaf(Kind.NUMBER, "0", node.span());
      return List.of(List.of(AstNode.equation(zero, zero)));
    }
    if (!node.is(Kind.AND) && !node.is(Kind.OR)) {
      return List.of(
          List.of(
              !negated
                  ? node
                  : node.is(Kind.ATOM)
                      ? new AstNode(Kind.NOT, "", List.of(node), node.span())
                      : node.withText(
                          NEGATED_OPERATORS.getOrDefault(node.text(), node.text().substring(1)))));
    }
    List<List<List<AstNode>>> parts =
        node.children().stream().map(child -> conjunctions(child, negated)).toList();
    return node.is(Kind.OR) != negated
        ? DisjunctiveNormalForm.or(parts, node.span())
        : DisjunctiveNormalForm.and(parts, node.span());
  }

  /** Charges a clause's expanded bodies to the program's size limit, and returns them. */
  List<List<AstNode>> checkSizeLimit(List<List<AstNode>> bodies, Span span) {
    return dnf.charge(bodies, span);
  }

  /** Returns the head and then the body, with each aggregate's local variables renamed apart. */
  private List<AstNode> scopeAggregates(
      AstNode head, List<AstNode> original, Set<String> boundOutside) {
    AstNode all =
        new AstNode(
            Kind.AND, "", Stream.concat(Stream.of(head), original.stream()).toList(), head.span());
    Set<String> outside = AstNode.names(all.findInScope(Kind.VARIABLE));
    Set<String> grounded = new GroundedVariables(original, boundOutside, aggregate -> true).bound();
    List<AstNode> witnessLiterals = new ArrayList<>();
    AstNode withoutWitnesses =
        replaceAggregates(
            all,
            aggregate -> {
              Set<String> injected = injectedVariables(aggregate, original, boundOutside);
              Set<String> witnesses =
                  Sets.difference(
                      Sets.intersection(
                          outside,
                          new GroundedVariables(
                                  aggregate.child(0).children(), injected, inner -> true)
                              .bound()),
                      grounded);
              if (witnesses.isEmpty()) {
                return aggregate;
              }
              if (!aggregate.text().matches("min|max")) {
                throw new DatalogException(
                    ErrorKind.BAD_AGGREGATE,
                    aggregate.span(),
                    "the variable "
                        + witnesses.iterator().next()
                        + " is ungrounded outside this "
                        + aggregate.text()
                        + ", and only min and max have witnesses",
                    null);
              }
              // A witness is a binding that attains the min or max, so a copy of the aggregate's
              // body is joined with the result.
              AstNode copy =
                  aggregate.renameVariables(
                      name -> !injected.contains(name) && !witnesses.contains(name), freshSuffix());
              AstNode result =
                  AstNode.leaf(Kind.VARIABLE, aggregate.text() + freshSuffix(), aggregate.span());
              witnessLiterals.addAll(copy.child(0).children());
              witnessLiterals.add(AstNode.equation(result, copy.child(1)));
              witnessLiterals.add(
                  AstNode.equation(
                      result, aggregate.renameVariables(witnesses::contains, freshSuffix())));
              return result;
            });
    List<AstNode> body =
        Stream.concat(withoutWitnesses.children().stream().skip(1), witnessLiterals.stream())
            .toList();
    return replaceAggregates(
            all.withChildren(
                Stream.concat(Stream.of(withoutWitnesses.child(0)), body.stream()).toList()),
            aggregate -> {
              Set<String> injected = injectedVariables(aggregate, body, boundOutside);
              AstNode own =
                  aggregate.renameVariables(name -> !injected.contains(name), freshSuffix());
              boolean counts = own.children().size() == 1;
              List<AstNode> inner =
                  scopeAggregates(
                      counts ? AstNode.leaf(Kind.NIL, "", own.span()) : own.child(1),
                      own.child(0).children(),
                      injected);
              AstNode conjunction = own.child(0).withChildren(inner.subList(1, inner.size()));
              return own.withChildren(
                  counts ? List.of(conjunction) : List.of(conjunction, inner.get(0)));
            })
        .children();
  }

  /**
   * The variables that an aggregate takes from the enclosing scope. Those in its target expression
   * are always local.
   */
  private static Set<String> injectedVariables(
      AstNode aggregate, List<AstNode> body, Set<String> boundOutside) {
    Set<String> injected =
        new GroundedVariables(body, boundOutside, other -> !other.equals(aggregate)).bound();
    aggregate.children().stream()
        .skip(1)
        .forEach(value -> injected.removeAll(AstNode.names(value.findInScope(Kind.VARIABLE))));
    return injected;
  }

  /** Replaces the outermost aggregates of a subtree. */
  static AstNode replaceAggregates(AstNode node, UnaryOperator<AstNode> change) {
    CancellationCheck.poll();
    return node.is(Kind.AGGREGATE)
        ? change.apply(node)
        : node.withChildren(
            node.children().stream().map(child -> replaceAggregates(child, change)).toList());
  }
}
