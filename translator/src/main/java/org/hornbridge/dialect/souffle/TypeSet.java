package org.hornbridge.dialect.souffle;

import static java.util.stream.Collectors.joining;

import java.util.EnumSet;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A type as a set of basic types, none a subtype of another. A union has several, and so does a
 * constant that could have several type attributes.
 */
record TypeSet(Set<Basic> members) {
  /** The top type, for an argument without constraints. */
  static final TypeSet ALL = new TypeSet(Set.of(Basic.TOP));

  /**
   * A primitive, subset, record or sum type. The parent of each primitive type is the type of its
   * constants, which are assignable to any of its subset types.
   */
  record Basic(String name, TypeAttribute sort, @Nullable Basic parent) {
    static final Basic TOP = new Basic("anything", TypeAttribute.NUMBER, null);

    static Basic constant(TypeAttribute typeAttribute) {
      return new Basic(
          (typeAttribute == TypeAttribute.UNSIGNED ? "an " : "a ") + typeAttribute.label(),
          typeAttribute,
          null);
    }

    boolean isConstant() {
      return parent == null && TypeAttribute.PRIMITIVE.contains(sort);
    }

    boolean isUnder(Basic other) {
      return other.equals(TOP) || equals(other) || (parent != null && parent.isUnder(other));
    }
  }

  static TypeSet of(Basic basic) {
    return new TypeSet(Set.of(basic));
  }

  static TypeSet of(Set<TypeAttribute> typeAttributes) {
    return new TypeSet(typeAttributes.stream().map(Basic::constant).collect(Collectors.toSet()));
  }

  boolean isAll() {
    return members.contains(Basic.TOP);
  }

  Set<TypeAttribute> sorts() {
    return isAll()
        ? EnumSet.allOf(TypeAttribute.class)
        : members.stream()
            .map(Basic::sort)
            .collect(Collectors.toCollection(() -> EnumSet.noneOf(TypeAttribute.class)));
  }

  /** The first of its possible type attributes. */
  TypeAttribute sort() {
    return sorts().stream().findFirst().orElse(TypeAttribute.NUMBER);
  }

  /** The greatest common subtype of the two types. */
  TypeSet meet(TypeSet other) {
    if (isAll() || other.isAll() || equals(other)) {
      return isAll() ? other : this;
    }
    Set<Basic> both = new HashSet<>();
    for (Basic a : members) {
      other.members.stream()
          .filter(b -> a.isUnder(b) || b.isUnder(a))
          .forEach(b -> both.add(a.isUnder(b) ? a : b));
    }
    return new TypeSet(both);
  }

  /** Whether every value of this type is allowed where the other type is declared. */
  boolean fits(TypeSet declared) {
    return members.stream()
        .allMatch(
            own ->
                declared.members.stream()
                    .anyMatch(
                        other ->
                            own.isUnder(other) || (own.isConstant() && own.sort == other.sort)));
  }

  /** The widest type with the same type attributes. A record or sum type is returned unchanged. */
  TypeSet widened() {
    return TypeAttribute.PRIMITIVE.containsAll(sorts()) ? of(sorts()) : this;
  }

  @Override
  public String toString() {
    return members.stream().map(Basic::name).sorted().collect(joining(" or "));
  }
}
