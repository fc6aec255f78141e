package org.hornbridge.planner;

import static java.util.stream.Collectors.joining;

import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.hornbridge.algebra.DerivedRelation;
import org.hornbridge.algebra.Plan;
import org.hornbridge.algebra.RecursiveUnion;
import org.hornbridge.engine.SharedScanPlan;

/** Writes a plan for EXPLAIN. */
final class PlanFormatter {
  private final StringBuilder text = new StringBuilder();

  private PlanFormatter() {}

  static String of(Plan plan, SharedScanPlan reads) {
    PlanFormatter out = new PlanFormatter();
    reads.slices().forEach(slice -> out.line(0, "Read: " + slice.sql()));
    int number = 0;
    for (Plan.Stratum stratum : plan.strata()) {
      String names =
          stratum.relations().stream().map(PlanFormatter::declaration).collect(joining(", "));
      out.line(0, "Stratum " + ++number + ": " + names);
      if (stratum.algebra() instanceof RecursiveUnion recursion) {
        out.recursion(recursion);
      } else {
        out.tree(1, stratum.algebra());
      }
    }
    for (Plan.Check check : plan.checks()) {
      out.line(0, "Fail if " + check.diagnostic().message() + ":");
      out.tree(1, check.violations());
    }
    number = 0;
    for (Plan.Output output : plan.outputs()) {
      out.line(0, ("Result " + ++number + ": " + output.name()).strip());
      out.tree(1, output.algebra());
    }
    return out.text.toString().stripTrailing();
  }

  private void recursion(RecursiveUnion recursion) {
    line(1, "RecursiveUnion");
    for (RecursiveUnion.Member member : recursion.members()) {
      line(2, member.relation().name() + ", merged by " + member.mergePolicy());
      for (RelNode seed : member.seeds()) {
        line(3, "seed");
        tree(4, seed);
      }
      for (RelNode step : member.steps()) {
        line(3, "step");
        tree(4, step);
      }
    }
  }

  private static String declaration(DerivedRelation relation) {
    return relation.name()
        + relation.columns().stream()
            .map(c -> c.name() + " " + c.type())
            .collect(joining(", ", "(", ")"));
  }

  private void tree(int depth, RelNode node) {
    text.append(RelOptUtil.toString(node).indent(2 * depth));
  }

  private void line(int depth, String line) {
    text.append(line.indent(2 * depth));
  }
}
