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
import org.hornbridge.check.Expression;
import org.hornbridge.check.Predicate;
import org.hornbridge.check.TypedClause;
import org.hornbridge.check.TypedClause.Read;
import org.hornbridge.check.TypedClause.Step;
import org.hornbridge.function.AggregateFunction;
import org.hornbridge.function.Logic;
import org.hornbridge.program.Appearance;
import org.hornbridge.rewrite.Clauses;
import org.hornbridge.rewrite.Expressions;
import org.hornbridge.value.Type;
import org.hornbridge.value.ValueText;
import org.jspecify.annotations.Nullable;

/** A body that reads heights in place of relations, and keeps the values that a proof shows. */
final class TracedBody {
  /** Knows the relations that a body reads. */
  interface Subjects {
    /** Null for a relation whose rows have no proofs. */
    @Nullable Subject of(Predicate relation);

    List<Type> types(Predicate relation);

    /** Its rows are the shared values and then the result. */
    Subject of(TypedClause.Lateral aggregate, Type result);
  }

  private final Subjects subjects;
  private final List<Step> steps = new ArrayList<>();
  private final List<Premise> premises = new ArrayList<>();
  private final List<Expression> shown = new ArrayList<>();
  private final List<Expression> heights = new ArrayList<>();

  /** For each slot of the original, its number here. */
  private final List<Integer> moved = new ArrayList<>();

  private final TypedClause clause;

  TracedBody(TypedClause original, Subjects subjects) {
    this.subjects = subjects;
    moved.addAll(Collections.nCopies(Clauses.firstSlot(original.steps()), 0));
    original.steps().forEach(this::add);
    this.clause = original.with(steps, original.head().stream().map(this::move).toList());
  }

  /** The new body, with the original's head. */
  TypedClause clause() {
    return clause;
  }

  List<Premise> premises() {
    return premises;
  }

  /** The values of the premises. */
  List<Expression> shown() {
    return shown;
  }

  /** The heights of the premises that have proofs. */
  List<Expression> heights() {
    return heights;
  }

  private void add(Step step) {
    int first =
        steps.isEmpty() && !(step instanceof Read) ? 1 : Clauses.slotAt(steps, steps.size());
    if (step instanceof Read read) {
      read(read, first);
      return;
    }
    if (step instanceof TypedClause.Exclude exclude) {
      int before = moved.size();
      IntStream.range(0, Clauses.width(exclude.read())).forEach(i -> moved.add(first + i));
      steps.add(Clauses.substitute(step, this::move));
      moved.subList(before, moved.size()).clear();
      absent(((TypedClause.Exclude) steps.get(steps.size() - 1)).read(), first);
      return;
    }
    steps.add(Clauses.substitute(step, this::move));
    IntStream.range(0, Clauses.width(step)).forEach(i -> moved.add(first + i));
    if (Iterables.getLast(steps) instanceof TypedClause.Lateral lateral) {
      nested(lateral, first);
    }
  }

  private void read(Read read, int first) {
    Predicate relation = read.predicate();
    Subject subject = subjects.of(relation);
    boolean whole = subject != null || Facts.appearance(relation) instanceof Appearance.Written;
    List<Type> types = subject != null ? subject.rankedTypes() : subjects.types(relation);
    List<Integer> columns =
        whole ? IntStream.range(0, types.size()).boxed().toList() : read.columns();
    read.columns().forEach(column -> moved.add(first + columns.indexOf(column)));
    if (read.columns().isEmpty()) {
      moved.add(first);
    }
    List<Expression> own = Clauses.nextSlots(steps, columns.stream().map(types::get).toList());
    List<Expression> conditions =
        new ArrayList<>(read.conditions().stream().map(this::move).toList());
    if (subject != null) {
      // The least of no heights is NULL.
      conditions.add(new Expression.Test(Logic.IS_NOT_NULL, List.of(Iterables.getLast(own))));
      heights.add(Iterables.getLast(own));
      premises.add(new Premise.Proved(subject, shown.size()));
      shown.addAll(own);
    } else if (!(Facts.appearance(relation) instanceof Appearance.Hidden)) {
      given(
          own,
          values ->
              whole
                  ? Facts.row(relation, values)
                  : Facts.atom(relation, columns, Lists.transform(values, ValueText::literal)));
    }
    steps.add(new Read(subject == null ? relation : subject.heights(), columns, conditions));
  }

  /** Shows a negated atom with the values that its conditions equate its columns with. */
  private void absent(Read read, int first) {
    Map<Integer, Expression> known = new TreeMap<>();
    Map<Integer, Integer> twins = new HashMap<>();
    for (Expression condition : read.conditions()) {
      int column = Expressions.slots(condition).max().orElse(-1) - first;
      for (Expression side : Expressions.operands(condition)) {
        int other = Expressions.slots(side).max().orElse(-1) - first;
        if (other < 0 && column >= 0) {
          known.put(column, side);
        } else if (known.containsKey(other) && other < column) {
          known.put(column, known.get(other));
        } else if (other < column) {
          twins.put(column, twins.computeIfAbsent(other, same -> same));
        }
      }
    }
    List<Integer> positions = List.copyOf(known.keySet());
    given(
        List.copyOf(known.values()),
        values ->
            "not "
                + Facts.atom(
                    read.predicate(),
                    read.columns(),
                    IntStream.range(0, read.columns().size())
                        .mapToObj(
                            i ->
                                positions.contains(i)
                                    ? ValueText.literal(values.get(positions.indexOf(i)))
                                    : twins.containsKey(i) ? "_" + (twins.get(i) + 1) : "_")
                        .toList()));
  }

  private void nested(TypedClause.Lateral lateral, int first) {
    AggregateFunction function = lateral.function();
    if (function == null) {
      given(
          lateral.shared().stream()
              .filter(value -> !(value instanceof Expression.Constant))
              .toList(),
          values ->
              "no match for "
                  + Facts.source(lateral.span())
                  + (values.isEmpty() ? "" : " with " + Facts.values(values)));
      return;
    }
    Type result = requireNonNull(function.resultType(lateral.inner().head().get(0).type()));
    premises.add(new Premise.Proved(subjects.of(lateral, result), shown.size()));
    shown.addAll(lateral.shared());
    shown.add(new Expression.Slot(first, result));
    shown.add(new Expression.Constant(0L, Type.BIGINT));
  }

  private void given(List<Expression> values, Function<List<@Nullable Object>, String> fact) {
    premises.add(new Premise.Given(fact, shown.size(), values.size()));
    shown.addAll(values);
  }

  private Expression move(Expression expression) {
    return Expressions.substitute(
        expression, slot -> new Expression.Slot(moved.get(slot.index()), slot.type()));
  }
}
