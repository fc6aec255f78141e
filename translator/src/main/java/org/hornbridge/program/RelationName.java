package org.hornbridge.program;

import java.util.Locale;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.diagnostic.Span;
import org.jspecify.annotations.Nullable;

/** The unresolved relation of an atom: a name or an SQL query. */
public sealed interface RelationName {
  Span span();

  /**
   * A relation that rules define, or else a table or view.
   *
   * @param scope the scope of the rules that can define it: empty for the statement's own,
   *     otherwise that of a rule set or a subquery
   */
  record Named(String scope, @Nullable Identifier schema, Identifier name, Span span)
      implements RelationName {
    public Named(@Nullable Identifier schema, Identifier name, Span span) {
      this("", schema, name, span);
    }

    /** A name for a helper relation. Ordinary names cannot collide with it. */
    public static Named internal(String purpose, Span span) {
      return new Named(null, Identifier.exact("<" + purpose + ">"), span);
    }

    public boolean isInternal() {
      return name.text().startsWith("<");
    }

    public Named inScope(String other) {
      return new Named(other, schema, name, span);
    }

    /** The normalised name, which is equal for all heads of one relation within a scope. */
    public String key() {
      return name.exact() ? name.text() : name.text().toLowerCase(Locale.ROOT);
    }

    @Override
    public String toString() {
      return schema == null || schema.equals(Identifier.STORED_MARKER)
          ? name.toString()
          : schema + "." + name;
    }
  }

  /** The result of an SQL query. */
  record Sql(String query, Span span) implements RelationName {}
}
