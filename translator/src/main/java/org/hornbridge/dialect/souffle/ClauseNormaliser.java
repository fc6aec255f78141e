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
import org.hornbridge.dialect.souffle.AstNode.Form;
import org.hornbridge.program.DisjunctiveNormalForm;

/**
 * Splits a clause into clauses whose bodies are plain conjunctions, and renames the local variables
 * of their aggregates apart.
 */
final class ClauseNormaliser {

  private static final Map<String, String> OPPOSITES =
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
  private final DisjunctiveNormalForm alternatives = new DisjunctiveNormalForm();
  private int scopes;

  String freshSuffix() {
    return "#" + ++scopes;
  }

  List<AstNode> normalise(AstNode written) {
    if (written.child(1).children().isEmpty() && written.all(Form.AGGREGATE).isEmpty()) {
      return List.of(written);
    }
    AstNode clause = written.map(node -> node.is(Form.AGGREGATE) ? withConjunction(node) : node);
    List<AstNode> clauses = new ArrayList<>();
    for (List<AstNode> body :
        alternatives.counted(conjunctions(clause.child(1), false), clause.span())) {
      List<AstNode> parts = new ArrayList<>(clause.children());
      // The dominated atom binds its variables like a body atom.
      List<AstNode> scoped =
          scope(
              clause.child(0),
              body,
              clause.is(Form.SUBSUMPTION)
                  ? AstNode.names(clause.child(0).outside(Form.VARIABLE))
                  : Set.of());
      parts.set(0, scoped.get(0));
      parts.set(1, new AstNode(Form.AND, "", scoped.subList(1, scoped.size()), clause.span()));
      clauses.add(clause.with(parts));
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
    parts.set(0, new AstNode(Form.AND, "", bodies.get(0), aggregate.span()));
    return aggregate.with(parts);
  }

  private static List<List<AstNode>> conjunctions(AstNode node, boolean negated) {
    if (node.is(Form.NOT)) {
      return conjunctions(node.child(0), !negated);
    }
    if (!node.is(Form.AND) && !node.is(Form.OR)) {
      return List.of(
          List.of(
              !negated
                  ? node
                  : node.is(Form.ATOM)
                      ? new AstNode(Form.NOT, "", List.of(node), node.span())
                      : node.named(OPPOSITES.getOrDefault(node.text(), node.text().substring(1)))));
    }
    List<List<List<AstNode>>> parts =
        node.children().stream().map(child -> conjunctions(child, negated)).toList();
    return node.is(Form.OR) != negated
        ? DisjunctiveNormalForm.sum(parts, node.span())
        : DisjunctiveNormalForm.product(parts, node.span());
  }

  /** Charges a clause's expanded bodies to the program's size limit, and returns them. */
  List<List<AstNode>> counted(List<List<AstNode>> bodies, Span span) {
    return alternatives.counted(bodies, span);
  }

  /** Returns the head and then the body, with each aggregate's local variables renamed apart. */
  private List<AstNode> scope(AstNode head, List<AstNode> written, Set<String> given) {
    AstNode all =
        new AstNode(
            Form.AND, "", Stream.concat(Stream.of(head), written.stream()).toList(), head.span());
    Set<String> outside = AstNode.names(all.outside(Form.VARIABLE));
    Set<String> grounded = new GroundedVariables(written, given, aggregate -> true).bound();
    List<AstNode> witnessed = new ArrayList<>();
    AstNode apart =
        replaceAggregates(
            all,
            aggregate -> {
              Set<String> injected = injected(aggregate, written, given);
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
                  AstNode.leaf(Form.VARIABLE, aggregate.text() + freshSuffix(), aggregate.span());
              witnessed.addAll(copy.child(0).children());
              witnessed.add(AstNode.equation(result, copy.child(1)));
              witnessed.add(
                  AstNode.equation(
                      result, aggregate.renameVariables(witnesses::contains, freshSuffix())));
              return result;
            });
    List<AstNode> body =
        Stream.concat(apart.children().stream().skip(1), witnessed.stream()).toList();
    return replaceAggregates(
            all.with(Stream.concat(Stream.of(apart.child(0)), body.stream()).toList()),
            aggregate -> {
              Set<String> injected = injected(aggregate, body, given);
              AstNode own =
                  aggregate.renameVariables(name -> !injected.contains(name), freshSuffix());
              boolean counts = own.children().size() == 1;
              List<AstNode> inner =
                  scope(
                      counts ? AstNode.leaf(Form.NIL, "", own.span()) : own.child(1),
                      own.child(0).children(),
                      injected);
              AstNode conjunction = own.child(0).with(inner.subList(1, inner.size()));
              return own.with(counts ? List.of(conjunction) : List.of(conjunction, inner.get(0)));
            })
        .children();
  }

  /**
   * The variables that an aggregate takes from the enclosing scope. Those in its target expression
   * are always local.
   */
  private static Set<String> injected(AstNode aggregate, List<AstNode> body, Set<String> given) {
    Set<String> injected =
        new GroundedVariables(body, given, other -> !other.equals(aggregate)).bound();
    aggregate.children().stream()
        .skip(1)
        .forEach(value -> injected.removeAll(AstNode.names(value.outside(Form.VARIABLE))));
    return injected;
  }

  private static AstNode replaceAggregates(AstNode node, UnaryOperator<AstNode> change) {
    CancellationCheck.reach();
    return node.is(Form.AGGREGATE)
        ? change.apply(node)
        : node.with(
            node.children().stream().map(child -> replaceAggregates(child, change)).toList());
  }
}
