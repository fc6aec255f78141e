package org.hornbridge.dialect.souffle;

import java.util.ArrayList;
import java.util.List;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.dialect.souffle.AstNode.Kind;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.program.Literal;
import org.hornbridge.program.RelationName;
import org.hornbridge.program.Rule;
import org.hornbridge.program.Term;

/**
 * Reproduces how Soufflé's aggregates count duplicates. Soufflé aggregates a simple body over the
 * tuples of its single atom. It first materialises any other body as a relation of its named
 * variables, so tuples that differ only under a wildcard count once.
 */
final class AggregateDuplicateSemantics {
  private AggregateDuplicateSemantics() {}

  static boolean countsDistinctBindings(AstNode aggregate) {
    AstNode body = aggregate.child(0);
    List<AstNode> atoms = body.children(Kind.ATOM);
    List<AstNode> uses =
        atoms.stream().flatMap(atom -> atom.findAll(Kind.VARIABLE).stream()).toList();
    return atoms.size() > 1
        || AstNode.names(uses).size() < uses.size()
        || aggregate.findAll(Kind.AGGREGATE).size() > 1
        || aggregate.calls("range");
  }

  /**
   * Replaces an atom that has wildcards with an atom of a helper relation that projects them away.
   */
  static Literal withoutWildcards(Literal literal, BodyLowering.Context context) {
    if (!(literal instanceof Literal.Atom atom)) {
      return literal;
    }
    Span span = atom.span();
    List<Term> all = new ArrayList<>();
    List<Rule.Output> kept = new ArrayList<>();
    List<Term> used = new ArrayList<>();
    for (Literal.Argument argument : atom.arguments()) {
      Term column =
          argument.term() instanceof Term.Wildcard
              ? argument.term()
              : new Term.Variable("column" + all.size(), span);
      all.add(column);
      if (column instanceof Term.Variable) {
        kept.add(Rule.Output.of(column));
        used.add(argument.term());
      }
    }
    if (used.size() == all.size()) {
      return atom;
    }
    RelationName.Named helper =
        RelationName.Named.internal("projection " + context.normaliser().freshSuffix(), span);
    context
        .helperRules()
        .add(
            new Rule(
                helper,
                kept,
                List.of(Literal.Atom.positional(atom.relation(), all, ConditionOperator.EQUAL)),
                span));
    return Literal.Atom.positional(helper, used, ConditionOperator.EQUAL);
  }
}
