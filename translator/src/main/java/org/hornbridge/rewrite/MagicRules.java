package org.hornbridge.rewrite;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.hornbridge.check.CheckedProgram.Definition;
import org.hornbridge.check.Predicate;
import org.hornbridge.check.TypedClause;
import org.hornbridge.check.TypedClause.Read;
import org.hornbridge.check.TypedClause.Step;
import org.hornbridge.check.TypedExpression;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.rewrite.AdornedAtom.Binding;
import org.hornbridge.value.TypeKind;
import org.hornbridge.value.Types;
import org.jspecify.annotations.Nullable;

/**
 * Builds the magic rules for the atoms of one clause. A magic rule derives at least every key that
 * its atom is asked for. It repeats the reads that the keys pass through, with the conditions and
 * atoms that only filter those.
 *
 * <p>Under a small demand each rule is a semi-join: it takes its keys from one read, and a longer
 * chain of reads passes through a supplementary relation at each link. So no rule enumerates a join
 * that the clause itself might have avoided.
 */
final class MagicRules {
  private final Function<Read, Predicate> target;
  private final BindingPolicy policy;
  private final Map<AdornedAtom, Definition> supplementary = new LinkedHashMap<>();
  private final Span span;
  private boolean filteredByDerived;

  /** {@code target} gives the relation that a read of the clause refers to after the rewrite. */
  MagicRules(Function<Read, Predicate> target, BindingPolicy policy, Span span) {
    this.span = span;
    this.target = target;
    this.policy = policy;
  }

  /** The supplementary relations that the rules so far read. */
  Collection<Definition> supplementary() {
    return supplementary.values();
  }

  /** Whether some rule so far has a derived relation as a filter. */
  boolean filteredByDerived() {
    return filteredByDerived;
  }

  /**
   * The rule for the bound columns of an atom. Only the derived relations that {@code mayFilter}
   * accepts are used as filters.
   */
  TypedClause rule(AdornedAtom atom, java.util.function.Predicate<Predicate> mayFilter) {
    return new Builder(atom, mayFilter).build();
  }

  /** Builds one rule. */
  private final class Builder {
    private final AdornedAtom demanded;
    private final java.util.function.Predicate<Predicate> mayFilter;
    private final List<Step> steps = new ArrayList<>();
    private final Set<AdornedAtom> joined = new HashSet<>();
    private final Map<AdornedAtom.FromList, TypedExpression> elements = new HashMap<>();

    /** The value of each variable that the steps bind, and of each class of equal variables. */
    private final Map<Integer, TypedExpression> variables = new HashMap<>();

    private final Map<Integer, TypedExpression> classes = new HashMap<>();

    Builder(AdornedAtom demanded, java.util.function.Predicate<Predicate> mayFilter) {
      this.demanded = demanded;
      this.mayFilter = mayFilter;
    }

    TypedClause build() {
      List<TypedExpression> head = new ArrayList<>();
      List<TypedExpression> conditions = new ArrayList<>();
      demanded
          .bindings()
          .forEach(
              (position, binding) -> {
                TypedExpression value = value(binding.origin());
                if (binding.nullRejecting()
                    && !(binding.origin() instanceof AdornedAtom.FromConstant)) {
                  conditions.add(
                      new TypedExpression.Logical(ConditionOperator.IS_NOT_NULL, List.of(value)));
                }
                head.add(
                    TypedExpressions.widen(
                        value, TypedExpressions.widest(demanded.types().get(position))));
              });
      if (!steps.isEmpty()) {
        demanded.scope().atoms().stream().filter(this::isAvailable).forEach(this::addIfFilter);
        for (TypedExpression test : demanded.scope().tests()) {
          if (TypedExpressions.subexpressions(test)
              .allMatch(
                  part -> !(part instanceof TypedExpression.Slot slot) || valueOf(slot) != null)) {
            conditions.add(
                TypedExpressions.substitute(test, slot -> requireNonNull(valueOf(slot))));
          }
        }
      }
      conditions.forEach(condition -> steps.add(new TypedClause.Filter(condition)));
      return new TypedClause(steps, head);
    }

    private TypedExpression value(AdornedAtom.Origin origin) {
      if (origin instanceof AdornedAtom.FromConstant fixed) {
        return fixed.value();
      }
      if (origin instanceof AdornedAtom.FromList listed) {
        if (!elements.containsKey(listed)) {
          steps.add(new TypedClause.Unnest(listed.list(), false));
          TypedExpression element =
              new TypedExpression.Slot(TypedClauses.slotAt(steps, steps.size() - 1), listed.type());
          elements.put(listed, element);
          classes.putIfAbsent(classOf(listed.variable()), element);
        }
        return requireNonNull(elements.get(listed));
      }
      AdornedAtom.FromRead passed = (AdornedAtom.FromRead) origin;
      if (!joined.contains(passed.from())) {
        addSource(passed.from());
      }
      return requireNonNull(variables.get(passed.from().variables().get(passed.position())));
    }

    private void addSource(AdornedAtom atom) {
      Map<Integer, TypedExpression> values = new LinkedHashMap<>();
      AdornedAtom keyed = policy.bindsAll() ? atom : atom.narrow(atom.keyColumns(), policy);
      if (policy.bindsAll() || keyed.sources().findAny().isEmpty()) {
        keyed
            .bindings()
            .forEach((position, binding) -> values.put(position, value(binding.origin())));
      } else {
        Definition keys = supplementaryFor(atom, keyed);
        Iterator<TypedExpression> slots = TypedClauses.nextSlots(steps, keys.types()).iterator();
        keyed.bindings().keySet().forEach(position -> values.put(position, slots.next()));
        steps.add(
            new Read(
                keys.predicate(), IntStream.range(0, values.size()).boxed().toList(), List.of()));
      }
      atom.bindings()
          .forEach(
              (position, binding) -> {
                if (binding.origin() instanceof AdornedAtom.FromConstant fixed) {
                  values.put(position, fixed.value());
                }
              });
      addRead(atom, values);
    }

    private Definition supplementaryFor(AdornedAtom atom, AdornedAtom keyed) {
      Definition keys = supplementary.get(atom);
      if (keys == null) {
        Predicate relation = atom.read().predicate();
        TypedClause rule = rule(keyed, mayFilter);
        Predicate.Derived name =
            Predicate.Derived.helper(
                "keys for " + relation.name(),
                keyed.boundColumns().stream().map(relation.columns()::get).toList(),
                span);
        keys =
            Definition.of(
                name, rule.head().stream().map(TypedExpression::type).toList(), List.of(rule));
        supplementary.put(atom, keys);
      }
      return keys;
    }

    /** A later derived atom is not available, since its own demand may depend on this one. */
    private boolean isAvailable(AdornedAtom atom) {
      Predicate relation = atom.read().predicate();
      return atom.order() != demanded.order()
          && !joined.contains(atom)
          && (relation instanceof Predicate.Stored
              || (atom.order() < demanded.order() && mayFilter.test(relation)));
    }

    /** Joins an atom if all its columns have values already, so that it can only drop keys. */
    private void addIfFilter(AdornedAtom atom) {
      Map<Integer, TypedExpression> values = new LinkedHashMap<>();
      boolean sharesVariable = false;
      for (int position = 0; position < atom.types().size(); position++) {
        Binding binding = atom.bindings().get(position);
        TypedExpression value = classes.get(classOf(atom.variables().get(position)));
        if (binding != null && binding.origin() instanceof AdornedAtom.FromConstant fixed) {
          values.put(position, fixed.value());
        } else if (binding != null
            && value != null
            && Types.haveCommonSupertype(value.type(), atom.types().get(position))) {
          values.put(position, value);
          sharesVariable = true;
        } else {
          return;
        }
      }
      if (sharesVariable) {
        filteredByDerived |= atom.read().predicate() instanceof Predicate.Derived;
        addRead(atom, values);
      }
    }

    private void addRead(AdornedAtom atom, Map<Integer, TypedExpression> values) {
      List<TypedExpression> own = TypedClauses.nextSlots(steps, atom.types());
      List<TypedExpression> conditions = new ArrayList<>();
      values.forEach(
          (position, value) ->
              conditions.add(
                  TypedExpressions.compare(
                      requireNonNull(atom.bindings().get(position)).nullRejecting()
                          ? ConditionOperator.EQUAL
                          : ConditionOperator.SAME,
                      own.get(position),
                      value)));
      steps.add(new Read(target.apply(atom.read()), atom.read().columns(), conditions));
      joined.add(atom);
      for (int i = 0; i < own.size(); i++) {
        variables.put(atom.variables().get(i), own.get(i));
        classes.putIfAbsent(classOf(atom.variables().get(i)), own.get(i));
      }
    }

    /**
     * The value of a test's variable. An equal variable will do if no function can tell equal
     * values apart, as one can 1.0 and 1.00.
     */
    private @Nullable TypedExpression valueOf(TypedExpression.Slot slot) {
      TypedExpression own = variables.get(slot.index());
      if (own != null && own.type().equals(slot.type())) {
        return own;
      }
      TypedExpression equal = classes.get(classOf(slot.index()));
      TypeKind kind = slot.type().kind();
      return equal != null
              && (kind.isInteger() || kind.isText())
              && Types.isSubtype(equal.type(), slot.type())
          ? TypedExpressions.widen(equal, slot.type())
          : null;
    }

    private int classOf(int variable) {
      return demanded.scope().representative().applyAsInt(variable);
    }
  }
}
