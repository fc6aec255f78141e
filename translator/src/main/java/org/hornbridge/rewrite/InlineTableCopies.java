package org.hornbridge.rewrite;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.hornbridge.check.CheckedProgram.Definition;
import org.hornbridge.check.Predicate;
import org.hornbridge.check.TypedClause;
import org.hornbridge.check.TypedClause.Read;
import org.hornbridge.check.TypedClause.Step;
import org.hornbridge.check.TypedExpression;
import org.hornbridge.function.Overload;
import org.hornbridge.program.RowRetention;
import org.hornbridge.value.Type;

/**
 * Avoids deduplicating input where duplicates cannot affect any reader. A relation that only copies
 * a table is replaced by the table, and the rows of a procedure are kept without deduplication.
 */
final class InlineTableCopies {
  private final Map<Predicate, TypedClause> copies = new HashMap<>();

  /** The relations whose rows something counts or shows. */
  private final Set<Predicate> mustBeDistinct;

  private InlineTableCopies(List<Predicate.Derived> queried) {
    this.mustBeDistinct = new HashSet<>(queried);
  }

  static List<Definition> apply(List<Definition> definitions, List<Predicate.Derived> queried) {
    InlineTableCopies pass = new InlineTableCopies(queried);
    definitions.stream()
        .filter(InlineTableCopies::isCopy)
        .forEach(copy -> pass.copies.put(copy.predicate(), copy.clauses().get(0)));
    List<Definition> inlined = definitions.stream().map(pass::unfold).toList();
    return inlined.stream()
        .map(
            each ->
                each.clauses().isEmpty()
                        && each.predicate().declaration().retention()
                            instanceof RowRetention.Distinct
                        && !pass.mustBeDistinct.contains(each.predicate())
                    ? new Definition(
                        each.predicate(),
                        each.inputTypes(),
                        each.types(),
                        List.of(),
                        each.calls(),
                        true)
                    : each)
        .toList();
  }

  /**
   * Whether a relation copies every column of a table. A projection is not inlined, because it
   * could hide a great many duplicates.
   */
  private static boolean isCopy(Definition definition) {
    if (definition.clauses().size() != 1 || !DefinitionGraph.isPlainSet(definition)) {
      return false;
    }
    TypedClause clause = definition.clauses().get(0);
    return clause.steps().size() == 1
        && clause.steps().get(0) instanceof Read read
        && read.predicate() instanceof Predicate.Stored stored
        && read.conditions().isEmpty()
        && clause.head().stream()
            .map(TypedExpressions::withoutWidening)
            .allMatch(TypedExpression.Slot.class::isInstance)
        && clause.head().stream().map(TypedExpressions::withoutWidening).distinct().count()
            == stored.columns().size();
  }

  private Definition unfold(Definition definition) {
    DefinitionGraph.procedureInputs(definition).forEach(mustBeDistinct::add);
    boolean duplicateSensitive =
        definition.predicate().isDuplicateSensitive()
            || definition.predicate().declaration().retention() instanceof RowRetention.All;
    return definition.with(
        definition.predicate(),
        definition.clauses().stream()
            .map(
                clause ->
                    unfold(
                        clause,
                        TypedClauses.firstSlot(clause.steps()),
                        duplicateSensitive
                            || TypedClauses.hasTrait(clause, Overload.Trait.VOLATILE)))
            .toList());
  }

  private TypedClause unfold(TypedClause clause, int firstSlot, boolean duplicateSensitive) {
    if (clause.steps().isEmpty()) {
      return clause;
    }
    // A table's column may have a narrower type than the copy's.
    Map<Integer, Type> narrowed = new HashMap<>();
    Function<TypedExpression.Slot, TypedExpression> retype =
        slot ->
            TypedExpressions.widen(
                new TypedExpression.Slot(
                    slot.index(), narrowed.getOrDefault(slot.index(), slot.type())),
                slot.type());
    List<Step> steps = new ArrayList<>();
    int slot = firstSlot;
    for (Step step : clause.steps()) {
      Step changed = step;
      if (step instanceof Read read && duplicateSensitive) {
        mustBeDistinct.add(read.predicate());
      } else if (step instanceof Read read) {
        changed = unfold(read, slot, narrowed);
      } else if (step instanceof TypedClause.AntiJoin antiJoin) {
        changed = new TypedClause.AntiJoin(unfold(antiJoin.read(), slot, narrowed));
      } else if (step instanceof TypedClause.Lateral lateral) {
        boolean innerSensitive = lateral.function() != null && !lateral.function().isLattice();
        changed =
            new TypedClause.Lateral(
                lateral.shared(),
                unfold(
                    lateral.inner(),
                    lateral.shared().size(),
                    innerSensitive
                        || TypedClauses.hasTrait(lateral.inner(), Overload.Trait.VOLATILE)),
                lateral.function(),
                lateral.provisional(),
                lateral.span());
      }
      steps.add(narrowed.isEmpty() ? changed : TypedClauses.substitute(changed, retype));
      int filled = slot + TypedClauses.slotCount(step);
      narrowed.keySet().removeIf(index -> index >= filled);
      slot = filled;
    }
    return clause.with(
        steps,
        clause.head().stream().map(value -> TypedExpressions.substitute(value, retype)).toList());
  }

  private Read unfold(Read read, int firstSlot, Map<Integer, Type> narrowed) {
    TypedClause copy = copies.get(read.predicate());
    if (copy == null) {
      return read;
    }
    Read table = (Read) copy.steps().get(0);
    List<Integer> columns = new ArrayList<>();
    for (int column : read.columns()) {
      TypedExpression.Slot source =
          (TypedExpression.Slot) TypedExpressions.withoutWidening(copy.head().get(column));
      narrowed.put(firstSlot + columns.size(), source.type());
      columns.add(table.columns().get(source.index()));
    }
    return new Read(table.predicate(), columns, read.conditions());
  }
}
