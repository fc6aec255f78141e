package org.hornbridge.rewrite;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.hornbridge.check.Predicate;
import org.hornbridge.check.TypedClause;
import org.hornbridge.check.TypedClause.Read;
import org.hornbridge.check.TypedClause.Step;
import org.hornbridge.check.TypedExpression;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.function.Overload;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;
import org.hornbridge.value.Types;
import org.jspecify.annotations.Nullable;

/**
 * Decides which columns of each read in a body are bound, for the magic-set rewrite. Bindings flow
 * from the guard and from constants, along equalities, from one read to the next. Computed values
 * are not passed: evaluating one outside its body could fail, or make a magic predicate infinite.
 * Ignoring a binding only makes a restriction weaker, which is safe.
 */
final class SidewaysInformationPassing {
  private final Function<Predicate, List<Type>> columnTypes;
  private final List<AdornedAtom> adornedAtoms;
  private final BindingPolicy policy;
  private final boolean throughDerived;

  /** The atoms of this body and of those around it, in the order of evaluation. */
  private final List<AdornedAtom> inScope = new ArrayList<>();

  /**
   * A union-find forest over the variables: each points to one that it equals, and a root
   * represents its class.
   */
  private final List<Integer> parents = new ArrayList<>();

  private final Map<Integer, AdornedAtom.Origin> origins = new HashMap<>();
  private final Set<Integer> nullRejecting = new HashSet<>();
  private final List<TypedExpression> tests = new ArrayList<>();

  /**
   * The guard, list or read that each origin derives from. Bindings from two different roots would
   * form a cross product.
   */
  private final Map<AdornedAtom.Origin, Object> roots;

  private record Atom(Read read, List<Type> types, List<Integer> variables) {}

  private SidewaysInformationPassing(
      Function<Predicate, List<Type>> columnTypes,
      List<AdornedAtom> adornedAtoms,
      Map<AdornedAtom.Origin, Object> roots,
      BindingPolicy policy,
      boolean throughDerived) {
    this.policy = policy;
    this.throughDerived = throughDerived;
    this.columnTypes = columnTypes;
    this.adornedAtoms = adornedAtoms;
    this.roots = roots;
  }

  /**
   * Adorns every read of a clause, including nested ones. All the guard's columns count as bound.
   * Without {@code throughDerived}, only the guard and stored tables pass bindings on.
   */
  static List<AdornedAtom> adorn(
      TypedClause clause,
      @Nullable Predicate guard,
      Function<Predicate, List<Type>> columnTypes,
      BindingPolicy policy,
      boolean throughDerived) {
    SidewaysInformationPassing passing =
        new SidewaysInformationPassing(
            columnTypes, new ArrayList<>(), new IdentityHashMap<>(), policy, throughDerived);
    passing.visit(
        clause.steps(), passing.freshVariables(TypedClauses.firstSlot(clause.steps())), guard);
    return passing.adornedAtoms;
  }

  private void visit(List<Step> steps, List<Integer> outer, @Nullable Predicate guard) {
    List<Integer> variables = new ArrayList<>(outer);
    List<Atom> atoms = new ArrayList<>();
    List<Runnable> nested = new ArrayList<>();
    for (Step step : steps) {
      List<Integer> before = List.copyOf(variables);
      List<Integer> own = freshVariables(TypedClauses.slotCount(step));
      variables.addAll(own);
      if (step instanceof TypedClause.AntiJoin antiJoin) {
        nested.add(() -> nestedScope().visit(List.of(antiJoin.read()), before, null));
        continue;
      }
      List<TypedExpression> parts =
          TypedClauses.expressions(step).stream()
              .map(
                  part ->
                      TypedExpressions.substitute(
                          part,
                          slot ->
                              new TypedExpression.Slot(variables.get(slot.index()), slot.type())))
              .toList();
      if (step instanceof TypedClause.Lateral lateral) {
        nested.add(() -> nestedScope().visitLateral(lateral.inner(), parts));
      } else if (step instanceof TypedClause.Assign) {
        equate(own.get(0), TypedExpressions.withoutWidening(parts.get(0)));
      } else if (step instanceof TypedClause.Unnest) {
        bindToList(own.get(0), parts.get(0));
      } else {
        parts.forEach(this::addCondition);
      }
      if (step instanceof Read read) {
        List<Type> all = columnTypes.apply(read.predicate());
        atoms.add(new Atom(read, read.columns().stream().map(all::get).toList(), own));
      }
    }
    adornInOrder(atoms, guard);
    nested.forEach(Runnable::run);
  }

  /** A copy of the state for a nested body, whose equalities do not hold outside it. */
  private SidewaysInformationPassing nestedScope() {
    SidewaysInformationPassing inner =
        new SidewaysInformationPassing(columnTypes, adornedAtoms, roots, policy, throughDerived);
    inner.inScope.addAll(inScope);
    inner.parents.addAll(parents);
    inner.origins.putAll(origins);
    inner.nullRejecting.addAll(nullRejecting);
    inner.tests.addAll(tests);
    return inner;
  }

  private void visitLateral(TypedClause body, List<TypedExpression> shared) {
    List<Integer> variables = freshVariables(shared.size());
    IntStream.range(0, shared.size())
        .forEach(i -> equate(variables.get(i), TypedExpressions.withoutWidening(shared.get(i))));
    visit(body.steps(), variables, null);
  }

  private void adornInOrder(List<Atom> atoms, @Nullable Predicate guard) {
    Comparator<Atom> preference =
        Comparator.<Atom, Boolean>comparing(atom -> atom.read.predicate().equals(guard))
            .thenComparing(atom -> root(atom) != null)
            .thenComparing(atom -> !bindings(atom).isEmpty())
            .thenComparing(atom -> atom.read.predicate() instanceof Predicate.Stored)
            .thenComparing(atom -> bindings(atom).size() == atom.types.size())
            .thenComparing(atom -> bindings(atom).size())
            .thenComparing(atom -> atom.read.predicate().name());
    AdornedAtom.Scope scope = new AdornedAtom.Scope(inScope, tests, this::representative);
    while (!atoms.isEmpty()) {
      CancellationCheck.poll();
      Atom preferred = Collections.max(atoms, preference);
      Atom binder = independentBinder(preferred, atoms);
      Atom next =
          binder != null && !preferred.read.predicate().equals(guard) && policy.takesProduct()
              ? binder
              : preferred;
      atoms.remove(next);
      boolean isGuard = next.read.predicate().equals(guard);
      AdornedAtom adorned =
          new AdornedAtom(
              next.read,
              next.types,
              next.variables,
              bindings(next),
              isGuard,
              scope,
              inScope.size());
      inScope.add(adorned);
      adornedAtoms.add(adorned);
      Object root = requireNonNullElse(root(next), next.variables);
      boolean passes =
          isGuard
              || (!adorned.bindings().isEmpty()
                  && (throughDerived || next.read.predicate() instanceof Predicate.Stored));
      for (int position = 0; passes && position < next.types.size(); position++) {
        AdornedAtom.Origin origin = new AdornedAtom.FromRead(adorned, position);
        roots.put(origin, root);
        origins.putIfAbsent(representative(next.variables.get(position)), origin);
      }
    }
  }

  /** A table that constants restrict, and that would bind one more column of a derived atom. */
  private @Nullable Atom independentBinder(Atom atom, List<Atom> waiting) {
    if (atom.read.predicate() instanceof Predicate.Stored) {
      return null;
    }
    Set<Integer> free =
        atom.variables.stream()
            .map(this::representative)
            .filter(variable -> !origins.containsKey(variable))
            .collect(Collectors.toSet());
    return waiting.stream()
        .filter(
            other ->
                other.read.predicate() instanceof Predicate.Stored
                    && !bindings(other).isEmpty()
                    && other.variables.stream().map(this::representative).anyMatch(free::contains))
        .findFirst()
        .orElse(null);
  }

  private @Nullable Object root(Atom atom) {
    return atom.variables.stream()
        .map(variable -> roots.get(origins.get(representative(variable))))
        .filter(Objects::nonNull)
        .findFirst()
        .orElse(null);
  }

  private SortedMap<Integer, AdornedAtom.Binding> bindings(Atom atom) {
    Object root = root(atom);
    SortedMap<Integer, AdornedAtom.Binding> bindings = new TreeMap<>();
    for (int position = 0; position < atom.types.size(); position++) {
      int representative = representative(atom.variables.get(position));
      AdornedAtom.Origin origin = origins.get(representative);
      if (origin != null
          && (origin instanceof AdornedAtom.FromConstant
              || Objects.equals(roots.get(origin), root)
              || (atom.read.predicate() instanceof Predicate.Derived && policy.takesProduct()))
          && !atom.types.get(position).isNull()
          && Types.haveCommonSupertype(origin.type(), atom.types.get(position))) {
        bindings.put(
            position, new AdornedAtom.Binding(origin, nullRejecting.contains(representative)));
      }
    }
    return bindings;
  }

  private void addCondition(TypedExpression condition) {
    List<TypedExpression> sides = TypedExpressions.equalityOperands(condition);
    int left = !sides.isEmpty() && sides.get(0) instanceof TypedExpression.Slot ? 0 : 1;
    if (!sides.isEmpty() && sides.get(left) instanceof TypedExpression.Slot slot) {
      if (((TypedExpression.Logical) condition).operator() == ConditionOperator.EQUAL) {
        nullRejecting.add(representative(slot.index()));
      }
      equate(slot.index(), sides.get(1 - left));
    } else if (condition instanceof TypedExpression.Logical test
        && test.operator() == ConditionOperator.AND) {
      test.operands().forEach(this::addCondition);
    } else if (condition instanceof TypedExpression.Apply apply
        && apply.overload().hasTrait(Overload.Trait.MEMBERSHIP)
        && TypedExpressions.withoutWidening(apply.arguments().get(0))
            instanceof TypedExpression.Slot slot) {
      bindToList(slot.index(), apply.arguments().get(1));
    } else if (TypedExpressions.isSafeToMove(condition)) {
      tests.add(condition);
    }
  }

  private void equate(int variable, TypedExpression value) {
    int own = representative(variable);
    if (isConstant(value)) {
      origins.put(own, new AdornedAtom.FromConstant(value));
    } else if (value instanceof TypedExpression.Slot slot) {
      int other = representative(slot.index());
      parents.set(own, other);
      if (nullRejecting.contains(own)) {
        nullRejecting.add(other);
      }
      if (origins.containsKey(own)) {
        origins.putIfAbsent(other, origins.get(own));
      }
    }
  }

  private void bindToList(int variable, TypedExpression list) {
    if (isConstant(list) && list.type().kind() == TypeKind.LIST) {
      AdornedAtom.Origin elements = new AdornedAtom.FromList(list, variable);
      roots.put(elements, variable);
      origins.putIfAbsent(representative(variable), elements);
    }
  }

  private static boolean isConstant(TypedExpression value) {
    return TypedExpressions.slots(value).findAny().isEmpty()
        && TypedExpressions.isSafeToMove(value);
  }

  private int representative(int variable) {
    int representative = variable;
    while (parents.get(representative) != representative) {
      representative = parents.get(representative);
    }
    return representative;
  }

  private List<Integer> freshVariables(int count) {
    List<Integer> variables =
        IntStream.range(parents.size(), parents.size() + count).boxed().toList();
    parents.addAll(variables);
    return variables;
  }
}
