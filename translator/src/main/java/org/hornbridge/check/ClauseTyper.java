package org.hornbridge.check;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.hornbridge.function.AggregateFunction;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.program.Literal;
import org.hornbridge.program.Term;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;
import org.hornbridge.value.Types;

/** Types one safe clause, given the column types known so far. */
final class ClauseTyper {
  /** Looks up the type of a column and its origin, as a term that refers to {@code slot}. */
  interface ColumnTypes {
    TypedTerm at(Predicate predicate, int column, int slot);
  }

  private final ColumnTypes columns;
  private final Map<String, TypedTerm> variables = new HashMap<>();
  private final TermTyper terms;
  private final List<TypedClause.Step> steps = new ArrayList<>();
  private int slotCount;
  private final ParameterTypes parameters;

  ClauseTyper(ColumnTypes columns, ParameterTypes parameters) {
    this.columns = columns;
    this.parameters = parameters;
    this.terms = new TermTyper(variables, parameters);
  }

  /** The steps of the body, once {@link #type} has run. */
  List<TypedClause.Step> steps() {
    return List.copyOf(steps);
  }

  /** Types the body and gives the head. Throws {@code DatalogException} if types clash. */
  List<TypedTerm> type(ResolvedClause clause) {
    VariableBindings bindings = VariableBindings.of(clause);
    // Atoms with null-safe equality come last, so that the others are compared with each other.
    List<ResolvedClause.ResolvedAtom> atoms =
        clause.atoms().stream()
            .sorted(Comparator.comparing(ResolvedClause.ResolvedAtom::equality))
            .toList();
    List<Supplier<TypedExpression>> computed = new ArrayList<>();
    for (ResolvedClause.ResolvedAtom atom : atoms) {
      TypedClause.Read read = read(atom, variables, computed);
      steps.add(read);
    }
    slotCount = Math.max(slotCount, 1);
    bindings.levels().forEach(level -> addDefinitions(level, clause));
    computed.forEach(condition -> steps.add(new TypedClause.Filter(condition.get())));
    bindings.tests().forEach(test -> steps.add(new TypedClause.Filter(terms.condition(test))));
    clause.negations().forEach(this::addAntiJoin);
    clause.constraints().stream()
        .filter(Literal.NotExists.class::isInstance)
        .forEach(literal -> addLateral((Literal.Nested) literal, clause));
    return clause.head().stream().map(terms::type).toList();
  }

  /**
   * Reads an atom. A variable's first column binds it in {@code scope}, and later ones must match.
   * Arguments that are expressions go to {@code computed}, to be typed once their variables are.
   */
  private TypedClause.Read read(
      ResolvedClause.ResolvedAtom atom,
      Map<String, TypedTerm> scope,
      List<Supplier<TypedExpression>> computed) {
    List<TypedExpression> conditions = new ArrayList<>();
    for (Map.Entry<Integer, Term> argument : atom.terms().entrySet()) {
      TypedTerm column = columns.at(atom.predicate(), argument.getKey(), slotCount++);
      Term term = argument.getValue();
      if (term instanceof Term.Variable variable) {
        TypedTerm earlier = scope.get(variable.name());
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
    slotCount += atom.terms().isEmpty() ? 1 : 0;
    return new TypedClause.Read(atom.predicate(), List.copyOf(atom.terms().keySet()), conditions);
  }

  private void addAntiJoin(ResolvedClause.ResolvedAtom atom) {
    int before = slotCount;
    List<Supplier<TypedExpression>> computed = new ArrayList<>();
    TypedClause.Read read = read(atom, new HashMap<>(variables), computed);
    List<TypedExpression> conditions = new ArrayList<>(read.conditions());
    computed.forEach(condition -> conditions.add(condition.get()));
    steps.add(
        new TypedClause.AntiJoin(
            new TypedClause.Read(read.predicate(), read.columns(), conditions)));
    slotCount = before;
  }

  /** Adds the step for a nested literal, and gives its aggregate if it has one. */
  private TypedTerm addLateral(Literal.Nested literal, ResolvedClause clause) {
    ClauseTyper inner = new ClauseTyper(columns, parameters);
    List<TypedExpression> shared = new ArrayList<>();
    for (Term.Variable variable : literal.shared()) {
      TypedTerm outer = terms.type(variable);
      inner.variables.put(
          variable.name(),
          new TypedTerm(new TypedExpression.Slot(shared.size(), outer.type()), outer.origin()));
      shared.add(outer.expression());
    }
    if (shared.isEmpty()) {
      shared.add(new TypedExpression.Constant(true, Type.BOOLEAN));
    }
    inner.slotCount = shared.size();
    List<TypedTerm> head = inner.type(clause.nestedClause(literal));
    AggregateFunction function =
        literal instanceof Literal.Aggregation aggregation ? aggregation.function() : null;
    Type result = function == null ? Type.NULL : function.resultType(head.get(0).type());
    if (result == null) {
      throw TermTyper.clash(
          requireNonNull(function).label() + " cannot take " + head.get(0).describe(),
          literal.span());
    }
    steps.add(
        new TypedClause.Lateral(
            shared,
            new TypedClause(inner.steps(), head.stream().map(TypedTerm::expression).toList()),
            function,
            literal instanceof Literal.NotExists not && not.provisional(),
            literal.span()));
    return new TypedTerm(
        new TypedExpression.Slot(slotCount, result),
        () -> "the aggregate at " + literal.span().position());
  }

  private void addDefinitions(List<VariableBindings.Definition> level, ResolvedClause clause) {
    // Values are typed first: no definition may see a variable that its own level binds.
    List<TypedTerm> values =
        level.stream().map(definition -> terms.type(definition.value())).toList();
    for (int i = 0; i < level.size(); i++) {
      VariableBindings.Definition definition = level.get(i);
      TypedTerm value = values.get(i);
      ConditionOperator equality = ConditionOperator.EQUAL;
      Type type = value.type();
      if (definition.origin() instanceof Literal.Aggregation aggregation) {
        value = addLateral(aggregation, clause);
        type = value.type();
      } else if (definition.origin() instanceof Literal.Member member) {
        if (type.kind() != TypeKind.LIST && type.kind() != TypeKind.ANY && !type.isNull()) {
          throw TermTyper.clash("in needs a list, not " + value.describe(), member.list().span());
        }
        steps.add(new TypedClause.Unnest(value.expression(), member.distinct()));
        type = type.element();
      } else {
        equality = ((Literal.Equation) definition.origin()).equality();
        steps.add(new TypedClause.Assign(value.expression()));
      }
      TypedTerm slot = new TypedTerm(new TypedExpression.Slot(slotCount++, type), value.origin());
      TypedTerm earlier = variables.get(definition.variable().name());
      if (earlier != null) {
        steps.add(new TypedClause.Filter(match(equality, definition.variable(), earlier, slot)));
      }
      variables.put(
          definition.variable().name(), earlier == null ? slot : widen(equality, earlier, slot));
    }
  }

  private TypedExpression match(
      ConditionOperator equality, Term.Variable variable, TypedTerm earlier, TypedTerm here) {
    if (equality != ConditionOperator.IDENTICAL
        && Types.common(earlier.type(), here.type()) == null) {
      throw TermTyper.clash(
          "%s is %s, but here it is %s"
              .formatted(variable.name(), earlier.describe(), here.describe()),
          variable.span());
    }
    return terms.apply(equality, List.of(earlier, here), variable.span());
  }

  /** A variable has the type that holds all its columns, so the body's order cannot matter. */
  private static TypedTerm widen(ConditionOperator equality, TypedTerm earlier, TypedTerm here) {
    if (equality == ConditionOperator.IDENTICAL) {
      // The two values are identical, so the more specific type describes both.
      return earlier.type().kind() == TypeKind.ANY ? here : earlier;
    }
    Type common = requireNonNull(Types.common(earlier.type(), here.type()));
    TypedTerm source =
        earlier.type().isNull() || (here.type().equals(common) && !earlier.type().equals(common))
            ? here
            : earlier;
    return new TypedTerm(TermTyper.convert(source.expression(), common), source.origin());
  }
}
