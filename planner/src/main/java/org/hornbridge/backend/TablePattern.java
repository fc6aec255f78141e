package org.hornbridge.backend;

import org.hornbridge.catalog.Identifier;
import org.jspecify.annotations.Nullable;

/**
 * Matches the tables that a statement or a rule refers to. A part that is null matches anything.
 */
public record TablePattern(@Nullable Identifier schema, @Nullable Identifier table) {
  public static final TablePattern ANY = new TablePattern(null, null);

  public static TablePattern of(TableName name) {
    return new TablePattern(Identifier.exact(name.schema()), Identifier.exact(name.table()));
  }

  public boolean matches(TableName name) {
    return (schema == null || schema.matches(name.schema()))
        && (table == null || table.matches(name.table()));
  }

  /** Whether some table could match both. */
  public boolean overlaps(TablePattern other) {
    return overlap(schema, other.schema) && overlap(table, other.table);
  }

  private static boolean overlap(@Nullable Identifier one, @Nullable Identifier other) {
    return one == null || other == null || one.matches(other.text()) || other.matches(one.text());
  }
}
