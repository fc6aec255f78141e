package org.hornbridge.dialect.souffle;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Diagnostics;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.dialect.souffle.AstNode.Kind;
import org.hornbridge.program.Declaration;
import org.hornbridge.program.ParseContext;
import org.hornbridge.program.Program;
import org.hornbridge.program.RelationName;

/** Runs the front end's passes in order. A clause that fails one is left out of the later ones. */
public final class SouffleFrontEnd {
  private final ParseContext parseContext;
  private final Diagnostics diagnostics;
  private final List<AstNode> items;
  private final Declarations declarations;
  private final ClauseNormaliser normaliser = new ClauseNormaliser();

  private SouffleFrontEnd(Span text, ParseContext parseContext, Diagnostics diagnostics) {
    this.parseContext = parseContext;
    this.diagnostics = diagnostics;
    this.items =
        ComponentInstantiator.expand(
            ItemReader.read(Preprocessor.run(text, parseContext, diagnostics), text), diagnostics);
    this.declarations = new Declarations(items, diagnostics);
  }

  public static List<Program> parse(Span text, ParseContext parseContext, Diagnostics diagnostics) {
    return List.of(new SouffleFrontEnd(text, parseContext, diagnostics).program(text));
  }

  private Program program(Span text) {
    diagnostics.throwIfErrors();
    ClauseChecks checks = new ClauseChecks(declarations, diagnostics);
    Lattices lattices = new Lattices(items, declarations, checks);
    diagnostics.throwIfErrors();
    List<AstNode> directives =
        items.stream().filter(item -> item.is(Kind.DIRECTIVE) && checks.isDeclared(item)).toList();
    List<AstNode> clauses =
        applyPass(
            items.stream()
                .filter(item -> item.is(Kind.CLAUSE) || item.is(Kind.SUBSUMPTION))
                .toList(),
            clause -> checks.check(clause) ? normaliser.normalise(clause) : List.of());
    Set<String> inline =
        AstNode.names(
            declarations.relations().stream()
                .filter(relation -> relation.hasWord("inline") && !relation.hasWord("no_inline"))
                .toList());
    inline.removeAll(List.of(pragma("inline-exclude", "").split(",", -1)));
    Inliner inliner = new Inliner(inline, normaliser);
    inliner.check(clauses, directives, declarations, checks);
    PrecedenceGraph precedence = new PrecedenceGraph(clauses, name -> true);
    checks.checkRecursion(clauses, precedence);
    ExecutionPlanChecker.check(clauses, directives, precedence, checks);
    clauses = applyPass(clauses, new LatticeAtoms(lattices, normaliser)::rewrite);
    MachineWords words =
        new MachineWords(
            pragma("word-size", String.valueOf(parseContext.wordSize())).equals("64")
                ? Long.SIZE
                : Integer.SIZE);
    clauses =
        applyPass(
            clauses,
            clause ->
                isGrounded(clause, inline)
                    ? List.of(ClauseTypeInference.infer(clause, declarations, words))
                    : List.of());
    diagnostics.throwIfErrors();
    return lower(
        inliner.apply(clauses, declarations),
        directives,
        new Functors(words, parseContext),
        lattices,
        text);
  }

  private boolean isGrounded(AstNode clause, Set<String> inline) {
    AstNode head = clause.child(0);
    List<AstNode> body = clause.child(1).children();
    boolean headGrounds = clause.is(Kind.SUBSUMPTION) || inline.contains(head.text());
    return GroundedVariables.check(
        head,
        headGrounds ? Stream.concat(Stream.of(head), body.stream()).toList() : body,
        Set.of(),
        diagnostics);
  }

  private Program lower(
      List<AstNode> clauses,
      List<AstNode> directiveNodes,
      Functors functors,
      Lattices lattices,
      Span text) {
    boolean usesOrd = clauses.stream().anyMatch(clause -> clause.calls("ord"));
    if (usesOrd) {
      clauses.forEach(
          clause -> clause.findAll(Kind.STRING).forEach(symbol -> functors.ordinal(symbol.text())));
    }
    ProgramLowering program =
        new ProgramLowering(
            declarations,
            clauses,
            functors,
            new UserFunctors(declarations, functors, parseContext.functions()),
            lattices,
            normaliser);
    applyPass(
        clauses,
        clause -> {
          if (clause.is(Kind.CLAUSE) && isGrounded(clause, Set.of())) {
            program.addClause(clause);
          }
          return List.of();
        });
    diagnostics.throwIfErrors();
    DirectiveLowering directives =
        new DirectiveLowering(declarations, functors, parseContext, program, usesOrd);
    applyPass(
        directiveNodes,
        directive -> {
          directives.add(directive);
          return List.of();
        });
    diagnostics.throwIfErrors();
    Map<Identifier, RelationName.Named> views = new LinkedHashMap<>();
    for (AstNode relation : declarations.relations()) {
      program.addRelation(
          relation, directives.inputFiles(relation.text()), directives.limit(relation.text()));
      if (!directives.isInput(relation.text()) && !relation.hasWord("inline")) {
        views.put(Identifier.of(relation.text()), ProgramLowering.visibleRelation(relation));
      }
    }
    if (declarations.relations().isEmpty()) {
      // Soufflé accepts an empty program. A placeholder declaration marks this one as valid.
      program.declarations().add(Declaration.placeholder(text));
    }
    return new Program(program.declarations(), program.rules(), directives.queries(), views, 0);
  }

  private String pragma(String key, String defaultValue) {
    String given = parseContext.flags().pragmas().get(key);
    if (given != null) {
      return given;
    }
    return items.stream()
        .filter(item -> item.is(Kind.OPTION) && item.text().equals(key))
        .map(item -> item.child(0).text())
        .findFirst()
        .orElse(defaultValue);
  }

  private List<AstNode> applyPass(List<AstNode> nodes, Function<AstNode, List<AstNode>> pass) {
    List<AstNode> results = new ArrayList<>();
    for (AstNode node : nodes) {
      CancellationCheck.poll();
      try {
        results.addAll(pass.apply(node));
      } catch (DatalogException e) {

        diagnostics.add(e, node.span());
      }
    }
    return results;
  }
}
