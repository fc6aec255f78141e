package org.hornbridge.provenance;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.hornbridge.check.Predicate;
import org.hornbridge.check.TypedClause;
import org.hornbridge.check.TypedClause.Read;
import org.hornbridge.check.TypedClause.Step;
import org.hornbridge.check.TypedExpression;
import org.hornbridge.function.AggregateFunction;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.program.ProofDisplay;
import org.hornbridge.rewrite.TypedClauses;
import org.hornbridge.rewrite.TypedExpressions;
import org.hornbridge.value.Type;
import org.hornbridge.value.ValueText;
import org.jspecify.annotations.Nullable;

/**
 * A clause's body rewritten for proofs: it reads each relation's heights in place of the relation,
 * and collects the values of its premises.
 */
final class TracedBody {
  /** Looks up the proof subjects and column types of the relations that a body reads. */
  interface Subjects {
    /** Null for a relation whose rows have no proofs. */
    @Nullable TracedRelation of(Predicate relation);

    List<Type> types(Predicate relation);

    /** The subject for an aggregate, whose rows are the shared values followed by the result. */
    TracedRelation of(TypedClause.Lateral aggregate, Type result);
  }

  private final Subjects subjects;
  private final List<Step> steps = new ArrayList<>();
  private final List<Premise> premises = new ArrayList<>();
  private final List<TypedExpression> premiseValues = new ArrayList<>();
  private final List<TypedExpression> heights = new ArrayList<>();

  /** For each slot of the original, its number here. */
  private final List<Integer> slotMap = new ArrayList<>();

  private final TypedClause clause;

  TracedBody(TypedClause original, Subjects subjects) {
    this.subjects = subjects;
    slotMap.addAll(Collections.nCopies(TypedClauses.firstSlot(original.steps()), 0));
    original.steps().forEach(this::add);
    this.clause = original.with(steps, original.head().stream().map(this::remap).toList());
  }

  /** The new body, with the original's head. */
  TypedClause clause() {
    return clause;
  }

  List<Premise> premises() {
    return premises;
  }

  /** The values of the premises. */
  List<TypedExpression> premiseValues() {
    return premiseValues;
  }

  /** The heights of the premises that have proofs. */
  List<TypedExpression> heights() {
    return heights;
  }

  private void add(Step step) {
    int first =
        steps.isEmpty() && !(step instanceof Read) ? 1 : TypedClauses.slotAt(steps, steps.size());
    if (step instanceof Read read) {
      addRead(read, first);
      return;
    }
    if (step instanceof TypedClause.AntiJoin antiJoin) {
      int before = slotMap.size();
      IntStream.range(0, TypedClauses.slotCount(antiJoin.read()))
          .forEach(i -> slotMap.add(first + i));
      steps.add(TypedClauses.substitute(step, this::remap));
      slotMap.subList(before, slotMap.size()).clear();
      addNegatedPremise(((TypedClause.AntiJoin) steps.get(steps.size() - 1)).read(), first);
      return;
    }
    steps.add(TypedClauses.substitute(step, this::remap));
    IntStream.range(0, TypedClauses.slotCount(step)).forEach(i -> slotMap.add(first + i));
    if (Iterables.getLast(steps) instanceof TypedClause.Lateral lateral) {
      addLateralPremise(lateral, first);
    }
  }

  private void addRead(Read read, int first) {
    Predicate relation = read.predicate();
    TracedRelation subject = subjects.of(relation);
    boolean whole =
        subject != null || FactFormatter.proofDisplay(relation) instanceof ProofDisplay.Custom;
    List<Type> types = subject != null ? subject.typesWithHeight() : subjects.types(relation);
    List<Integer> columns =
        whole ? IntStream.range(0, types.size()).boxed().toList() : read.columns();
    read.columns().forEach(column -> slotMap.add(first + columns.indexOf(column)));
    if (read.columns().isEmpty()) {
      slotMap.add(first);
    }
    List<TypedExpression> own =
        TypedClauses.nextSlots(steps, columns.stream().map(types::get).toList());
    List<TypedExpression> conditions =
        new ArrayList<>(read.conditions().stream().map(this::remap).toList());
    if (subject != null) {
      // The minimum over an empty set of heights is NULL.
      conditions.add(
          new TypedExpression.Logical(
              ConditionOperator.IS_NOT_NULL, List.of(Iterables.getLast(own))));
      heights.add(Iterables.getLast(own));
      premises.add(new Premise.Proved(subject, premiseValues.size()));
      premiseValues.addAll(own);
    } else if (!(FactFormatter.proofDisplay(relation) instanceof ProofDisplay.Hidden)) {
      addLeafPremise(
          own,
          values ->
              whole
                  ? FactFormatter.row(relation, values)
                  : FactFormatter.atom(
                      relation, columns, Lists.transform(values, ValueText::literal)));
    }
    steps.add(new Read(subject == null ? relation : subject.heights(), columns, conditions));
  }

  /** Shows a negated atom with the values that its conditions equate its columns with. */
  private void addNegatedPremise(Read read, int first) {
    Map<Integer, TypedExpression> known = new TreeMap<>();
    Map<Integer, Integer> equalColumns = new HashMap<>();
    for (TypedExpression condition : read.conditions()) {
      int column = TypedExpressions.slots(condition).max().orElse(-1) - first;
      for (TypedExpression side : TypedExpressions.operands(condition)) {
        int other = TypedExpressions.slots(side).max().orElse(-1) - first;
        if (other < 0 && column >= 0) {
          known.put(column, side);
        } else if (known.containsKey(other) && other < column) {
          known.put(column, known.get(other));
        } else if (other < column) {
          equalColumns.put(column, equalColumns.computeIfAbsent(other, same -> same));
        }
      }
    }
    List<Integer> positions = List.copyOf(known.keySet());
    addLeafPremise(
        List.copyOf(known.values()),
        values ->
            "not "
                + FactFormatter.atom(
                    read.predicate(),
                    read.columns(),
                    IntStream.range(0, read.columns().size())
                        .mapToObj(
                            i ->
                                positions.contains(i)
                                    ? ValueText.literal(values.get(positions.indexOf(i)))
                                    : equalColumns.containsKey(i)
                                        ? "_" + (equalColumns.get(i) + 1)
                                        : "_")
                        .toList()));
  }

  private void addLateralPremise(TypedClause.Lateral lateral, int first) {
    AggregateFunction function = lateral.function();
    if (function == null) {
      addLeafPremise(
          lateral.shared().stream()
              .filter(value -> !(value instanceof TypedExpression.Constant))
              .toList(),
          values ->
              "no match for "
                  + FactFormatter.source(lateral.span())
                  + (values.isEmpty() ? "" : " with " + FactFormatter.values(values)));
      return;
    }
    Type result = requireNonNull(function.resultType(lateral.inner().head().get(0).type()));
    premises.add(new Premise.Proved(subjects.of(lateral, result), premiseValues.size()));
    premiseValues.addAll(lateral.shared());
    premiseValues.add(new TypedExpression.Slot(first, result));
    premiseValues.add(new TypedExpression.Constant(0L, Type.BIGINT));
  }

  private void addLeafPremise(
      List<TypedExpression> values, Function<List<@Nullable Object>, String> formatter) {
    premises.add(new Premise.Leaf(formatter, premiseValues.size(), values.size()));
    premiseValues.addAll(values);
  }

  private TypedExpression remap(TypedExpression expression) {
    return TypedExpressions.substitute(
        expression, slot -> new TypedExpression.Slot(slotMap.get(slot.index()), slot.type()));
  }
}
