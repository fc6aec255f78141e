package org.hornbridge.bridge;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.hornbridge.backend.Backend;
import org.hornbridge.backend.RecursiveCteRunner;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Diagnostic;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.session.SessionRuleViews;

/**
 * The plan for SQL that the driver must help with: its rule references, and the recursive CTEs that
 * the driver evaluates.
 */
final class BridgePlan {
  private final BridgedStatement statement;
  private final List<PlannedRecursion> recursions = new ArrayList<>();
  private final List<Diagnostic> warnings;
  private final ReferencePlan references;

  /** A recursive CTE that the driver evaluates instead of the backend. */
  record PlannedRecursion(RecursiveCteRanges syntax, RecursiveCteRunner runner) {}

  BridgePlan(BridgedStatement statement) {
    this.statement = statement;
    this.warnings = new ArrayList<>(statement.warnings());
    SessionRuleViews hosted = statement.session().ruleViews();
    this.references =
        hosted == null
            ? new PrecomputedReferences(statement)
            : new HostedReferences(statement, hosted);
    statement.tableReferences().ctes().stream()
        .sorted(Comparator.comparingInt(TableReferences.Cte::close))
        .forEach(this::planRecursion);
  }

  BridgedStatement statement() {
    return statement;
  }

  List<Diagnostic> warnings() {
    return warnings;
  }

  ReferencePlan references() {
    return references;
  }

  /** The recursive CTEs, each after those that it reads. */
  List<PlannedRecursion> recursions() {
    return recursions;
  }

  private void planRecursion(TableReferences.Cte cte) {
    TableReferences tableReferences = statement.tableReferences();
    int references = RecursiveCteRanges.selfReferences(cte, tableReferences).size();
    boolean isRead =
        tableReferences.cteReferences().stream()
            .anyMatch(each -> each.cte().equals(cte) && !cte.contains(each.at()));
    if (references == 0 || !isRead) {
      return;
    }
    Backend backend = statement.session().backend();
    try {
      RecursiveCteRanges syntax = RecursiveCteRanges.of(cte, statement.tokens(), tableReferences);
      RecursiveCteRunner runner = backend.recursiveCteRunner(syntax.distinct(), references == 1);
      if (runner != null && !this.references.isUnusedRecursion(cte.name())) {
        recursions.add(new PlannedRecursion(syntax, runner));
      }
    } catch (DatalogException e) {
      if (backend.recursiveCteRunner(true, true) != null) {
        warnLeftToBackend(cte, e.diagnostics().get(0).message());
      }
    }
  }

  private void warnLeftToBackend(TableReferences.Cte cte, String reason) {
    warnings.add(
        new Diagnostic(
            ErrorKind.WARNING,
            statement.tokens().span(cte.open()),
            "the backend runs the WITH query "
                + cte.name().text()
                + " itself, because of "
                + reason,
            "If it recurses over a cycle, it may never end there. Write it as rules."));
  }
}
