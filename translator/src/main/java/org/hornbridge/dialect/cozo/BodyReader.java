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
import org.hornbridge.function.ConditionOperator;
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
  private final DisjunctiveNormalForm dnf = new DisjunctiveNormalForm();

  private final ParserSupport syntax;
  private final TermReader terms;
  private final AtomReader atomReader;

  /** A leaf of the body's formula, and whether it is negated. */
  private record SignedAtom(CozoParser.AtomContext atom, boolean negated) {}

  /** {@code target = value}, or {@code target in value}. */
  private record Unification(
      Term.Variable target, Term value, boolean isMembership, boolean negated, Span span) {}

  BodyReader(ParserSupport syntax, TermReader terms, AtomReader atomReader) {
    this.syntax = syntax;
    this.terms = terms;
    this.atomReader = atomReader;
  }

  List<List<Literal>> branches(CozoParser.@Nullable BodyContext body) {
    return body == null
        ? List.of(List.of())
        : dnf.charge(expand(body, false), syntax.span(body)).stream()
            .map(this::conjunction)
            .toList();
  }

  private List<List<SignedAtom>> expand(ParserRuleContext context, boolean negated) {
    if (context instanceof CozoParser.NegationContext negation) {
      return expand(negation.atom(), !negated);
    }
    if (context instanceof CozoParser.AtomContext atom
        && !(atom instanceof CozoParser.GroupContext)) {
      return List.of(List.of(new SignedAtom(atom, negated)));
    }
    List<List<List<SignedAtom>>> parts =
        context.getRuleContexts(ParserRuleContext.class).stream()
            .map(part -> expand(part, negated))
            .toList();
    boolean isDisjunction = context instanceof CozoParser.DisjunctionContext != negated;
    return isDisjunction
        ? DisjunctiveNormalForm.or(parts, syntax.span(context))
        : DisjunctiveNormalForm.and(parts, syntax.span(context));
  }

  private List<Literal> conjunction(List<SignedAtom> atoms) {
    CancellationCheck.poll();
    List<Literal> literals = new ArrayList<>();
    Set<String> bound = new HashSet<>();
    List<Unification> pending = new ArrayList<>();
    List<CozoParser.ApplicationContext> negations = new ArrayList<>();
    for (SignedAtom signed : atoms) {
      if (signed.atom instanceof CozoParser.AppliedContext applied && signed.negated) {
        negations.add(applied.application());
      } else if (signed.atom instanceof CozoParser.AppliedContext applied) {
        Set<String> seen = new HashSet<>();
        AtomReader.TranslatedAtom read =
            atomReader.read(
                applied.application(),
                term ->
                    term instanceof Term.Variable variable
                            && !bound.contains(variable.name())
                            && !seen.add(variable.name())
                        ? renameRepeated(variable, literals)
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
                ? atomReader.freshVariable(span)
                : new Term.Variable(span.text(), span);
        pending.add(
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
      for (int i = 0; i < pending.size(); i++) {
        if (!pending.get(i).negated
            && pending
                .get(i)
                .value
                .variables()
                .allMatch(variable -> bound.contains(variable.name()))) {
          unify(pending.remove(i), bound, literals);
          i = -1;
        }
      }
    }
    // The remaining unifications become comparisons. The checker reports any unbound variables.
    pending.forEach(rest -> literals.add(asComparison(rest)));
    negations.forEach(application -> literals.add(negatedAtom(application, bound)));
    return literals;
  }

  /** Renames a variable that occurs twice in one atom, and compares the two with {@code ==}. */
  private Term renameRepeated(Term.Variable variable, List<Literal> literals) {
    Term.Variable second = atomReader.freshVariable(variable.span());
    literals.add(asComparison(new Unification(second, variable, false, false, variable.span())));
    return second;
  }

  private void unify(Unification unification, Set<String> bound, List<Literal> literals) {
    Span span = unification.span;
    if (!bound.add(unification.target.name())) {
      literals.add(asComparison(unification));
      return;
    }
    // A fresh variable ensures that the value is computed here, even if a later atom also binds the
    // target.
    Term.Variable value = atomReader.freshVariable(span);
    if (unification.isMembership) {
      Term list =
          unification.value instanceof Term.Constant constant && constant.value() instanceof List<?>
              ? constant
              : new Term.Call(
                  BuiltinFunctions.ELEMENTS, List.of(unification.value), unification.value.span());
      literals.add(new Literal.Member(value, list, BuiltinFunctions.get("is_in"), false, span));
    } else {
      literals.add(
          new Literal.Equation(value, unification.value, ConditionOperator.IDENTICAL, span));
    }
    literals.add(
        new Literal.Equation(unification.target, value, ConditionOperator.IDENTICAL, span));
  }

  private static Literal asComparison(Unification unification) {
    return filter(
        new Term.Call(
            BuiltinFunctions.get(unification.isMembership ? "is_in" : "eq"),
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

  private Literal negatedAtom(CozoParser.ApplicationContext application, Set<String> bound) {
    Span span = syntax.span(application);
    AtomReader.TranslatedAtom read =
        atomReader.read(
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
