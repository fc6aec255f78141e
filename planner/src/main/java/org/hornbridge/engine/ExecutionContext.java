package org.hornbridge.engine;

import static java.util.stream.Collectors.joining;

import java.util.List;
import org.apache.calcite.rex.RexDynamicParam;
import org.apache.calcite.rex.RexNode;
import org.hornbridge.algebra.Plan;
import org.hornbridge.algebra.RexNodes;
import org.hornbridge.backend.Backend;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Diagnostic;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.value.ValueText;
import org.jspecify.annotations.Nullable;

/**
 * The state that belongs to one run of a plan.
 *
 * @param usesCache whether the run may read and fill the cache of tables and results
 * @param profile where the run reports its work, or null if it is not profiled
 */
public record ExecutionContext(
    Backend backend,
    List<@Nullable Object> parameters,
    StatementBudget budget,
    int threads,
    boolean usesCache,
    @Nullable ExecutionProfile profile) {
  public ExecutionContext withProfile(ExecutionProfile report) {
    return new ExecutionContext(backend, parameters, budget, threads, usesCache, report);
  }

  /** The value of a constant or a parameter. */
  public @Nullable Object valueOf(RexNode node) {
    return node instanceof RexDynamicParam parameter
        ? parameters.get(parameter.getIndex())
        : RexNodes.valueOf(node);
  }

  /** The number of rows that a limit or an offset stands for. */
  public long rowCount(@Nullable RexNode node, long ifAbsent) {
    if (node == null) {
      return ifAbsent;
    }
    if (valueOf(node) instanceof Long count && count >= 0) {
      return count;
    }
    throw new DatalogException(
        ErrorKind.BAD_VALUE, "a limit or offset cannot be " + ValueText.brief(valueOf(node)));
  }

  /** The error for a check that found {@code row}. */
  public static DatalogException violation(Plan.Check check, List<?> row) {
    Diagnostic diagnostic = check.diagnostic();
    String values = row.stream().map(ValueText::brief).collect(joining(", ", " (", ")"));
    return new DatalogException(
        diagnostic.kind(),
        diagnostic.span(),
        diagnostic.message() + " at" + values,
        diagnostic.advice());
  }
}
