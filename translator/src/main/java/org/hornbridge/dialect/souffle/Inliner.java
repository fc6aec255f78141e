package org.hornbridge.dialect.souffle;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hornbridge.diagnostic.Diagnostics;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.dialect.souffle.AstNode.Form;
import org.hornbridge.program.DisjunctiveNormalForm;

/**
 * Inlines the inline relations that rely on the caller to ground their variables, and so may be
 * infinite. For any other relation, the qualifier is only a hint.
 */
final class Inliner {
  private final ClauseNormaliser names;
  private final Set<String> inline;
  private final Map<String, List<AstNode>> open = new HashMap<>();

  Inliner(Set<String> inline, ClauseNormaliser normaliser) {
    this.inline = inline;
    this.names = normaliser;
  }

  /** Rejects what Soufflé rejects, even where it would work here. */
  void check(
      List<AstNode> clauses,
      List<AstNode> directives,
      Declarations declarations,
      ClauseChecks checks) {
    directives.stream()
        .filter(directive -> inline.contains(directive.text()))
        .forEach(
            directive ->
                checks.require(
                    false,
                    ErrorKind.BAD_STATEMENT,
                    directive,
                    directive.text() + " is read or written, so it cannot be inline"));
    PrecedenceGraph precedence = new PrecedenceGraph(clauses, inline::contains);
    inline.forEach(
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
                    inline.contains(clause.child(0).text())
                        && !AstNode.names(clause.child(0).all(Form.VARIABLE))
                            .containsAll(AstNode.names(clause.child(1).all(Form.VARIABLE))))
            .map(clause -> clause.child(0).text())
            .collect(Collectors.toSet());
    for (AstNode clause : clauses) {
      Stream.concat(
              inline.contains(clause.child(0).text()) ? Stream.of(clause) : Stream.empty(),
              inlined(clause))
          .flatMap(ClauseChecks::counters)
          .forEach(
              counter ->
                  checks.require(
                      false, ErrorKind.BAD_STATEMENT, counter, "autoinc cannot be inlined"));
      clause.all(Form.AGGREGATE).stream()
          .flatMap(this::inlined)
          .forEach(
              atom ->
                  checks.require(
                      false,
                      ErrorKind.BAD_STATEMENT,
                      atom,
                      "an inline relation cannot stand inside an aggregate"));
      clause.all(Form.NOT).stream()
          .map(not -> not.child(0))
          .filter(atom -> inline.contains(atom.text()))
          .forEach(
              atom ->
                  checks.require(
                      !introducing.contains(atom.text()) && atom.outside(Form.WILDCARD).isEmpty(),
                      ErrorKind.BAD_STATEMENT,
                      atom,
                      "an inline relation cannot be negated if that brings in _ or new variables"));
    }
  }

  private Stream<AstNode> inlined(AstNode node) {
    return node.all(Form.ATOM).stream().filter(atom -> inline.contains(atom.text()));
  }

  /** Returns the clauses after inlining, without those of the inlined relations. */
  List<AstNode> apply(List<AstNode> clauses) {
    if (inline.isEmpty()) {
      return clauses;
    }
    Map<String, List<AstNode>> byHead =
        clauses.stream().collect(Collectors.groupingBy(clause -> clause.child(0).text()));
    List<AstNode> kept = new ArrayList<>();
    for (String name : new PrecedenceGraph(clauses, inline::contains).order()) {
      List<AstNode> own =
          byHead.getOrDefault(name, List.of()).stream().flatMap(this::expand).toList();
      if (own.stream()
          .allMatch(
              clause ->
                  GroundedVariables.check(
                      clause.child(0), clause.child(1).children(), Set.of(), new Diagnostics()))) {
        kept.addAll(own);
      } else {
        open.put(name, own);
      }
    }
    clauses.stream()
        .filter(clause -> !inline.contains(clause.child(0).text()))
        .flatMap(this::expand)
        .forEach(kept::add);
    return kept;
  }

  private Stream<AstNode> expand(AstNode clause) {
    return names
        .counted(
            DisjunctiveNormalForm.product(
                clause.child(1).children().stream().map(this::alternatives).toList(),
                clause.span()),
            clause.span())
        .stream()
        .map(body -> clause.with(List.of(clause.child(0), clause.child(1).with(body))));
  }

  private List<List<AstNode>> alternatives(AstNode literal) {
    AstNode atom = literal.is(Form.NOT) ? literal.child(0) : literal;
    if (!atom.is(Form.ATOM) || !open.containsKey(atom.text())) {
      return List.of(List.of(literal));
    }
    List<List<AstNode>> bodies =
        open.get(atom.text()).stream()
            .map(clause -> call(atom, clause.renameVariables(name -> true, names.freshSuffix())))
            .toList();
    return literal.is(Form.ATOM)
        ? bodies
        : List.of(
            bodies.stream()
                .map(
                    body ->
                        new AstNode(
                            Form.NOT,
                            "nested",
                            List.of(new AstNode(Form.AND, "", body, literal.span())),
                            literal.span()))
                .toList());
  }

  private List<AstNode> call(AstNode atom, AstNode clause) {
    List<AstNode> body = new ArrayList<>(clause.child(1).children());
    for (int i = 0; i < atom.children().size(); i++) {
      AstNode argument =
          atom.child(i)
              .map(
                  node ->
                      node.is(Form.WILDCARD)
                          ? new AstNode(
                              Form.VARIABLE,
                              "_" + names.freshSuffix(),
                              List.of(),
                              node.span(),
                              node.sort())
                          : node);
      body.add(AstNode.equation(argument, clause.child(0).child(i)));
    }
    return body;
  }
}
