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
import org.hornbridge.algebra.Algebra;
import org.hornbridge.algebra.Plan;
import org.hornbridge.algebra.ProcedureCall;
import org.hornbridge.algebra.Relation;
import org.hornbridge.algebra.RelationScan;
import org.hornbridge.algebra.StoredScan;
import org.hornbridge.engine.Reads;
import org.hornbridge.engine.memory.cache.Recipe;
import org.jspecify.annotations.Nullable;

/**
 * One tree of a plan: a stratum, a check or an output.
 *
 * @param defines the relations of a stratum
 * @param inputs the relations that it reads
 */
record Task(
    RelNode algebra,
    List<Relation> defines,
    Plan.@Nullable Check check,
    Set<Relation> inputs,
    Set<Reads.Slice> slices) {
  /** In the order to run them in, which ends with the outputs. */
  static List<Task> of(Plan plan, Reads reads) {
    List<Task> tasks = new ArrayList<>();
    plan.strata()
        .forEach(stratum -> tasks.add(of(stratum.algebra(), stratum.relations(), null, reads)));
    plan.checks().forEach(check -> tasks.add(of(check.violations(), List.of(), check, reads)));
    plan.outputs().forEach(output -> tasks.add(of(output.algebra(), List.of(), null, reads)));
    return tasks;
  }

  private static Task of(
      RelNode root, List<Relation> defines, Plan.@Nullable Check check, Reads reads) {
    Set<Relation> inputs = new HashSet<>();
    Algebra.find(root, RelationScan.class).forEach(scan -> inputs.add(scan.relation()));
    Algebra.find(root, ProcedureCall.class).forEach(call -> inputs.addAll(call.relations()));
    return new Task(
        root,
        defines,
        check,
        inputs,
        Algebra.find(root, StoredScan.class).stream()
            .map(reads::serving)
            .collect(ImmutableSet.toImmutableSet()));
  }

  static List<Recipe> recipes(List<Task> tasks) {
    Map<Relation, Map.Entry<Recipe, Integer>> earlier = new HashMap<>();
    List<Recipe> recipes = new ArrayList<>();
    for (Task task : tasks) {
      Recipe recipe = Recipe.of(task.algebra, earlier);
      IntStream.range(0, task.defines.size())
          .forEach(i -> earlier.put(task.defines.get(i), Map.entry(recipe, i)));
      recipes.add(recipe);
    }
    return recipes;
  }

  /** How many tables it gives. */
  int resultCount() {
    return Math.max(1, defines.size());
  }
}
