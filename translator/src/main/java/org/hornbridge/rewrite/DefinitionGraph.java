package org.hornbridge.rewrite;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.hornbridge.check.CheckedProgram.Definition;
import org.hornbridge.check.Predicate;
import org.hornbridge.check.StronglyConnectedComponents;
import org.hornbridge.check.TypedClause;
import org.hornbridge.function.Overload;
import org.hornbridge.program.RowRetention;

/**
 * The dependency graph of typed definitions, and the properties of definitions that the rewrites
 * test.
 */
public final class DefinitionGraph {
  private DefinitionGraph() {}

  /** The strata that the queried relations depend on, in evaluation order. */
  public static List<List<Definition>> strata(
      List<Definition> definitions, List<Predicate.Derived> queried) {
    Map<Predicate, Definition> byName = new HashMap<>();
    definitions.forEach(definition -> byName.put(definition.predicate(), definition));
    return StronglyConnectedComponents.<Predicate>of(
            List.copyOf(queried),
            name ->
                dependencies(requireNonNull(byName.get(name)))
                    .filter(byName::containsKey)
                    .distinct()
                    .toList())
        .stream()
        .map(stratum -> stratum.stream().map(name -> requireNonNull(byName.get(name))).toList())
        .toList();
  }

  public static Stream<Predicate> dependencies(Definition definition) {
    return Stream.concat(
        procedureInputs(definition),
        definition.clauses().stream()
            .flatMap(TypedClauses::allReads)
            .map(TypedClause.Read::predicate));
  }

  public static Stream<Predicate> procedureInputs(Definition definition) {
    return definition.calls().stream().flatMap(call -> call.inputs().stream());
  }

  /** The relations that must be complete before this one is begun. */
  public static Stream<Predicate> nonMonotoneDependencies(Definition definition) {
    return definition.predicate().isDuplicateSensitive()
        ? dependencies(definition)
        : Stream.concat(
            procedureInputs(definition),
            definition.clauses().stream()
                .flatMap(TypedClauses::nestedReads)
                .map(TypedClause.Read::predicate));
  }

  /**
   * Whether its rows depend only on its clauses, and not on the order or the rounds in which they
   * are derived.
   */
  public static boolean isOrderIndependent(Definition definition) {
    return definition.calls().isEmpty()
        && definition.predicate().declaration().retention() instanceof RowRetention.Distinct
        && definition.clauses().stream()
            .noneMatch(clause -> TypedClauses.hasTrait(clause, Overload.Trait.VOLATILE));
  }

  /** Whether it is just the set of the rows that its clauses give. */
  public static boolean isPlainSet(Definition definition) {
    return definition.predicate().aggregates().isEmpty() && isOrderIndependent(definition);
  }
}
