package org.hornbridge.check;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.hornbridge.diagnostic.Diagnostics;
import org.hornbridge.program.Rule;
import org.hornbridge.program.Term;

/** Warns of a variable that a rule uses only once, which is often a misspelling. */
public final class CheckSingletons {
  private CheckSingletons() {}

  public static void check(Rule rule, Diagnostics diagnostics) {
    if (rule.body().isEmpty()) {
      return;
    }
    Map<String, List<Term.Variable>> uses =
        rule.variables().collect(Collectors.groupingBy(Term.Variable::name));
    for (List<Term.Variable> same : uses.values()) {
      Term.Variable variable = same.get(0);
      if (same.size() == 1 && !variable.isHidden()) {
        diagnostics.warn(
            variable.span(),
            "the variable " + variable.name() + " is used only once",
            "Check its spelling, or write _" + variable.name() + " if any value will do.");
      }
    }
  }
}
