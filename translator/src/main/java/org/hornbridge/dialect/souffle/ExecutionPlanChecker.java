package org.hornbridge.dialect.souffle;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Plurals;
import org.hornbridge.dialect.souffle.AstNode.Kind;
import org.jspecify.annotations.Nullable;

/**
 * Refuses a .plan that does not fit its rule. Soufflé checks plans after its optimiser has inlined,
 * split and removed rules, so a plan is checked only on a rule that the optimiser leaves as it is.
 * No plan affects evaluation.
 */
final class ExecutionPlanChecker {
  private final Map<String, List<AstNode>> clausesByHead;
  private final Set<String> inputs;
  private final Set<String> outputs;
  private final Set<String> empty = new HashSet<>();

  private ExecutionPlanChecker(List<AstNode> clauses, List<AstNode> directives) {
    this.clausesByHead =
        clauses.stream()
            .filter(clause -> clause.is(Kind.CLAUSE))
            .collect(Collectors.groupingBy(clause -> clause.child(0).text()));
    this.inputs = AstNode.names(directives.stream().filter(each -> each.hasWord("input")).toList());
    this.outputs =
        AstNode.names(
            directives.stream()
                .filter(each -> each.hasWord("output") || each.hasWord("printsize"))
                .toList());
  }

  /** The clauses must be normalised. */
  static void check(
      List<AstNode> clauses,
      List<AstNode> directives,
      PrecedenceGraph precedence,
      ClauseChecks checks) {
    ExecutionPlanChecker checker = null;
    for (AstNode clause : clauses) {
      for (AstNode plan :
          clause.is(Kind.CLAUSE) ? clause.children(Kind.PLAN) : List.<AstNode>of()) {
        String fault =
            fault(
                plan,
                clause.child(1).children(Kind.ATOM).size(),
                precedence.recursiveAtoms(clause));
        if (fault != null) {
          if (checker == null) {
            checker = new ExecutionPlanChecker(clauses, directives);
            checker.findEmptyRelations(precedence);
          }
          checks.require(!checker.isLeftAsWritten(clause), ErrorKind.BAD_STATEMENT, plan, fault);
        }
      }
    }
  }

  private static @Nullable String fault(AstNode plan, int atoms, long versions) {
    Set<String> all =
        IntStream.rangeClosed(1, atoms).mapToObj(String::valueOf).collect(Collectors.toSet());
    if (plan.children().size() != atoms || !AstNode.names(plan.children()).equals(all)) {
      return "a plan must list each of the rule's " + Plurals.count(atoms, "atom") + " once";
    }
    if (versions == 0) {
      return "a rule that is not recursive cannot have a plan";
    }
    return plan.text().matches("\\d{1,9}") && Long.parseLong(plan.text()) < versions
        ? null
        : "this rule has plan versions 0 to " + (versions - 1);
  }

  /** A relation is empty if it is no input, and each of its rules reads an empty relation. */
  private void findEmptyRelations(PrecedenceGraph precedence) {
    for (int before = -1; before < empty.size(); ) {
      before = empty.size();
      for (String name : precedence.topologicalOrder()) {
        if (!inputs.contains(name)
            && clausesByHead.getOrDefault(name, List.of()).stream()
                .allMatch(clause -> !Collections.disjoint(empty, bodyRelations(clause)))) {
          empty.add(name);
        }
      }
    }
  }

  private boolean isLeftAsWritten(AstNode clause) {
    AstNode head = clause.child(0);
    List<AstNode> atoms = clause.findAll(Kind.ATOM);
    return outputs.contains(head.text())
        && atoms.stream()
            .map(AstNode::text)
            .allMatch(
                name -> (inputs.contains(name) || outputs.contains(name)) && !empty.contains(name))
        && atoms.stream().allMatch(atom -> atoms.stream().filter(atom::isSameAs).count() == 1)
        && clause.findAll(Kind.AGGREGATE).isEmpty()
        && clause.findAll(Kind.COMPARISON).stream()
            .noneMatch(
                test ->
                    test.isEquation()
                        || test.findAll(Kind.VARIABLE).isEmpty()
                        || test.child(0).isSameAs(test.child(1)))
        && clausesByHead.getOrDefault(head.text(), List.of()).stream()
                .filter(other -> bodyRelations(other).equals(bodyRelations(clause)))
                .count()
            == 1
        && isConnected(head, clause.child(1).children());
  }

  /** Whether a chain of shared variables leads from the head to each literal. */
  private static boolean isConnected(AstNode head, List<AstNode> body) {
    Set<String> reached = AstNode.names(head.findAll(Kind.VARIABLE));
    List<Set<String>> rest =
        new ArrayList<>(
            body.stream().map(literal -> AstNode.names(literal.findAll(Kind.VARIABLE))).toList());
    for (int before = -1; before != rest.size(); ) {
      before = rest.size();
      List<Set<String>> joined =
          rest.stream().filter(variables -> !Collections.disjoint(variables, reached)).toList();
      joined.forEach(reached::addAll);
      rest.removeAll(joined);
    }
    return rest.isEmpty();
  }

  private static List<String> bodyRelations(AstNode clause) {
    return clause.child(1).children(Kind.ATOM).stream().map(AstNode::text).sorted().toList();
  }
}
