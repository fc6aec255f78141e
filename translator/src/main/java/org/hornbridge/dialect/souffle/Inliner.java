package org.hornbridge.dialect.souffle;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hornbridge.diagnostic.Diagnostics;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.dialect.souffle.AstNode.Kind;
import org.hornbridge.program.DisjunctiveNormalForm;

/**
 * Inlines an inline relation if it relies on the caller to ground its variables, and so may be
 * infinite, or if it may be a product of the relations that it reads. Any other is no larger than
 * they are, and is computed once.
 */
final class Inliner {
  /** A clause that would become more than this many reads the finite relations instead. */
  private static final int MAX_ALTERNATIVES = 256;

  private final ClauseNormaliser normaliser;
  private final Set<String> inlineRelations;
  private final Map<String, List<AstNode>> clausesToInline = new HashMap<>();
  private final Set<String> finiteRelations = new HashSet<>();

  Inliner(Set<String> inlineRelations, ClauseNormaliser normaliser) {
    this.inlineRelations = inlineRelations;
    this.normaliser = normaliser;
  }

  /** Rejects what Soufflé rejects, even where it would work here. */
  void check(
      List<AstNode> clauses,
      List<AstNode> directives,
      Declarations declarations,
      ClauseChecks checks) {
    directives.stream()
        .filter(directive -> inlineRelations.contains(directive.text()))
        .forEach(
            directive ->
                checks.require(
                    false,
                    ErrorKind.BAD_STATEMENT,
                    directive,
                    directive.text() + " is read or written, so it cannot be inline"));
    PrecedenceGraph precedence = new PrecedenceGraph(clauses, inlineRelations::contains);
    inlineRelations.forEach(
        name ->
            checks.require(
                !precedence.isRecursive(name),
                ErrorKind.BAD_STATEMENT,
                declarations.relation(name),
                name
                    + " depends on itself through inline relations alone, so it cannot be inline"));
    Set<String> introducing =
        clauses.stream()
            .filter(
                clause ->
                    inlineRelations.contains(clause.child(0).text())
                        && !AstNode.names(clause.child(0).findAll(Kind.VARIABLE))
                            .containsAll(AstNode.names(clause.child(1).findAll(Kind.VARIABLE))))
            .map(clause -> clause.child(0).text())
            .collect(Collectors.toSet());
    for (AstNode clause : clauses) {
      Stream.concat(
              inlineRelations.contains(clause.child(0).text()) ? Stream.of(clause) : Stream.empty(),
              inlineAtoms(clause))
          .flatMap(ClauseChecks::autoincCalls)
          .forEach(
              counter ->
                  checks.require(
                      false, ErrorKind.BAD_STATEMENT, counter, "autoinc cannot be inlined"));
      clause.findAll(Kind.AGGREGATE).stream()
          .flatMap(this::inlineAtoms)
          .forEach(
              atom ->
                  checks.require(
                      false,
                      ErrorKind.BAD_STATEMENT,
                      atom,
                      "an inline relation cannot stand inside an aggregate"));
      clause.findAll(Kind.NOT).stream()
          .map(not -> not.child(0))
          .filter(atom -> inlineRelations.contains(atom.text()))
          .forEach(
              atom ->
                  checks.require(
                      !introducing.contains(atom.text())
                          && atom.findInScope(Kind.WILDCARD).isEmpty(),
                      ErrorKind.BAD_STATEMENT,
                      atom,
                      "an inline relation cannot be negated if that brings in _ or new variables"));
    }
  }

  private Stream<AstNode> inlineAtoms(AstNode node) {
    return node.findAll(Kind.ATOM).stream().filter(atom -> inlineRelations.contains(atom.text()));
  }

  /** Returns the clauses after inlining, without those that are not grounded. */
  List<AstNode> apply(List<AstNode> clauses, Declarations declarations) {
    if (inlineRelations.isEmpty()) {
      return clauses;
    }
    Map<String, List<AstNode>> byHead =
        clauses.stream().collect(Collectors.groupingBy(clause -> clause.child(0).text()));
    List<AstNode> kept = new ArrayList<>();
    // A relation that is computed would add a round to a recursion.
    boolean countsRounds =
        clauses.stream().anyMatch(clause -> clause.calls(Functors.ITERATION_COUNTER));
    for (String name : new PrecedenceGraph(clauses, inlineRelations::contains).topologicalOrder()) {
      List<AstNode> own =
          byHead.getOrDefault(name, List.of()).stream().flatMap(this::expand).toList();
      if (own.stream()
          .allMatch(
              clause ->
                  GroundedVariables.check(
                      clause.child(0), clause.child(1).children(), Set.of(), new Diagnostics()))) {
        kept.addAll(own);
        finiteRelations.add(name);
      }
      if (!finiteRelations.contains(name)
          || (isPlainUnion(declarations.relation(name), own)
              && (countsRounds || own.stream().anyMatch(Inliner::mayBeProduct)))) {
        clausesToInline.put(name, own);
      }
    }
    clauses.stream()
        .filter(clause -> !inlineRelations.contains(clause.child(0).text()))
        .flatMap(this::expand)
        .forEach(kept::add);
    return kept;
  }

  private static boolean isPlainUnion(AstNode relation, List<AstNode> clauses) {
    return !relation.hasWord("eqrel")
        && Lattices.columns(relation).isEmpty()
        && relation.children(Kind.CHOICE_DOMAIN).isEmpty()
        && clauses.stream().allMatch(clause -> clause.is(Kind.CLAUSE));
  }

  /** Whether a clause generates values, or has no one atom that determines its head. */
  private static boolean mayBeProduct(AstNode clause) {
    List<AstNode> atoms = clause.child(1).children(Kind.ATOM);
    List<AstNode> equations =
        clause.child(1).children().stream().filter(AstNode::isEquation).toList();
    return clause.findInScope(Kind.OPERATION).stream().anyMatch(call -> call.text().equals("range"))
        || (atoms.size() > 1
            && atoms.stream()
                .noneMatch(
                    atom ->
                        new GroundedVariables(
                                Stream.concat(Stream.of(atom), equations.stream()).toList(),
                                Set.of(),
                                aggregate -> false)
                            .isGrounded(clause.child(0))));
  }

  private Stream<AstNode> expand(AstNode clause) {
    List<AstNode> literals = clause.child(1).children();
    double count =
        literals.stream()
            .filter(literal -> literal.is(Kind.ATOM))
            .mapToDouble(atom -> clausesToInline.getOrDefault(atom.text(), List.of(clause)).size())
            .reduce(1, (a, b) -> a * b);
    Set<String> skipped = count > MAX_ALTERNATIVES ? finiteRelations : Set.of();
    return normaliser
        .checkSizeLimit(
            DisjunctiveNormalForm.and(
                literals.stream().map(literal -> alternatives(literal, skipped)).toList(),
                clause.span()),
            clause.span())
        .stream()
        .map(
            body ->
                clause.withChildren(List.of(clause.child(0), clause.child(1).withChildren(body))));
  }

  private List<List<AstNode>> alternatives(AstNode literal, Set<String> skipped) {
    AstNode atom = literal.is(Kind.NOT) ? literal.child(0) : literal;
    if (!atom.is(Kind.ATOM)
        || !clausesToInline.containsKey(atom.text())
        || skipped.contains(atom.text())) {
      return List.of(List.of(literal));
    }
    List<List<AstNode>> bodies =
        clausesToInline.get(atom.text()).stream()
            .map(
                clause ->
                    inlineCall(
                        atom, clause.renameVariables(name -> true, normaliser.freshSuffix())))
            .toList();
    return literal.is(Kind.ATOM)
        ? bodies
        : List.of(
            bodies.stream()
                .map(
                    body ->
                        new AstNode(
                            Kind.NOT,
                            "nested",
                            List.of(new AstNode(Kind.AND, "", body, literal.span())),
                            literal.span()))
                .toList());
  }

  private List<AstNode> inlineCall(AstNode atom, AstNode clause) {
    List<AstNode> body = new ArrayList<>(clause.child(1).children());
    for (int i = 0; i < atom.children().size(); i++) {
      AstNode argument =
          atom.child(i)
              .map(
                  node ->
                      node.is(Kind.WILDCARD)
                          ? new AstNode(
                              Kind.VARIABLE,
                              "_" + normaliser.freshSuffix(),
                              List.of(),
                              node.span(),
                              node.typeAttribute())
                          : node);
      body.add(AstNode.equation(argument, clause.child(0).child(i)));
    }
    return body;
  }
}
