package org.hornbridge.algebra;

import java.util.List;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/** A set of rows that a stratum computes. Its name is unique in its plan. */
public record DerivedRelation(String name, List<Column> columns) {
  public DerivedRelation {
    columns = List.copyOf(columns);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof DerivedRelation relation && name.equals(relation.name);
  }

  @Override
  public int hashCode() {
    return name.hashCode();
  }

  public List<Type> types() {
    return columns.stream().map(Column::type).toList();
  }

  /** Whether the translator generated this relation, for a query or a rewrite. */
  public boolean isHelper() {
    return name.startsWith("<");
  }

  @Override
  public String toString() {
    return name;
  }
}
