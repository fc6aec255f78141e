package org.hornbridge.algebra;

import java.util.List;
import org.hornbridge.value.Type;

/** A set of rows that a stratum computes. Its name is unique in its plan. */
public record Relation(String name, List<Column> columns) {
  public Relation {
    columns = List.copyOf(columns);
  }

  public List<Type> types() {
    return columns.stream().map(Column::type).toList();
  }

  /** Whether the translator made this relation up, for a query or a rewrite. */
  public boolean isHelper() {
    return name.startsWith("<");
  }

  @Override
  public String toString() {
    return name;
  }
}
