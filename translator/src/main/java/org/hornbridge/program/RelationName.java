package org.hornbridge.program;

import org.hornbridge.catalog.Name;
import org.hornbridge.diagnostic.Span;
import org.jspecify.annotations.Nullable;

/** What an atom reads. */
public sealed interface RelationName {
  Span span();

  /** A relation that rules define, or else a table or view. */
  record Named(@Nullable Name schema, Name name, Span span) implements RelationName {
    /** A name for a helper relation. Ordinary names cannot collide with it. */
    public static Named internal(String purpose, Span span) {
      return new Named(null, Name.exact("<" + purpose + ">"), span);
    }

    @Override
    public String toString() {
      return schema == null ? name.toString() : schema + "." + name;
    }
  }

  /** The result of an SQL query. */
  record Sql(String query, Span span) implements RelationName {}
}
