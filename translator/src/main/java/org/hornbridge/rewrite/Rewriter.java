package org.hornbridge.rewrite;

import java.util.List;
import org.hornbridge.check.CheckedProgram;
import org.hornbridge.check.CheckedProgram.Definition;
import org.hornbridge.check.Predicate;

/** Applies the rewrites in order. */
public final class Rewriter {
  private Rewriter() {}

  public static CheckedProgram rewrite(CheckedProgram program, BindingPolicy policy) {
    List<Predicate.Derived> queried =
        program.queries().stream().map(CheckedProgram.TypedQuery::predicate).toList();
    List<Definition> definitions =
        program.strata().stream()
            .flatMap(stratum -> LineariseClosure.apply(stratum).stream())
            .toList();
    List<List<Definition>> strata =
        DefinitionGraph.strata(InlineTableCopies.apply(definitions, queried), queried);
    return new CheckedProgram(
        PushLimitIntoRecursion.apply(
            MagicSetTransformer.apply(strata, queried, false, policy), queried),
        program.queries(),
        program.parameterTypes());
  }

  /**
   * Applies magic sets alone. Each rule only gains a guard, so that a proof can show it as it was
   * written.
   */
  public static List<Definition> applyMagicSetsOnly(
      List<Definition> definitions, Predicate.Derived queried) {
    return MagicSetTransformer.apply(
            DefinitionGraph.strata(definitions, List.of(queried)),
            List.of(queried),
            true,
            BindingPolicy.smallDemand())
        .stream()
        .flatMap(List::stream)
        .toList();
  }
}
