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
        program.questions().stream().map(CheckedProgram.Question::predicate).toList();
    List<Definition> definitions =
        program.strata().stream()
            .flatMap(stratum -> LineariseClosure.in(stratum).stream())
            .toList();
    List<List<Definition>> strata = Definitions.strata(UnfoldCopies.in(definitions, asked), asked);
    return new CheckedProgram(
        StopEarly.in(RestrictToDemand.in(strata, asked), asked),
        program.questions(),
        program.parameterTypes());
  }
}
