package org.hornbridge.rewrite;

import java.util.List;

/**
 * Chooses which of an atom's bound columns restrict its relation. Neither choice is always the
 * cheaper one, so a program in which they differ gets a plan for each.
 */
public final class BindingPolicy {
  private final boolean bindsAll;
  private boolean mattered;

  private BindingPolicy(boolean bindsAll) {
    this.bindsAll = bindsAll;
  }

  /**
   * If the recursion passes some columns on unchanged, binds only those, and never takes the
   * product of two sources. The magic predicate then stays small.
   */
  public static BindingPolicy smallDemand() {
    return new BindingPolicy(false);
  }

  /** Binds them all. The magic predicate may grow, but the relation gets fewer rows. */
  public static BindingPolicy allColumns() {
    return new BindingPolicy(true);
  }

  /** Whether the other policy would have chosen differently for some atom so far. */
  public boolean mattered() {
    return mattered;
  }

  /** Whether to bind a column whose values are independent of those of the columns bound so far. */
  boolean takesProduct() {
    mattered = true;
    return bindsAll;
  }

  List<Integer> choose(List<Integer> bound, List<Integer> invariant) {
    if (invariant.isEmpty() || invariant.size() == bound.size()) {
      return bound;
    }
    mattered = true;
    return bindsAll ? bound : invariant;
  }
}
