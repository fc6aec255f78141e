package org.hornbridge.link;

import org.hornbridge.catalog.Identifier;
import org.hornbridge.program.Program;
import org.hornbridge.program.RelationName;
import org.jspecify.annotations.Nullable;

/** Looks up the stored rule sets by the names of their views. */
public interface RuleLibrary {
  /** A parsed rule set. Its tables and views are looked for in its schema. */
  record RuleSet(String schema, String name, Program program) {
    public String scope() {
      return schema + "." + name;
    }
  }

  /** A relation of a rule set. */
  record View(RuleSet set, RelationName.Named relation) {}

  /**
   * The view of that name, in the current schema if none is given. A table of that name hides it.
   */
  @Nullable View view(@Nullable Identifier schema, Identifier view);
}
