package org.hornbridge.dialect.cozo;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.antlr.v4.runtime.ParserRuleContext;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.dialect.syntax.ParserSupport;
import org.hornbridge.function.LogicalOperator;
import org.hornbridge.grammar.CozoParser;
import org.hornbridge.program.DisjunctiveNormalForm;
import org.hornbridge.program.Literal;
import org.hornbridge.program.Term;
import org.jspecify.annotations.Nullable;

/**
 * Translates the body of an inline rule into conjunctions. Order matters in one way: {@code x = e}
 * binds x if it is still unbound, and otherwise compares as {@code ==} does.
 */
final class BodyReader {
  private final DisjunctiveNormalForm alternatives = new DisjunctiveNormalForm();

  private final ParserSupport syntax;
  private final TermReader terms;
  private final AtomReader applications;

  /** A leaf of the body's formula, and whether it is negated. */
  private record Signed(CozoParser.AtomContext atom, boolean negated) {}

  /** {@code target = value}, or {@code target in value}. */
  private record Unification(
      Term.Variable target, Term value, boolean each, boolean negated, Span span) {}

  BodyReader(ParserSupport syntax, TermReader terms, AtomReader atomReader) {
    this.syntax = syntax;
    this.terms = terms;
    this.applications = atomReader;
  }

  List<List<Literal>> branches(CozoParser.@Nullable BodyContext body) {
    return body == null
        ? List.of(List.of())
        : alternatives.counted(expand(body, false), syntax.span(body)).stream()
            .map(this::conjunction)
            .toList();
  }

  private List<List<Signed>> expand(ParserRuleContext context, boolean negated) {
    if (context instanceof CozoParser.NegationContext negation) {
      return expand(negation.atom(), !negated);
    }
    if (context instanceof CozoParser.AtomContext atom
        && !(atom instanceof CozoParser.GroupContext)) {
      return List.of(List.of(new Signed(atom, negated)));
    }
    List<List<List<Signed>>> parts =
        context.getRuleContexts(ParserRuleContext.class).stream()
            .map(part -> expand(part, negated))
            .toList();
    boolean either = context instanceof CozoParser.DisjunctionContext != negated;
    return either
        ? DisjunctiveNormalForm.sum(parts, syntax.span(context))
        : DisjunctiveNormalForm.product(parts, syntax.span(context));
  }

  private List<Literal> conjunction(List<Signed> atoms) {
    CancellationCheck.reach();
    List<Literal> literals = new ArrayList<>();
    Set<String> bound = new HashSet<>();
    List<Unification> waiting = new ArrayList<>();
    List<CozoParser.ApplicationContext> negations = new ArrayList<>();
    for (Signed signed : atoms) {
      if (signed.atom instanceof CozoParser.AppliedContext applied && signed.negated) {
        negations.add(applied.application());
      } else if (signed.atom instanceof CozoParser.AppliedContext applied) {
        Set<String> seen = new HashSet<>();
        AtomReader.Applied read =
            applications.read(
                applied.application(),
                term ->
                    term instanceof Term.Variable variable
                            && !bound.contains(variable.name())
                            && !seen.add(variable.name())
                        ? repeat(variable, literals)
                        : term);
        literals.addAll(read.literals());
        read.arguments().stream()
            .filter(Term.Variable.class::isInstance)
            .flatMap(Term::variables)
            .forEach(variable -> bound.add(variable.name()));
      } else if (signed.atom instanceof CozoParser.UnificationContext unify) {
        Span span = syntax.span(unify.name());
        Term.Variable target =
            span.text().equals("_")
                ? applications.fresh(span)
                : new Term.Variable(span.text(), span);
        waiting.add(
            new Unification(
                target,
                terms.term(unify.expression()),
                unify.IN() != null,
                signed.negated,
                syntax.span(unify)));
      } else {
        literals.add(
            filter(
                terms.term(((CozoParser.FilterContext) signed.atom).expression()), signed.negated));
      }
      for (int i = 0; i < waiting.size(); i++) {
        if (!waiting.get(i).negated
            && waiting
                .get(i)
                .value
                .variables()
                .allMatch(variable -> bound.contains(variable.name()))) {
          unify(waiting.remove(i), bound, literals);
          i = -1;
        }
      }
    }
    // The remaining unifications become comparisons. The checker reports any unbound variables.
    waiting.forEach(rest -> literals.add(test(rest)));
    negations.forEach(application -> literals.add(absence(application, bound)));
    return literals;
  }

  /** Renames a variable that occurs twice in one atom, and compares the two with {@code ==}. */
  private Term repeat(Term.Variable variable, List<Literal> literals) {
    Term.Variable second = applications.fresh(variable.span());
    literals.add(test(new Unification(second, variable, false, false, variable.span())));
    return second;
  }

  private void unify(Unification unification, Set<String> bound, List<Literal> literals) {
    Span span = unification.span;
    if (!bound.add(unification.target.name())) {
      literals.add(test(unification));
      return;
    }
    // A fresh variable ensures that the value is computed here, even if a later atom also binds the
    // target.
    Term.Variable value = applications.fresh(span);
    if (unification.each) {
      Term list =
          unification.value instanceof Term.Constant constant && constant.value() instanceof List<?>
              ? constant
              : new Term.Call(
                  BuiltinFunctions.ELEMENTS, List.of(unification.value), unification.value.span());
      literals.add(new Literal.Member(value, list, BuiltinFunctions.get("is_in"), false, span));
    } else {
      literals.add(new Literal.Equation(value, unification.value, LogicalOperator.IDENTICAL, span));
    }
    literals.add(new Literal.Equation(unification.target, value, LogicalOperator.IDENTICAL, span));
  }

  private static Literal test(Unification unification) {
    return filter(
        new Term.Call(
            BuiltinFunctions.get(unification.each ? "is_in" : "eq"),
            List.of(unification.target, unification.value),
            unification.span),
        unification.negated);
  }

  private static Literal filter(Term term, boolean negated) {
    return new Literal.Condition(
        negated
            ? new Term.Call(BuiltinFunctions.get("negate"), List.of(term), term.span())
            : TermReader.condition(term));
  }

  private Literal absence(CozoParser.ApplicationContext application, Set<String> bound) {
    Span span = syntax.span(application);
    AtomReader.Applied read =
        applications.read(
            application,
            term ->
                term instanceof Term.Variable variable && !bound.contains(variable.name())
                    ? new Term.Wildcard(term.span())
                    : term);
    if (read.arguments().stream().allMatch(Term.Wildcard.class::isInstance)) {
      throw new DatalogException(
          ErrorKind.UNBOUND_VARIABLE,
          span,
          "a negated atom needs an argument that is bound elsewhere, but this has none",
          "Negation gives no variable a value.");
    }
    if (read.literals().size() == 1) {
      return new Literal.Negation((Literal.Atom) read.literals().get(0), span);
    }
    Set<String> seen = new HashSet<>();
    return new Literal.NotExists(
        read.literals(),
        read.arguments().stream()
            .flatMap(Term::variables)
            .filter(variable -> seen.add(variable.name()))
            .toList(),
        false,
        span);
  }
}
