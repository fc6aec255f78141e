package org.hornbridge.dialect.souffle;

import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.dialect.souffle.AstNode.Kind;

/**
 * Copies a nested aggregate out to the clause's body if the clause uses one of its witnesses. The
 * copy is then an ordinary aggregate with a witness.
 */
final class NestedWitnesses {
  private final ClauseNormaliser normaliser;
  private final Set<String> grounded;
  private final Set<String> ungrounded;
  private final List<AstNode> equations = new ArrayList<>();

  private NestedWitnesses(
      ClauseNormaliser normaliser, Set<String> grounded, Set<String> ungrounded) {
    this.normaliser = normaliser;
    this.grounded = grounded;
    this.ungrounded = ungrounded;
  }

  /** Returns the head and then the body. */
  static List<AstNode> hoist(
      AstNode head, List<AstNode> body, Set<String> boundOutside, ClauseNormaliser normaliser) {
    AstNode all =
        new AstNode(
            Kind.AND, "", Stream.concat(Stream.of(head), body.stream()).toList(), head.span());
    List<AstNode> outermost = all.findInScope(Kind.AGGREGATE);
    if (outermost.size() == all.findAll(Kind.AGGREGATE).size()) {
      return all.children();
    }
    Set<String> grounded = new GroundedVariables(body, boundOutside, aggregate -> true).bound();
    Set<String> ungrounded = AstNode.names(all.findInScope(Kind.VARIABLE));
    ungrounded.removeAll(grounded);
    outermost.forEach(aggregate -> ungrounded.removeAll(groundedBy(aggregate, grounded)));
    NestedWitnesses pass = new NestedWitnesses(normaliser, grounded, ungrounded);
    AstNode rest =
        ClauseNormaliser.replaceAggregates(all, aggregate -> pass.hoistFrom(aggregate, Set.of()));
    return Stream.concat(rest.children().stream(), pass.equations.stream()).toList();
  }

  private AstNode hoistFrom(AstNode outer, Set<String> enclosingLocals) {
    Set<String> locals = new HashSet<>(enclosingLocals);
    outer.children().forEach(part -> locals.addAll(AstNode.names(part.findInScope(Kind.VARIABLE))));
    locals.removeAll(ungrounded);
    locals.removeAll(Sets.difference(grounded, targetVariables(outer)));
    return outer.withChildren(
        outer.children().stream()
            .map(
                part ->
                    ClauseNormaliser.replaceAggregates(
                        part,
                        inner ->
                            Collections.disjoint(
                                    ungrounded, groundedBy(inner, Sets.union(grounded, locals)))
                                ? hoistFrom(inner, locals)
                                : copyOut(inner, locals)))
            .toList());
  }

  private AstNode copyOut(AstNode inner, Set<String> locals) {
    Set<String> shared =
        Sets.difference(
            Sets.intersection(AstNode.names(inner.findAll(Kind.VARIABLE)), locals),
            targetVariables(inner));
    if (!shared.isEmpty()) {
      throw new DatalogException(
          ErrorKind.UNSUPPORTED,
          inner.span(),
          "the rule cannot use a witness of this nested aggregate, which depends on the outer aggregate's "
              + shared.iterator().next(),
          "Give the inner aggregate a relation of its own.");
    }
    AstNode result =
        AstNode.leaf(Kind.VARIABLE, inner.text() + normaliser.freshSuffix(), inner.span());
    equations.add(AstNode.equation(result, inner));
    return inner.renameVariables(
        Sets.intersection(ungrounded, groundedBy(inner, grounded))::contains,
        normaliser.freshSuffix());
  }

  private static Set<String> groundedBy(AstNode aggregate, Set<String> boundOutside) {
    return new GroundedVariables(aggregate.child(0).children(), boundOutside, inner -> true)
        .bound();
  }

  private static Set<String> targetVariables(AstNode aggregate) {
    return aggregate.children().size() == 1
        ? Set.of()
        : AstNode.names(aggregate.child(1).findInScope(Kind.VARIABLE));
  }
}
