package org.hornbridge.rewrite;

import java.util.List;
import org.hornbridge.check.CheckedProgram;
import org.hornbridge.check.CheckedProgram.Definition;
import org.hornbridge.check.Predicate;

/** Applies the rewrites in order. */
public final class Rewriter {
  private Rewriter() {}

  public static CheckedProgram rewrite(CheckedProgram program) {
    List<Predicate.Derived> asked =
        program.questions().stream().map(CheckedProgram.TypedQuery::predicate).toList();
    List<Definition> definitions =
        program.strata().stream()
            .flatMap(stratum -> LineariseClosure.in(stratum).stream())
            .toList();
    List<List<Definition>> strata =
        DefinitionGraph.strata(InlineTableCopies.in(definitions, asked), asked);
    return new CheckedProgram(
        PushLimitIntoRecursion.in(MagicSetTransformer.in(strata, asked, false), asked),
        program.questions(),
        program.parameterTypes());
  }

  /**
   * Restricts relations to their demand, and leaves each rule as it was written, for a proof to
   * show.
   */
  public static List<Definition> restrictOnly(
      List<Definition> definitions, Predicate.Derived asked) {
    return MagicSetTransformer.in(
            DefinitionGraph.strata(definitions, List.of(asked)), List.of(asked), true)
        .stream()
        .flatMap(List::stream)
        .toList();
  }
}
