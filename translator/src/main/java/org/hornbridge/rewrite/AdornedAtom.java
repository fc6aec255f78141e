package org.hornbridge.rewrite;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.hornbridge.check.Predicate;
import org.hornbridge.check.TypedClause;
import org.hornbridge.check.TypedClause.Read;
import org.hornbridge.check.TypedClause.Step;
import org.hornbridge.check.TypedExpression;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.value.Type;

/**
 * A read in a body with its adornment: the columns that are bound before it is evaluated, and where
 * their values come from.
 *
 * @param types the types of the columns that it reads
 * @param variables the clause-wide variable number of each column that it reads
 * @param bindings the bound columns, by position among the columns that it reads
 * @param tests conditions of the body that are safe to evaluate anywhere, over those variable
 *     numbers
 */
record AdornedAtom(
    Read read,
    List<Type> types,
    List<Integer> variables,
    SortedMap<Integer, Binding> bindings,
    List<TypedExpression> tests) {
  /** Where the values for a column come from. */
  sealed interface Origin {
    Type type();
  }

  /** A constant, a parameter, or an expression over those that is safe to evaluate anywhere. */
  record FromConstant(TypedExpression value) implements Origin {
    @Override
    public Type type() {
      return value.type();
    }
  }

  /** The elements of a constant list. */
  record FromList(TypedExpression list) implements Origin {
    @Override
    public Type type() {
      return list.type().element();
    }
  }

  /** A column of an earlier read. */
  record FromRead(AdornedAtom from, int position) implements Origin {
    @Override
    public Type type() {
      return from.types.get(position);
    }
  }

  /**
   * The binding of one column. With {@code nullRejecting}, the column cannot be NULL in a match.
   */
  record Binding(Origin origin, boolean nullRejecting) {}

  /**
   * Builds the magic rule for this atom: a clause that derives at least every combination of values
   * that {@code columns} can be bound to. It repeats only the reads that those values pass through.
   */
  TypedClause magicRule(List<Integer> columns, Function<Read, Predicate> target) {
    MagicRuleBuilder prefix = new MagicRuleBuilder(target);
    List<TypedExpression> head = new ArrayList<>();
    for (int column : columns) {
      int position = read.columns().indexOf(column);
      Binding binding = requireNonNull(bindings.get(position));
      TypedExpression value = prefix.value(binding.origin);
      if (binding.nullRejecting && !(binding.origin instanceof FromConstant)) {
        prefix.steps.add(
            new TypedClause.Filter(
                new TypedExpression.Logical(ConditionOperator.IS_NOT_NULL, List.of(value))));
      }
      head.add(TypedExpressions.widen(value, TypedExpressions.widest(types.get(position))));
    }
    for (TypedExpression test : tests) {
      if (!prefix.slots.isEmpty()
          && TypedExpressions.slots(test).allMatch(prefix.slots::containsKey)) {
        prefix.steps.add(
            new TypedClause.Filter(
                TypedExpressions.substitute(
                    test, slot -> requireNonNull(prefix.slots.get(slot.index())))));
      }
    }
    return new TypedClause(prefix.steps, head);
  }

  /** Builds the body of a magic rule, from the steps that bind an atom's columns. */
  private static final class MagicRuleBuilder {
    private final Function<Read, Predicate> target;
    private final List<Step> steps = new ArrayList<>();
    private final Map<Integer, TypedExpression> slots = new HashMap<>();
    private final IdentityHashMap<Origin, TypedExpression> elements = new IdentityHashMap<>();

    MagicRuleBuilder(Function<Read, Predicate> target) {
      this.target = target;
    }

    TypedExpression value(Origin origin) {
      if (origin instanceof FromConstant fixed) {
        return fixed.value;
      }
      if (origin instanceof FromList listed) {
        return elements.computeIfAbsent(
            listed,
            each -> {
              steps.add(new TypedClause.Unnest(listed.list, false));
              return new TypedExpression.Slot(
                  TypedClauses.slotAt(steps, steps.size() - 1), listed.type());
            });
      }
      FromRead passed = (FromRead) origin;
      int variable = passed.from.variables.get(passed.position);
      if (!slots.containsKey(variable)) {
        add(passed.from);
      }
      return requireNonNull(slots.get(variable));
    }

    private void add(AdornedAtom atom) {
      Map<Integer, TypedExpression> values = new LinkedHashMap<>();
      atom.bindings.forEach((position, binding) -> values.put(position, value(binding.origin)));
      List<TypedExpression> own = TypedClauses.nextSlots(steps, atom.types);
      List<TypedExpression> conditions = new ArrayList<>();
      values.forEach(
          (position, value) ->
              conditions.add(
                  TypedExpressions.compare(
                      requireNonNull(atom.bindings.get(position)).nullRejecting
                          ? ConditionOperator.EQUAL
                          : ConditionOperator.SAME,
                      own.get(position),
                      value)));
      steps.add(new Read(target.apply(atom.read), atom.read.columns(), conditions));
      IntStream.range(0, own.size()).forEach(i -> slots.put(atom.variables.get(i), own.get(i)));
    }
  }
}
