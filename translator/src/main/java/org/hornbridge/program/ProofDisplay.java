package org.hornbridge.program;

import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** How a proof shows the rows of a relation. */
public sealed interface ProofDisplay {
  ProofDisplay USUAL = new Usual();

  /** As an atom of the standard dialect. The row of a helper gives way to its own premises. */
  record Usual() implements ProofDisplay {}

  /** Not at all, for a relation that only says which rows of another are wanted. */
  record Hidden() implements ProofDisplay {}

  /**
   * In a dialect's own way.
   *
   * @param isStored whether the relation only decodes a table, so that a proof ends at its rows
   */
  record Written(Function<List<@Nullable Object>, String> fact, boolean isStored)
      implements ProofDisplay {}
}
