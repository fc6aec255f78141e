package org.hornbridge.engine.memory;

import com.google.common.collect.ImmutableSet;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.calcite.rel.RelNode;
import org.hornbridge.algebra.DerivedRelation;
import org.hornbridge.algebra.Plan;
import org.hornbridge.algebra.ProcedureCall;
import org.hornbridge.algebra.RelNodes;
import org.hornbridge.algebra.RelationScan;
import org.hornbridge.algebra.StoredScan;
import org.hornbridge.engine.SharedScanPlan;
import org.hornbridge.engine.memory.cache.PlanFingerprint;
import org.jspecify.annotations.Nullable;

/**
 * One unit of a plan's evaluation: a stratum, a check or an output.
 *
 * @param defines the relations of a stratum
 * @param inputs the relations that it reads
 */
record PlanTask(
    RelNode algebra,
    List<DerivedRelation> defines,
    Plan.@Nullable Check check,
    Set<DerivedRelation> inputs,
    Set<SharedScanPlan.Slice> slices) {
  /** The plan's tasks in the order of evaluation, which ends with the outputs. */
  static List<PlanTask> of(Plan plan, SharedScanPlan reads) {
    List<PlanTask> tasks = new ArrayList<>();
    plan.strata()
        .forEach(stratum -> tasks.add(of(stratum.algebra(), stratum.relations(), null, reads)));
    plan.checks().forEach(check -> tasks.add(of(check.violations(), List.of(), check, reads)));
    plan.outputs().forEach(output -> tasks.add(of(output.algebra(), List.of(), null, reads)));
    return tasks;
  }

  private static PlanTask of(
      RelNode root,
      List<DerivedRelation> defines,
      Plan.@Nullable Check check,
      SharedScanPlan reads) {
    Set<DerivedRelation> inputs = new HashSet<>();
    RelNodes.find(root, RelationScan.class).forEach(scan -> inputs.add(scan.relation()));
    RelNodes.find(root, ProcedureCall.class).forEach(call -> inputs.addAll(call.relations()));
    return new PlanTask(
        root,
        defines,
        check,
        inputs,
        RelNodes.find(root, StoredScan.class).stream()
            .map(reads::sliceFor)
            .collect(ImmutableSet.toImmutableSet()));
  }

  static List<PlanFingerprint> fingerprints(List<PlanTask> tasks) {
    Map<DerivedRelation, Map.Entry<PlanFingerprint, Integer>> earlier = new HashMap<>();
    List<PlanFingerprint> fingerprints = new ArrayList<>();
    for (PlanTask task : tasks) {
      PlanFingerprint fingerprint = PlanFingerprint.of(task.algebra, earlier);
      IntStream.range(0, task.defines.size())
          .forEach(i -> earlier.put(task.defines.get(i), Map.entry(fingerprint, i)));
      fingerprints.add(fingerprint);
    }
    return fingerprints;
  }

  /** The number of tables that it produces. */
  int resultCount() {
    return Math.max(1, defines.size());
  }
}
