package org.hornbridge.backend;

import org.hornbridge.catalog.Identifier;
import org.jspecify.annotations.Nullable;

/**
 * Matches the tables that a statement or a rule refers to. A part that is null matches anything.
 */
public record TableNameMatcher(@Nullable Identifier schema, @Nullable Identifier table) {
  public static final TableNameMatcher ANY = new TableNameMatcher(null, null);

  public static TableNameMatcher of(TableName name) {
    return new TableNameMatcher(Identifier.exact(name.schema()), Identifier.exact(name.table()));
  }

  public boolean matches(TableName name) {
    return (schema == null || schema.matches(name.schema()))
        && (table == null || table.matches(name.table()));
  }

  /** Whether some table could match both. */
  public boolean overlaps(TableNameMatcher other) {
    return overlap(schema, other.schema) && overlap(table, other.table);
  }

  private static boolean overlap(@Nullable Identifier one, @Nullable Identifier other) {
    return one == null || other == null || one.matches(other.text()) || other.matches(one.text());
  }
}
