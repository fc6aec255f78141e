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
import java.util.stream.IntStream;
import org.hornbridge.check.Predicate;
import org.hornbridge.check.TypedClause;
import org.hornbridge.check.TypedClause.Read;
import org.hornbridge.check.TypedClause.Step;
import org.hornbridge.check.TypedExpression;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.function.LogicalOperator;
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

  /**
   * A union-find forest over the variables: each points to one that it equals, and a root
   * represents its class.
   */
  private final List<Integer> leaders = new ArrayList<>();

  private final Map<Integer, AdornedAtom.Origin> known = new HashMap<>();
  private final Set<Integer> strict = new HashSet<>();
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
      Map<AdornedAtom.Origin, Object> roots) {
    this.columnTypes = columnTypes;
    this.adornedAtoms = adornedAtoms;
    this.roots = roots;
  }

  /**
   * Adorns every read of a clause, including nested ones. All the guard's columns count as bound.
   */
  static List<AdornedAtom> through(
      TypedClause clause, @Nullable Predicate guard, Function<Predicate, List<Type>> columnTypes) {
    SidewaysInformationPassing flow =
        new SidewaysInformationPassing(columnTypes, new ArrayList<>(), new IdentityHashMap<>());
    flow.visit(clause.steps(), flow.fresh(TypedClauses.firstSlot(clause.steps())), guard);
    return flow.adornedAtoms;
  }

  private void visit(List<Step> steps, List<Integer> outer, @Nullable Predicate guard) {
    List<Integer> variables = new ArrayList<>(outer);
    List<Atom> atoms = new ArrayList<>();
    List<Runnable> nested = new ArrayList<>();
    for (Step step : steps) {
      List<Integer> before = List.copyOf(variables);
      List<Integer> own = fresh(TypedClauses.width(step));
      variables.addAll(own);
      if (step instanceof TypedClause.AntiJoin antiJoin) {
        nested.add(() -> inner().visit(List.of(antiJoin.read()), before, null));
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
        nested.add(() -> inner().enter(lateral.inner(), parts));
      } else if (step instanceof TypedClause.Assign) {
        equate(own.get(0), TypedExpressions.bare(parts.get(0)));
      } else if (step instanceof TypedClause.Unnest) {
        list(own.get(0), parts.get(0));
      } else {
        parts.forEach(this::require);
      }
      if (step instanceof Read read) {
        List<Type> all = columnTypes.apply(read.predicate());
        atoms.add(new Atom(read, read.columns().stream().map(all::get).toList(), own));
      }
    }
    order(atoms, guard);
    nested.forEach(Runnable::run);
  }

  /** A copy of the state for a nested body, whose equalities do not hold outside it. */
  private SidewaysInformationPassing inner() {
    SidewaysInformationPassing inner =
        new SidewaysInformationPassing(columnTypes, adornedAtoms, roots);
    inner.leaders.addAll(leaders);
    inner.known.putAll(known);
    inner.strict.addAll(strict);
    inner.tests.addAll(tests);
    return inner;
  }

  private void enter(TypedClause body, List<TypedExpression> shared) {
    List<Integer> variables = fresh(shared.size());
    IntStream.range(0, shared.size())
        .forEach(i -> equate(variables.get(i), TypedExpressions.bare(shared.get(i))));
    visit(body.steps(), variables, null);
  }

  private void order(List<Atom> atoms, @Nullable Predicate guard) {
    Comparator<Atom> preference =
        Comparator.<Atom, Boolean>comparing(atom -> atom.read.predicate().equals(guard))
            .thenComparing(atom -> root(atom) != null)
            .thenComparing(atom -> !given(atom).isEmpty())
            .thenComparing(atom -> atom.read.predicate() instanceof Predicate.Stored)
            .thenComparing(atom -> given(atom).size())
            .thenComparing(atom -> atom.read.predicate().name());
    while (!atoms.isEmpty()) {
      CancellationCheck.reach();
      Atom next = Collections.max(atoms, preference);
      atoms.remove(next);
      AdornedAtom adorned =
          new AdornedAtom(next.read, next.types, next.variables, given(next), tests);
      adornedAtoms.add(adorned);
      Object root = requireNonNullElse(root(next), next.variables);
      boolean passes = !adorned.given().isEmpty() || next.read.predicate().equals(guard);
      for (int position = 0; passes && position < next.types.size(); position++) {
        AdornedAtom.Origin origin = new AdornedAtom.Passed(adorned, position);
        roots.put(origin, root);
        known.putIfAbsent(leader(next.variables.get(position)), origin);
      }
    }
  }

  private @Nullable Object root(Atom atom) {
    return atom.variables.stream()
        .map(variable -> roots.get(known.get(leader(variable))))
        .filter(Objects::nonNull)
        .findFirst()
        .orElse(null);
  }

  private SortedMap<Integer, AdornedAtom.Given> given(Atom atom) {
    Object root = root(atom);
    SortedMap<Integer, AdornedAtom.Given> given = new TreeMap<>();
    for (int position = 0; position < atom.types.size(); position++) {
      int leader = leader(atom.variables.get(position));
      AdornedAtom.Origin origin = known.get(leader);
      if (origin != null
          && (origin instanceof AdornedAtom.Fixed || Objects.equals(roots.get(origin), root))
          && !atom.types.get(position).isNull()
          && Types.areAlike(origin.type(), atom.types.get(position))) {
        given.put(position, new AdornedAtom.Given(origin, strict.contains(leader)));
      }
    }
    return given;
  }

  private void require(TypedExpression condition) {
    List<TypedExpression> sides = TypedExpressions.equated(condition);
    int left = !sides.isEmpty() && sides.get(0) instanceof TypedExpression.Slot ? 0 : 1;
    if (!sides.isEmpty() && sides.get(left) instanceof TypedExpression.Slot slot) {
      if (((TypedExpression.Test) condition).operator() == LogicalOperator.EQUAL) {
        strict.add(leader(slot.index()));
      }
      equate(slot.index(), sides.get(1 - left));
    } else if (condition instanceof TypedExpression.Test test
        && test.operator() == LogicalOperator.AND) {
      test.operands().forEach(this::require);
    } else if (condition instanceof TypedExpression.Apply apply
        && apply.overload().is(Overload.Trait.MEMBERSHIP)
        && TypedExpressions.bare(apply.arguments().get(0)) instanceof TypedExpression.Slot slot) {
      list(slot.index(), apply.arguments().get(1));
    } else if (TypedExpressions.isHarmless(condition)) {
      tests.add(condition);
    }
  }

  private void equate(int variable, TypedExpression value) {
    int own = leader(variable);
    if (isFixed(value)) {
      known.put(own, new AdornedAtom.Fixed(value));
    } else if (value instanceof TypedExpression.Slot slot) {
      int other = leader(slot.index());
      leaders.set(own, other);
      if (strict.contains(own)) {
        strict.add(other);
      }
      if (known.containsKey(own)) {
        known.putIfAbsent(other, known.get(own));
      }
    }
  }

  private void list(int variable, TypedExpression list) {
    if (isFixed(list) && list.type().kind() == TypeKind.LIST) {
      AdornedAtom.Origin elements = new AdornedAtom.Listed(list);
      roots.put(elements, variable);
      known.putIfAbsent(leader(variable), elements);
    }
  }

  private static boolean isFixed(TypedExpression value) {
    return TypedExpressions.slots(value).findAny().isEmpty() && TypedExpressions.isHarmless(value);
  }

  private int leader(int variable) {
    int leader = variable;
    while (leaders.get(leader) != leader) {
      leader = leaders.get(leader);
    }
    return leader;
  }

  private List<Integer> fresh(int count) {
    List<Integer> variables =
        IntStream.range(leaders.size(), leaders.size() + count).boxed().toList();
    leaders.addAll(variables);
    return variables;
  }
}
