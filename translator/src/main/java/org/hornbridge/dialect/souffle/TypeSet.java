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
record TypeSet(Set<BasicType> members) {
  /** The top type, for an argument without constraints. */
  static final TypeSet ALL = new TypeSet(Set.of(BasicType.TOP));

  /**
   * A primitive, subset, record or sum type. The parent of each primitive type is the type of its
   * constants, which are assignable to any of its subset types.
   */
  record BasicType(String name, TypeAttribute typeAttribute, @Nullable BasicType parent) {
    static final BasicType TOP = new BasicType("anything", TypeAttribute.NUMBER, null);

    static BasicType constant(TypeAttribute typeAttribute) {
      return new BasicType(
          (typeAttribute == TypeAttribute.UNSIGNED ? "an " : "a ") + typeAttribute.label(),
          typeAttribute,
          null);
    }

    boolean isConstant() {
      return parent == null && TypeAttribute.PRIMITIVE.contains(typeAttribute);
    }

    boolean isSubtypeOf(BasicType other) {
      return other.equals(TOP) || equals(other) || (parent != null && parent.isSubtypeOf(other));
    }
  }

  static TypeSet of(BasicType basic) {
    return new TypeSet(Set.of(basic));
  }

  static TypeSet of(Set<TypeAttribute> typeAttributes) {
    return new TypeSet(
        typeAttributes.stream().map(BasicType::constant).collect(Collectors.toSet()));
  }

  boolean isAll() {
    return members.contains(BasicType.TOP);
  }

  Set<TypeAttribute> typeAttributes() {
    return isAll()
        ? EnumSet.allOf(TypeAttribute.class)
        : members.stream()
            .map(BasicType::typeAttribute)
            .collect(Collectors.toCollection(() -> EnumSet.noneOf(TypeAttribute.class)));
  }

  /** The first of its possible type attributes. */
  TypeAttribute typeAttribute() {
    return typeAttributes().stream().findFirst().orElse(TypeAttribute.NUMBER);
  }

  /** The greatest common subtype of the two types. */
  TypeSet meet(TypeSet other) {
    if (isAll() || other.isAll() || equals(other)) {
      return isAll() ? other : this;
    }
    Set<BasicType> both = new HashSet<>();
    for (BasicType a : members) {
      other.members.stream()
          .filter(b -> a.isSubtypeOf(b) || b.isSubtypeOf(a))
          .forEach(b -> both.add(a.isSubtypeOf(b) ? a : b));
    }
    return new TypeSet(both);
  }

  /** Whether every value of this type is allowed where the other type is declared. */
  boolean isAssignableTo(TypeSet declared) {
    return members.stream()
        .allMatch(
            own ->
                declared.members.stream()
                    .anyMatch(
                        other ->
                            own.isSubtypeOf(other)
                                || (own.isConstant() && own.typeAttribute == other.typeAttribute)));
  }

  /** The widest type with the same type attributes. A record or sum type is returned unchanged. */
  TypeSet widened() {
    return TypeAttribute.PRIMITIVE.containsAll(typeAttributes()) ? of(typeAttributes()) : this;
  }

  @Override
  public String toString() {
    return members.stream().map(BasicType::name).sorted().collect(joining(" or "));
  }
}
