package org.hornbridge.dialect.souffle;

import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.hornbridge.diagnostic.Diagnostics;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Plurals;
import org.hornbridge.diagnostic.SpellingSuggestions;
import org.hornbridge.dialect.souffle.AstNode.Kind;

/** The semantic checks on clauses that do not need types. */
final class ClauseChecks {
  private final Declarations declarations;
  private final Diagnostics diagnostics;
  private int errorCount;

  ClauseChecks(Declarations declarations, Diagnostics diagnostics) {
    this.declarations = declarations;
    this.diagnostics = diagnostics;
  }

  /** Returns whether a relation is declared, and reports an error if not. */
  boolean isDeclared(AstNode use) {
    boolean declared = declarations.relationNames().contains(use.text());
    if (!declared) {
      errorCount++;
      diagnostics.error(
          ErrorKind.UNKNOWN_RELATION,
          use.span(),
          "the relation " + use.text() + " is not declared",
          SpellingSuggestions.suggest(
              use.text(), declarations.relationNames(), "Declare it with .decl."));
    }
    return declared;
  }

  /** Checks a clause, and returns whether it is valid input for the later passes. */
  boolean check(AstNode clause) {
    int before = errorCount;
    for (AstNode atom : clause.findAll(Kind.ATOM)) {
      int arity =
          isDeclared(atom) ? declarations.columnTypes(atom.text()).size() : atom.children().size();
      require(
          arity == atom.children().size(),
          ErrorKind.ARITY,
          atom,
          "%s has %s, but is given %s"
              .formatted(atom.text(), Plurals.count(arity, "attribute"), atom.children().size()));
    }
    checkNames(clause);
    AstNode head = clause.child(0);
    if (clause.is(Kind.SUBSUMPTION)) {
      require(
          head.text().equals(clause.child(1).child(0).text()),
          ErrorKind.BAD_STATEMENT,
          head,
          "subsumption must compare two tuples of one relation");
      require(
          !isDeclared(head)
              || (!head.children().isEmpty()
                  && Stream.of("brie", "btree", "eqrel")
                      .noneMatch(declarations.relation(head.text())::hasWord)),
          ErrorKind.BAD_STATEMENT,
          head,
          head.text()
              + " has a subsumptive rule, so it needs an attribute, and no storage qualifier but btree_delete");
    } else {
      head.findInScope(Kind.WILDCARD)
          .forEach(
              wildcard ->
                  require(false, ErrorKind.UNBOUND_VARIABLE, wildcard, "_ cannot stand in a head"));
    }
    if (clause.child(1).children().isEmpty()) {
      Stream.concat(head.findInScope(Kind.VARIABLE).stream(), autoincCalls(head))
          .forEach(
              part ->
                  require(
                      false,
                      ErrorKind.UNBOUND_VARIABLE,
                      part,
                      "the arguments of a fact must be constant"));
    }
    clause.findAll(Kind.COMPARISON).stream()
        .filter(test -> test.children(Kind.AGGREGATE).isEmpty() && !equatesRecord(test, clause))
        .flatMap(test -> test.children(Kind.WILDCARD).stream())
        .forEach(
            wildcard ->
                require(false, ErrorKind.UNBOUND_VARIABLE, wildcard, "_ cannot be compared"));
    return errorCount == before;
  }

  /** Checks that the functors and branches of a subtree are declared. */
  void checkNames(AstNode node) {
    node.findAll(Kind.USER_FUNCTOR_CALL)
        .forEach(
            call ->
                require(
                    declarations.hasFunctor(call.text()),
                    ErrorKind.UNKNOWN_FUNCTION,
                    call,
                    "the functor @" + call.text() + " is not declared"));
    node.findAll(Kind.BRANCH_INIT)
        .forEach(
            use ->
                require(
                    declarations.hasBranch(use.text()),
                    ErrorKind.TYPE_CLASH,
                    use,
                    "the branch $" + use.text() + " is not declared"));
  }

  /** Runs the checks that depend on which relations are recursive. */
  void checkRecursion(List<AstNode> clauses, PrecedenceGraph precedence) {
    clauses.stream()
        .filter(clause -> precedence.recursiveAtoms(clause) > 0)
        .flatMap(ClauseChecks::autoincCalls)
        .forEach(
            counter ->
                require(
                    false,
                    ErrorKind.BAD_STATEMENT,
                    counter,
                    "autoinc cannot stand in a recursive rule"));
    for (AstNode clause : clauses) {
      if (clause.is(Kind.SUBSUMPTION)) {
        String head = clause.child(0).text();
        Stream.concat(clause.findAll(Kind.NOT).stream(), clause.findAll(Kind.AGGREGATE).stream())
            .flatMap(scope -> scope.findAll(Kind.ATOM).stream())
            .filter(
                atom -> !atom.text().equals(head) && precedence.inSameComponent(atom.text(), head))
            .forEach(
                atom ->
                    require(
                        false,
                        ErrorKind.NOT_STRATIFIED,
                        atom,
                        head
                            + " depends on itself through the negation or aggregation of "
                            + atom.text()));
      }
    }
  }

  /** Whether one side of an equation is a record, or a variable that is equated with one. */
  private static boolean equatesRecord(AstNode test, AstNode clause) {
    Set<String> variables = AstNode.names(test.children(Kind.VARIABLE));
    return test.isEquation()
        && !test.children(Kind.WILDCARD).isEmpty()
        && clause.findAll(Kind.COMPARISON).stream()
            .filter(other -> other.isEquation() && !other.children(Kind.RECORD).isEmpty())
            .anyMatch(
                other ->
                    other.equals(test)
                        || !Collections.disjoint(
                            variables, AstNode.names(other.children(Kind.VARIABLE))));
  }

  static Stream<AstNode> autoincCalls(AstNode node) {
    return node.findAll(Kind.OPERATION).stream()
        .filter(operation -> operation.text().equals("autoinc"));
  }

  void require(boolean holds, ErrorKind errorKind, AstNode node, String message) {
    if (!holds) {
      errorCount++;
      diagnostics.error(errorKind, node.span(), message, null);
    }
  }
}
