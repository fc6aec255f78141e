package org.hornbridge.check;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.hornbridge.function.AggregateFunction;
import org.hornbridge.function.Logic;
import org.hornbridge.program.Literal;
import org.hornbridge.program.Term;
import org.hornbridge.value.Kind;
import org.hornbridge.value.Type;
import org.hornbridge.value.Types;

/** Types one safe clause, given the column types known so far. */
final class ClauseTyper {
  /** The type of a column, and where it came from. */
  interface Columns {
    Typed at(Predicate predicate, int column, int slot);
  }

  private final Columns columns;
  private final Map<String, Typed> variables = new HashMap<>();
  private final TermTyper terms;
  private final List<TypedClause.Step> steps = new ArrayList<>();
  private int slots;
  private final ParameterTypes parameters;

  ClauseTyper(Columns columns, ParameterTypes parameters) {
    this.columns = columns;
    this.parameters = parameters;
    this.terms = new TermTyper(variables, parameters);
  }

  /** The steps of the body, once {@link #type} has run. */
  List<TypedClause.Step> steps() {
    return List.copyOf(steps);
  }

  /** Types the body and gives the head. Throws {@code DatalogException} if types clash. */
  List<Typed> type(Clause clause) {
    Bindings bindings = Bindings.of(clause);
    // Atoms that match NULL come last, so that the others are compared with each other.
    List<Clause.Use> atoms =
        clause.atoms().stream().sorted(Comparator.comparing(Clause.Use::equality)).toList();
    List<Supplier<Expression>> computed = new ArrayList<>();
    for (Clause.Use atom : atoms) {
      TypedClause.Read read = read(atom, variables, computed);
      steps.add(read);
    }
    slots = Math.max(slots, 1);
    bindings.waves().forEach(wave -> define(wave, clause));
    computed.forEach(condition -> steps.add(new TypedClause.Require(condition.get())));
    bindings.tests().forEach(test -> steps.add(new TypedClause.Require(terms.condition(test))));
    clause.negations().forEach(this::exclude);
    clause.constraints().stream()
        .filter(Literal.NotExists.class::isInstance)
        .forEach(literal -> nest((Literal.Nested) literal, clause));
    return clause.head().stream().map(terms::type).toList();
  }

  /**
   * Reads an atom. A variable's first column binds it in {@code scope}, and later ones must match.
   * Arguments that are expressions go to {@code computed}, to be typed once their variables are.
   */
  private TypedClause.Read read(
      Clause.Use atom, Map<String, Typed> scope, List<Supplier<Expression>> computed) {
    List<Expression> conditions = new ArrayList<>();
    for (Map.Entry<Integer, Term> argument : atom.terms().entrySet()) {
      Typed column = columns.at(atom.predicate(), argument.getKey(), slots++);
      Term term = argument.getValue();
      if (term instanceof Term.Variable variable) {
        Typed earlier = scope.get(variable.name());
        if (earlier != null) {
          conditions.add(match(atom.equality(), variable, earlier, column));
        }
        scope.put(
            variable.name(), earlier == null ? column : widen(atom.equality(), earlier, column));
      } else if (term instanceof Term.Constant || term instanceof Term.Parameter) {
        conditions.add(
            terms.apply(atom.equality(), List.of(column, terms.type(term)), term.span()));
      } else {
        computed.add(
            () -> terms.apply(atom.equality(), List.of(column, terms.type(term)), term.span()));
      }
    }
    // A row type needs a column, so an atom that uses none reads a constant.
    slots += atom.terms().isEmpty() ? 1 : 0;
    return new TypedClause.Read(atom.predicate(), List.copyOf(atom.terms().keySet()), conditions);
  }

  private void exclude(Clause.Use atom) {
    int before = slots;
    List<Supplier<Expression>> computed = new ArrayList<>();
    TypedClause.Read read = read(atom, new HashMap<>(variables), computed);
    List<Expression> conditions = new ArrayList<>(read.conditions());
    computed.forEach(condition -> conditions.add(condition.get()));
    steps.add(
        new TypedClause.Exclude(
            new TypedClause.Read(read.predicate(), read.columns(), conditions)));
    slots = before;
  }

  /** Adds the step for a nested literal, and gives its aggregate if it has one. */
  private Typed nest(Literal.Nested literal, Clause clause) {
    ClauseTyper inner = new ClauseTyper(columns, parameters);
    List<Expression> shared = new ArrayList<>();
    for (Term.Variable variable : literal.shared()) {
      Typed outer = terms.type(variable);
      inner.variables.put(
          variable.name(),
          new Typed(new Expression.Slot(shared.size(), outer.type()), outer.origin()));
      shared.add(outer.expression());
    }
    if (shared.isEmpty()) {
      shared.add(new Expression.Constant(true, Type.BOOLEAN));
    }
    inner.slots = shared.size();
    List<Typed> head = inner.type(clause.inner(literal));
    AggregateFunction function =
        literal instanceof Literal.Aggregation fold ? fold.function() : null;
    Type result = function == null ? Type.NULL : function.resultType(head.get(0).type());
    if (result == null) {
      throw TermTyper.clash(
          requireNonNull(function).label() + " cannot take " + head.get(0).describe(),
          literal.span());
    }
    steps.add(
        new TypedClause.Lateral(
            shared,
            new TypedClause(inner.steps(), head.stream().map(Typed::expression).toList()),
            function,
            literal instanceof Literal.NotExists not && not.provisional(),
            literal.span()));
    return new Typed(
        new Expression.Slot(slots, result), () -> "the aggregate at " + literal.span().position());
  }

  private void define(List<Bindings.Definition> wave, Clause clause) {
    // Values are typed first: no definition may see a variable that its own wave binds.
    List<Typed> values = wave.stream().map(definition -> terms.type(definition.value())).toList();
    for (int i = 0; i < wave.size(); i++) {
      Bindings.Definition definition = wave.get(i);
      Typed value = values.get(i);
      Logic equality = Logic.EQUAL;
      Type type = value.type();
      if (definition.origin() instanceof Literal.Aggregation fold) {
        value = nest(fold, clause);
        type = value.type();
      } else if (definition.origin() instanceof Literal.Member member) {
        if (type.kind() != Kind.LIST && type.kind() != Kind.ANY && !type.isNull()) {
          throw TermTyper.clash("in needs a list, not " + value.describe(), member.list().span());
        }
        steps.add(new TypedClause.Each(value.expression(), member.distinct()));
        type = type.element();
      } else {
        equality = ((Literal.Equation) definition.origin()).equality();
        steps.add(new TypedClause.Define(value.expression()));
      }
      Typed slot = new Typed(new Expression.Slot(slots++, type), value.origin());
      Typed earlier = variables.get(definition.variable().name());
      if (earlier != null) {
        steps.add(new TypedClause.Require(match(equality, definition.variable(), earlier, slot)));
      }
      variables.put(
          definition.variable().name(), earlier == null ? slot : widen(equality, earlier, slot));
    }
  }

  private Expression match(Logic equality, Term.Variable variable, Typed earlier, Typed here) {
    if (equality != Logic.IDENTICAL && Types.common(earlier.type(), here.type()) == null) {
      throw TermTyper.clash(
          "%s is %s, but here it is %s"
              .formatted(variable.name(), earlier.describe(), here.describe()),
          variable.span());
    }
    return terms.apply(equality, List.of(earlier, here), variable.span());
  }

  /** A variable has the type that holds all its columns, so the body's order cannot matter. */
  private static Typed widen(Logic equality, Typed earlier, Typed here) {
    if (equality == Logic.IDENTICAL) {
      // The two are the very same value, so the type that says more is true of both.
      return earlier.type().kind() == Kind.ANY ? here : earlier;
    }
    Type common = requireNonNull(Types.common(earlier.type(), here.type()));
    Typed source =
        earlier.type().isNull() || (here.type().equals(common) && !earlier.type().equals(common))
            ? here
            : earlier;
    return new Typed(TermTyper.convert(source.expression(), common), source.origin());
  }
}
