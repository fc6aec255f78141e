package org.hornbridge.program;

import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** How a proof shows the rows of a relation. */
public sealed interface ProofDisplay {
  ProofDisplay DEFAULT = new Default();

  /** As an atom of the standard dialect. A row of a helper relation is replaced by its premises. */
  record Default() implements ProofDisplay {}

  /** Not at all. This is for a relation that only restricts another, such as a magic predicate. */
  record Hidden() implements ProofDisplay {}

  /**
   * In a dialect's own syntax.
   *
   * @param isStored whether the relation only decodes a table, so that a proof ends at its rows
   */
  record Custom(Function<List<@Nullable Object>, String> formatter, boolean isStored)
      implements ProofDisplay {}
}
