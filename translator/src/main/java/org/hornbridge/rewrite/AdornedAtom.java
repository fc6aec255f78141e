package org.hornbridge.rewrite;

import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.IntUnaryOperator;
import java.util.stream.Stream;
import org.hornbridge.check.TypedClause.Read;
import org.hornbridge.check.TypedExpression;
import org.hornbridge.value.Type;
import org.hornbridge.value.Types;
import org.jspecify.annotations.Nullable;

/**
 * A read in a body with its adornment: the columns that are bound before it is evaluated, and where
 * their values come from.
 *
 * @param types the types of the columns that it reads
 * @param variables the clause-wide variable number of each column that it reads
 * @param bindings the bound columns, by position among the columns that it reads
 * @param order the number of atoms in its scope that are evaluated before it
 */
record AdornedAtom(
    Read read,
    List<Type> types,
    List<Integer> variables,
    SortedMap<Integer, Binding> bindings,
    boolean isGuard,
    Scope scope,
    int order) {
  /**
   * What holds in every match of a body, and of the bodies around it.
   *
   * @param atoms the atoms, in the order of evaluation
   * @param tests the conditions that are safe to evaluate anywhere, over variable numbers
   * @param representative gives one number for all the variables that are equal
   */
  record Scope(
      List<AdornedAtom> atoms, List<TypedExpression> tests, IntUnaryOperator representative) {}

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

  /** The elements of a constant list, which one variable takes in turn. */
  record FromList(TypedExpression list, int variable) implements Origin {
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

  /** Atoms refer to each other, so they are compared by identity. */
  @Override
  public boolean equals(@Nullable Object other) {
    return this == other;
  }

  @Override
  public int hashCode() {
    return System.identityHashCode(this);
  }

  @Override
  public String toString() {
    return read.predicate().name() + bindings.keySet();
  }

  /** The bound columns, numbered as in the relation. */
  List<Integer> boundColumns() {
    return bindings.keySet().stream().map(read.columns()::get).toList();
  }

  /** The bound columns whose values a magic predicate can hold without converting them. */
  List<Integer> keyColumns() {
    return bindings.entrySet().stream()
        .filter(each -> fits(each.getValue().origin, each.getKey()))
        .map(each -> read.columns().get(each.getKey()))
        .toList();
  }

  /**
   * The atom with only some of its {@link #keyColumns} bound. Unless the policy takes products, it
   * keeps just the constants, and the most columns that one read or list can supply.
   */
  AdornedAtom narrow(List<Integer> columns, BindingPolicy policy) {
    SortedMap<Integer, Binding> all = new TreeMap<>(bindings);
    all.keySet().removeIf(position -> !columns.contains(read.columns().get(position)));
    SortedMap<Integer, Binding> best = new TreeMap<>();
    for (Binding candidate : all.values()) {
      SortedMap<Integer, Binding> supplied = new TreeMap<>();
      all.forEach(
          (position, binding) -> {
            Origin origin = sameValueIn(candidate.origin, binding.origin);
            if (origin != null && fits(origin, position)) {
              supplied.put(position, new Binding(origin, binding.nullRejecting));
            }
          });
      best = supplied.size() > best.size() ? supplied : best;
    }
    return new AdornedAtom(
        read,
        types,
        variables,
        best.size() < all.size() && policy.takesProduct() ? all : best,
        isGuard,
        scope,
        order);
  }

  /** Where the read or list of {@code source} has the values of {@code wanted}, if it does. */
  private static @Nullable Origin sameValueIn(Origin source, Origin wanted) {
    if (wanted instanceof FromConstant || wanted.equals(source)) {
      return wanted;
    }
    if (!(source instanceof FromRead supplier)) {
      return null;
    }
    if (wanted instanceof FromRead passed && passed.from.equals(supplier.from)) {
      return wanted;
    }
    return supplier.from.bindings.entrySet().stream()
        .filter(each -> each.getValue().origin.equals(wanted))
        .map(each -> new FromRead(supplier.from, each.getKey()))
        .findFirst()
        .orElse(null);
  }

  private boolean fits(Origin origin, int position) {
    return Types.isSubtype(origin.type(), TypedExpressions.widest(types.get(position)));
  }

  /** The reads, other than the guard, that its bindings come from directly. */
  Stream<AdornedAtom> sources() {
    return bindings.values().stream()
        .flatMap(
            binding ->
                binding.origin instanceof FromRead passed && !passed.from.isGuard
                    ? Stream.of(passed.from)
                    : Stream.empty());
  }
}
