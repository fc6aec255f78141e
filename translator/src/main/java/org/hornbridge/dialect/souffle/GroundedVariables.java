package org.hornbridge.dialect.souffle;

import com.google.common.collect.Iterables;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hornbridge.diagnostic.Diagnostics;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.dialect.souffle.AstNode.Kind;

/**
 * Computes the variables that a conjunction grounds. A record is grounded if all its fields are,
 * and the reverse.
 */
final class GroundedVariables {
  private final Set<String> bound;
  private final java.util.function.Predicate<AstNode> hasResult;

  /** {@code hasResult} says which aggregates count as grounded. */
  GroundedVariables(
      List<AstNode> literals,
      Set<String> boundOutside,
      java.util.function.Predicate<AstNode> hasResult) {
    this.bound = new HashSet<>(boundOutside);
    this.hasResult = hasResult;
    literals.stream()
        .filter(literal -> literal.is(Kind.ATOM))
        .forEach(atom -> atom.children().forEach(this::bind));
    List<AstNode> equations = literals.stream().filter(AstNode::isEquation).toList();
    for (int before = -1; before < bound.size(); ) {
      before = bound.size();
      equations.forEach(equation -> unify(equation.child(0), equation.child(1)));
    }
  }

  Set<String> bound() {
    return bound;
  }

  private void unify(AstNode left, AstNode right) {
    if (left.isPattern()
        && right.isPattern()
        && left.children().size() == right.children().size()) {
      IntStream.range(0, left.children().size()).forEach(i -> unify(left.child(i), right.child(i)));
    } else if (isGrounded(left)) {
      bind(right);
    } else if (isGrounded(right)) {
      bind(left);
    }
  }

  boolean isGrounded(AstNode argument) {
    return switch (argument.kind()) {
      case VARIABLE -> bound.contains(argument.text());
      case WILDCARD -> false;
      case AGGREGATE -> hasResult.test(argument);
      default -> argument.children().stream().allMatch(this::isGrounded);
    };
  }

  void bind(AstNode argument) {
    if (argument.is(Kind.VARIABLE)) {
      bound.add(argument.text());
    } else if (argument.isPattern() || argument.is(Kind.CAST)) {
      argument.children().forEach(this::bind);
    }
  }

  /** Reports each ungrounded variable of a clause, and returns true if there is none. */
  static boolean check(
      AstNode head, List<AstNode> body, Set<String> boundOutside, Diagnostics diagnostics) {
    GroundedVariables variables = new GroundedVariables(body, boundOutside, aggregate -> true);
    AstNode all =
        new AstNode(
            Kind.AND, "", Stream.concat(Stream.of(head), body.stream()).toList(), head.span());
    Set<String> reported = new HashSet<>();
    for (AstNode variable : all.findInScope(Kind.VARIABLE)) {
      if (!variables.isGrounded(variable) && reported.add(variable.text())) {
        diagnostics.error(
            ErrorKind.UNBOUND_VARIABLE,
            variable.span(),
            "the variable " + variable.sourceName() + " is ungrounded: nothing gives it a value",
            "Use it in a positive atom of the body, or equate it with a value.");
      }
    }
    boolean grounded = reported.isEmpty();
    for (AstNode scope :
        Iterables.concat(all.findInScope(Kind.AGGREGATE), all.findInScope(Kind.NOT))) {
      grounded &=
          !scope.isScope()
              || check(
                  scope.children().size() > 1
                      ? scope.child(1)
                      : AstNode.leaf(Kind.NIL, "", scope.span()),
                  scope.child(0).children(),
                  variables.bound,
                  diagnostics);
    }
    return grounded;
  }
}
