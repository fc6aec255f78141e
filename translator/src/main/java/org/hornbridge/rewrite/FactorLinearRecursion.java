package org.hornbridge.rewrite;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hornbridge.check.CheckedProgram;
import org.hornbridge.check.Predicate;
import org.hornbridge.check.TypedClause;
import org.hornbridge.check.TypedClause.Read;
import org.hornbridge.check.TypedClause.Step;
import org.hornbridge.check.TypedExpression;
import org.hornbridge.function.AggregateFunction;
import org.hornbridge.function.Overload;
import org.hornbridge.value.Type;
import org.hornbridge.value.Types;
import org.jspecify.annotations.Nullable;

/**
 * Factors a linear recursion with bound columns, so that it does not compute answers for every
 * intermediate value as magic sets would. Each recursive clause must pass through either the bound
 * columns or the free columns unchanged. Clauses of the second kind become a reachability relation,
 * the walk, from each demanded key to the keys whose rows it inherits.
 *
 * <p>A recursive {@code min} or {@code max} is factored if every recursive clause is of the second
 * kind, and adds an increment to the {@link PathWeight}. The walk then holds the best sum of
 * increments.
 */
final class FactorLinearRecursion {
  private static final int MAX_CLAUSES = 100;

  private final AdornedPredicate adorned;
  private final Predicate.Derived walk;
  private final List<AdornedPredicate.Body> bodies = new ArrayList<>();
  private final List<Type> walkTypes;
  private final @Nullable PathWeight weight;
  private boolean walks;

  FactorLinearRecursion(AdornedPredicate adorned) {
    this.adorned = adorned;
    this.weight = PathWeight.of(adorned.original());
    List<String> keys = adorned.magicPredicate().columns();
    List<String> names = new ArrayList<>(keys);
    keys.forEach(name -> names.add(name + "'"));
    this.walkTypes = new ArrayList<>(adorned.keyTypes());
    walkTypes.addAll(adorned.keyTypes());
    Map<Integer, AggregateFunction> aggregates = new HashMap<>();
    if (weight != null) {
      aggregates.put(names.size(), weight.function());
      names.add(adorned.predicate().columns().get(weight.column()));
      walkTypes.add(weight.type());
    }
    this.walk =
        Predicate.Derived.of(
            Predicate.Derived.helper(
                    "walk of " + adorned.predicate().name(), names, adorned.predicate().span())
                .declaration(),
            aggregates);
  }

  /** Whether the clauses that {@link #factor} gave use the walk. */
  boolean walks() {
    return walks;
  }

  /**
   * The walk relation, which the clauses may define and read: pairs of a demanded key and a key
   * that it reaches.
   */
  CheckedProgram.Definition walkDefinition() {
    return CheckedProgram.Definition.of(walk, walkTypes, List.of());
  }

  /**
   * The clauses of the adorned predicate, or null if the recursion cannot be factored. Every
   * demanded key walks separately, so a walk is used only with {@code mayWalk}.
   */
  @Nullable List<AdornedPredicate.Body> factor(boolean mayWalk) {
    CheckedProgram.Definition original = adorned.original();
    if ((weight == null && !DefinitionGraph.isPlainSet(original))
        || original.clauses().size() > MAX_CLAUSES) {
      return null;
    }
    List<Integer> free =
        IntStream.range(0, original.types().size())
            .boxed()
            .filter(column -> !adorned.boundColumns().contains(column))
            .filter(column -> weight == null || column != weight.column())
            .toList();
    List<TypedClause> exits = new ArrayList<>();

    for (TypedClause clause : original.clauses()) {
      List<Read> own =
          TypedClauses.allReads(clause)
              .filter(read -> read.predicate().equals(original.predicate()))
              .toList();
      int position = own.size() == 1 ? clause.steps().indexOf(own.get(0)) : -1;
      if (own.isEmpty()) {
        exits.add(clause);
      } else if (position < 0) {
        return null;
      } else if (weight == null && passesThrough(clause, position, adorned.boundColumns())) {
        bodies.add(
            new AdornedPredicate.Body(
                adorned.predicate(),
                TypedClauses.redirect(
                    clause,
                    read ->
                        read.predicate().equals(original.predicate())
                            ? adorned.predicate()
                            : read.predicate()),
                adorned.predicate()));
      } else if (mayWalk
          && !free.isEmpty()
          && passesThrough(clause, position, free)
          && (weight == null
              ? addWalk(clause, position)
              : addWeightedWalk(clause, position, weight))) {
        walks = true;
      } else {
        return null;
      }
    }
    for (TypedClause exit : exits) {
      bodies.add(adorned.guarded(exit));
      if (walks) {
        List<TypedExpression> head = new ArrayList<>(exit.head());
        List<TypedExpression> pair = TypedClauses.nextSlots(exit.steps(), walkTypes);
        IntStream.range(0, adorned.boundColumns().size())
            .forEach(i -> head.set(adorned.boundColumns().get(i), pair.get(i)));
        if (weight != null) {
          head.set(
              weight.column(),
              weight.add(head.get(weight.column()), pair.get(pair.size() - 1), exit.ruleSpan()));
        }
        bodies.add(new AdornedPredicate.Body(adorned.predicate(), joinWalk(exit, head), walk));
      }
    }
    return bodies;
  }

  /**
   * The walk also visits keys that have no row, so it must not meet a negative cycle there that the
   * relation itself would never enter.
   */
  private boolean addWeightedWalk(TypedClause clause, int position, PathWeight weight) {
    int offset = ((Read) clause.steps().get(position)).columns().indexOf(weight.column());
    TypedClause step =
        offset < 0
            ? null
            : weight.withoutAddend(clause, TypedClauses.slotAt(clause.steps(), position) + offset);
    return step != null
        && (weight.neverImproves(step.head().get(weight.column()))
            || adorned.original().clauses().stream()
                .filter(
                    exit ->
                        TypedClauses.reads(exit)
                            .noneMatch(
                                read -> read.predicate().equals(adorned.original().predicate())))
                .anyMatch(exit -> weight.covers(exit, step, adorned.boundColumns())))
        && addWalk(step, position);
  }

  /** Whether some columns go from the recursive read straight to the head, and nowhere else. */
  private static boolean passesThrough(TypedClause clause, int position, List<Integer> columns) {
    Read read = (Read) clause.steps().get(position);
    int first = TypedClauses.slotAt(clause.steps(), position);
    return columns.stream()
        .allMatch(
            column -> {
              int slot = first + read.columns().indexOf(column);
              return read.columns().contains(column)
                  && clause.head().get(column) instanceof TypedExpression.Slot kept
                  && kept.index() == slot
                  && TypedClauses.expressions(clause)
                          .flatMapToInt(TypedExpressions::slots)
                          .filter(used -> used == slot)
                          .count()
                      == 1;
            });
  }

  /**
   * Adds the clause, without its recursive read, as a step of the walk from the head's key to that
   * read's key. Returns false if that is not possible.
   */
  private boolean addWalk(TypedClause clause, int position) {
    Read read = (Read) clause.steps().get(position);
    // Removing the recursive read is unsafe if it may be guarding an expression that can fail.
    if (!read.columns().containsAll(adorned.boundColumns())
        || TypedClauses.hasTrait(clause, Overload.Trait.MAY_FAIL)
        || clause.steps().stream()
            .anyMatch(
                step ->
                    step instanceof TypedClause.Lateral || step instanceof TypedClause.Unnest)) {
      return false;
    }
    int first = TypedClauses.slotAt(clause.steps(), position);
    int width = TypedClauses.slotCount(read);
    List<Step> joins =
        TypedClauses.reads(clause)
            .<Step>map(each -> new Read(each.predicate(), each.columns(), List.of()))
            .collect(Collectors.toCollection(ArrayList::new));
    if (clause.steps().stream().limit(joins.size()).anyMatch(step -> !(step instanceof Read))) {
      return false;
    }
    int joined = TypedClauses.slotAt(joins, joins.size());
    joins.remove(position);
    List<Step> rest = new ArrayList<>();
    TypedClauses.reads(clause)
        .forEach(
            each ->
                each.conditions()
                    .forEach(condition -> rest.add(new TypedClause.Filter(condition))));
    rest.addAll(clause.steps().subList(joins.size() + 1, clause.steps().size()));
    Function<TypedExpression.Slot, TypedExpression> shift =
        slot ->
            slot.index() < first
                ? slot
                : new TypedExpression.Slot(slot.index() - width, slot.type());
    Map<Integer, TypedExpression> next = new LinkedHashMap<>();
    for (int column : adorned.boundColumns()) {
      int slot = first + read.columns().indexOf(column);
      Type type = adorned.original().types().get(column);
      TypedExpression.Slot equated =
          equatedSlot(
              rest, slot, other -> other < first || (other >= first + width && other < joined));
      if (equated == null || !Types.isSubtype(equated.type(), type)) {
        return false;
      }
      next.put(slot, TypedExpressions.widen(shift.apply(equated), type));
    }
    Function<TypedExpression.Slot, TypedExpression> values =
        slot -> next.getOrDefault(slot.index(), shift.apply(slot));
    rest.forEach(step -> joins.add(TypedClauses.substitute(step, values)));
    TypedClause step =
        clause.with(
            joins,
            clause.head().stream()
                .map(value -> TypedExpressions.substitute(value, values))
                .toList());
    addWalkClauses(step, next.values());
    return true;
  }

  /**
   * Adds the clauses that take a step to the key {@code next}: from a demanded key, and from one
   * that the walk has reached.
   */
  private void addWalkClauses(TypedClause step, Collection<TypedExpression> next) {
    List<TypedExpression> reached = TypedClauses.nextSlots(step.steps(), walkTypes);
    List<TypedExpression> first = concat(adorned.key(step), next);
    List<TypedExpression> further = concat(reached.subList(0, next.size()), next);
    if (weight != null) {
      TypedExpression increment = step.head().get(weight.column());
      first = concat(first, List.of(increment));
      further =
          concat(
              further,
              List.of(weight.add(reached.get(reached.size() - 1), increment, step.ruleSpan())));
    }
    bodies.add(
        new AdornedPredicate.Body(walk, adorned.joinMagic(step, first), adorned.magicPredicate()));
    bodies.add(new AdornedPredicate.Body(walk, joinWalk(step, further), walk));
  }

  /** Finds an allowed slot that some condition equates with {@code slot}. */
  private static TypedExpression.@Nullable Slot equatedSlot(
      List<Step> steps, int slot, IntPredicate allowed) {
    return steps.stream()
        .filter(TypedClause.Filter.class::isInstance)
        .map(
            step ->
                TypedExpressions.equalityOperands(TypedClauses.expressions(step).get(0)).stream()
                    .filter(TypedExpression.Slot.class::isInstance)
                    .map(TypedExpression.Slot.class::cast)
                    .toList())
        .filter(sides -> sides.stream().anyMatch(side -> side.index() == slot))
        .flatMap(List::stream)
        .filter(side -> allowed.test(side.index()))
        .findFirst()
        .orElse(null);
  }

  /** The clause's body restricted to the keys that the walk has reached, with the given head. */
  private TypedClause joinWalk(TypedClause clause, List<TypedExpression> head) {
    List<TypedExpression> pair = TypedClauses.nextSlots(clause.steps(), walkTypes);
    int keys = adorned.boundColumns().size();
    return TypedClauses.appendRead(
        clause,
        walk,
        AdornedPredicate.notDistinct(pair.subList(keys, 2 * keys), adorned.key(clause)),
        head);
  }

  private static List<TypedExpression> concat(
      List<TypedExpression> first, Collection<TypedExpression> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }
}
