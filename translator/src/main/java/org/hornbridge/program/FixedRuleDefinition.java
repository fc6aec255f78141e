package org.hornbridge.program;

import java.util.List;
import org.hornbridge.function.Procedure;

/**
 * A fixed rule: an algorithm that computes a relation from complete input relations and options.
 */
public interface FixedRuleDefinition {

  /** Checks a call, and throws {@code DatalogException} if it is wrong. */
  Bound bind(FixedRuleArguments call);

  /** A call that is ready to run, and the number of its columns. */
  record Bound(int arity, Procedure procedure, List<Declaration.Argument> arguments) {
    public Bound(int arity, Procedure procedure) {
      this(arity, procedure, List.of());
    }
  }
}
