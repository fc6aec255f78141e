package org.hornbridge.provenance;

import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What one literal of a body contributes to a proof. Its values start at offset {@code from} among
 * the premise values of a firing.
 */
sealed interface Premise {
  /** A row with a proof of its own, followed by its height. */
  record Proved(TracedRelation subject, int from) implements Premise {}

  /** A stored row, or the absence of a match. */
  record Leaf(Function<List<@Nullable Object>, String> formatter, int from, int width)
      implements Premise {}
}
