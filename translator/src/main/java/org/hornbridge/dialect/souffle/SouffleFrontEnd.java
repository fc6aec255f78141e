package org.hornbridge.dialect.souffle;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.hornbridge.catalog.Name;
import org.hornbridge.diagnostic.Checkpoint;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Diagnostics;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.dialect.souffle.Node.Form;
import org.hornbridge.program.Declaration;
import org.hornbridge.program.Program;
import org.hornbridge.program.RelationName;
import org.hornbridge.program.Surroundings;

/** Runs the passes in order. A clause that fails one is left out of the later ones. */
public final class SouffleFrontEnd {
  private final Surroundings surroundings;
  private final Diagnostics diagnostics;
  private final List<Node> items;
  private final Declarations declarations;
  private final Normaliser normaliser = new Normaliser();

  private SouffleFrontEnd(Span text, Surroundings surroundings, Diagnostics diagnostics) {
    this.surroundings = surroundings;
    this.diagnostics = diagnostics;
    this.items =
        Instances.expand(
            ItemReader.read(Preprocessor.run(text, surroundings, diagnostics), text), diagnostics);
    this.declarations = new Declarations(items, diagnostics);
  }

  public static List<Program> parse(Span text, Surroundings surroundings, Diagnostics diagnostics) {
    return List.of(new SouffleFrontEnd(text, surroundings, diagnostics).program(text));
  }

  private Program program(Span text) {
    diagnostics.throwIfErrors();
    ClauseChecks checks = new ClauseChecks(declarations, diagnostics);
    List<Node> directives =
        items.stream().filter(item -> item.is(Form.DIRECTIVE) && checks.isDeclared(item)).toList();
    List<Node> clauses =
        each(
            items.stream()
                .filter(item -> item.is(Form.CLAUSE) || item.is(Form.SUBSUMPTION))
                .toList(),
            clause -> checks.check(clause) ? normaliser.normalise(clause) : List.of());
    Set<String> inline =
        Node.names(
            declarations.relations().stream()
                .filter(relation -> relation.hasWord("inline") && !relation.hasWord("no_inline"))
                .toList());
    inline.removeAll(List.of(pragma("inline-exclude", "").split(",", -1)));
    Inliner inliner = new Inliner(inline, normaliser);
    inliner.check(clauses, directives, declarations, checks);
    checks.checkRecursion(clauses, new Recursion(clauses, name -> true));
    Words words =
        new Words(
            pragma("word-size", String.valueOf(surroundings.wordSize())).equals("64")
                ? Long.SIZE
                : Integer.SIZE);
    clauses =
        each(
            clauses,
            clause ->
                isGrounded(clause, inline)
                    ? List.of(Typer.type(clause, declarations, words))
                    : List.of());
    diagnostics.throwIfErrors();
    return lower(inliner.apply(clauses), directives, new Functors(words, surroundings), text);
  }

  private boolean isGrounded(Node clause, Set<String> inline) {
    Node head = clause.child(0);
    List<Node> body = clause.child(1).children();
    boolean headGrounds = clause.is(Form.SUBSUMPTION) || inline.contains(head.text());
    return Grounding.check(
        head,
        headGrounds ? Stream.concat(Stream.of(head), body.stream()).toList() : body,
        Set.of(),
        diagnostics);
  }

  private Program lower(List<Node> clauses, List<Node> written, Functors functors, Span text) {
    boolean numbersSymbols =
        clauses.stream()
            .flatMap(clause -> clause.all(Form.OPERATION).stream())
            .anyMatch(operation -> operation.text().equals("ord"));
    if (numbersSymbols) {
      clauses.forEach(
          clause -> clause.all(Form.STRING).forEach(symbol -> functors.ordinal(symbol.text())));
    }
    ProgramLowering program =
        new ProgramLowering(declarations, clauses, functors, surroundings, normaliser);
    each(
        clauses,
        clause -> {
          if (clause.is(Form.CLAUSE) && isGrounded(clause, Set.of())) {
            program.addClause(clause);
          }
          return List.of();
        });
    diagnostics.throwIfErrors();
    Directives directives =
        new Directives(declarations, functors, surroundings, program, numbersSymbols);
    each(
        written,
        directive -> {
          directives.add(directive);
          return List.of();
        });
    diagnostics.throwIfErrors();
    Map<Name, RelationName.Named> views = new LinkedHashMap<>();
    for (Node relation : declarations.relations()) {
      program.addRelation(
          relation, directives.files(relation.text()), directives.limit(relation.text()));
      if (!directives.isInput(relation.text()) && !relation.hasWord("inline")) {
        views.put(Name.of(relation.text()), ProgramLowering.whole(relation));
      }
    }
    if (declarations.relations().isEmpty()) {
      // Soufflé accepts a program that does nothing, and a declaration says that this is meant.
      program.declarations().add(Declaration.nothing(text));
    }
    return new Program(program.declarations(), program.rules(), directives.queries(), views, 0);
  }

  private String pragma(String key, String otherwise) {
    return items.stream()
        .filter(item -> item.is(Form.OPTION) && item.text().equals(key))
        .map(item -> item.child(0).text())
        .findFirst()
        .orElse(otherwise);
  }

  private List<Node> each(List<Node> nodes, Function<Node, List<Node>> pass) {
    List<Node> results = new ArrayList<>();
    for (Node node : nodes) {
      Checkpoint.reach();
      try {
        results.addAll(pass.apply(node));
      } catch (DatalogException e) {

        diagnostics.add(e, node.span());
      }
    }
    return results;
  }
}
