package org.hornbridge.rewrite;

import java.util.ArrayList;
import java.util.List;

/**
 * Makes the choices in the magic-set rewrite that only the data can decide, and notes which of them
 * came up. A program in which one did gets a plan for each way.
 */
public final class BindingPolicy {
  private final boolean bindsAll;
  private final boolean walks;
  private boolean bindingMattered;
  private boolean walkMattered;

  private BindingPolicy(boolean bindsAll, boolean walks) {
    this.bindsAll = bindsAll;
    this.walks = walks;
  }

  /**
   * Takes each key from one relation, so that a magic predicate is never larger than that. If the
   * recursion passes some columns on unchanged, binds only those.
   */
  public static BindingPolicy smallDemand() {
    return new BindingPolicy(false, true);
  }

  /**
   * Binds every column that it can. The magic predicate may grow, but the relation gets fewer rows.
   */
  static BindingPolicy allColumns() {
    return new BindingPolicy(true, true);
  }

  /** The policies that would have given another program. */
  public List<BindingPolicy> alternatives() {
    List<BindingPolicy> others = new ArrayList<>();
    if (bindingMattered) {
      others.add(allColumns());
    }
    if (walkMattered) {
      others.add(new BindingPolicy(false, false));
    }
    return others;
  }

  /** Notes that nothing was restricted in the end, so that no choice had any effect. */
  void forgetChoices() {
    bindingMattered = false;
    walkMattered = false;
  }

  boolean bindsAll() {
    return bindsAll;
  }

  /** Whether to bind a column whose values come from another relation than those bound so far. */
  boolean takesProduct() {
    bindingMattered = true;
    return bindsAll;
  }

  /** Whether each key walks separately through a recursion, although there may be many keys. */
  boolean walksFromDerivedKeys() {
    walkMattered = true;
    return walks;
  }

  List<Integer> choose(List<Integer> bound, List<Integer> invariant) {
    return invariant.isEmpty() || invariant.size() == bound.size() || takesProduct()
        ? bound
        : invariant;
  }
}
