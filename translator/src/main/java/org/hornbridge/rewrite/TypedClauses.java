package org.hornbridge.rewrite;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hornbridge.check.Predicate;
import org.hornbridge.check.TypedClause;
import org.hornbridge.check.TypedClause.Read;
import org.hornbridge.check.TypedClause.Step;
import org.hornbridge.check.TypedExpression;
import org.hornbridge.function.Overload;
import org.hornbridge.value.Type;

/** Helpers that inspect and rewrite typed clauses. */
public final class TypedClauses {
  private TypedClauses() {}

  /** The reads that the body joins. */
  public static Stream<Read> reads(TypedClause clause) {
    return clause.steps().stream().filter(Read.class::isInstance).map(Read.class::cast);
  }

  /** The reads under a negation or an aggregate. */
  public static Stream<Read> nestedReads(TypedClause clause) {
    return clause.steps().stream()
        .flatMap(
            step ->
                step instanceof TypedClause.AntiJoin antiJoin
                    ? Stream.of(antiJoin.read())
                    : step instanceof TypedClause.Lateral lateral
                        ? allReads(lateral.inner())
                        : Stream.empty());
  }

  public static Stream<Read> allReads(TypedClause clause) {
    return Stream.concat(reads(clause), nestedReads(clause));
  }

  /** The expressions of a step, less those of a clause inside it. */
  public static List<TypedExpression> expressions(Step step) {
    if (step instanceof Read read) {
      return read.conditions();
    } else if (step instanceof TypedClause.AntiJoin antiJoin) {
      return antiJoin.read().conditions();
    } else if (step instanceof TypedClause.Filter filter) {
      return List.of(filter.condition());
    } else if (step instanceof TypedClause.Assign assign) {
      return List.of(assign.value());
    }
    return step instanceof TypedClause.Unnest unnest
        ? List.of(unnest.list())
        : ((TypedClause.Lateral) step).shared();
  }

  public static Stream<TypedExpression> expressions(TypedClause clause) {
    return Stream.concat(
        clause.steps().stream().flatMap(step -> expressions(step).stream()),
        clause.head().stream());
  }

  public static boolean hasTrait(TypedClause clause, Overload.Trait trait) {
    return expressions(clause).anyMatch(expression -> TypedExpressions.hasTrait(expression, trait))
        || clause.steps().stream()
            .anyMatch(
                step ->
                    step instanceof TypedClause.Lateral lateral
                        && hasTrait(lateral.inner(), trait));
  }

  /** Whether some subexpression in the body, or in a body inside it, passes a test. */
  static boolean bodyHas(TypedClause clause, java.util.function.Predicate<TypedExpression> test) {
    return clause.steps().stream()
        .anyMatch(
            step ->
                expressions(step).stream().flatMap(TypedExpressions::subexpressions).anyMatch(test)
                    || (step instanceof TypedClause.Lateral lateral
                        && bodyHas(lateral.inner(), test)));
  }

  /** How many slots a step fills. */
  public static int slotCount(Step step) {
    if (step instanceof Read read) {
      return Math.max(1, read.columns().size());
    }
    return step instanceof TypedClause.Assign
            || step instanceof TypedClause.Unnest
            || (step instanceof TypedClause.Lateral lateral && lateral.function() != null)
        ? 1
        : 0;
  }

  /** How many slots are filled before the first step of an outermost clause. */
  public static int firstSlot(List<Step> steps) {
    return steps.isEmpty() || steps.get(0) instanceof Read ? 0 : 1;
  }

  /** The first slot that the step at a position fills, in an outermost clause. */
  public static int slotAt(List<Step> steps, int position) {
    return firstSlot(steps)
        + steps.stream().limit(position).mapToInt(TypedClauses::slotCount).sum();
  }

  /** The clause with other relations, of the same columns and types, in its reads. */
  public static TypedClause redirect(TypedClause clause, Function<Read, Predicate> target) {
    UnaryOperator<Read> change =
        read -> new Read(target.apply(read), read.columns(), read.conditions());
    List<Step> steps = new ArrayList<>();
    for (Step step : clause.steps()) {
      if (step instanceof TypedClause.Lateral lateral) {
        steps.add(
            new TypedClause.Lateral(
                lateral.shared(),
                redirect(lateral.inner(), target),
                lateral.function(),
                lateral.provisional(),
                lateral.span()));
      } else if (step instanceof TypedClause.AntiJoin antiJoin) {
        steps.add(new TypedClause.AntiJoin(change.apply(antiJoin.read())));
      } else {
        steps.add(step instanceof Read read ? change.apply(read) : step);
      }
    }
    return clause.with(steps, clause.head());
  }

  /** The step with other expressions in place of its slots. */
  public static Step substitute(Step step, Function<TypedExpression.Slot, TypedExpression> values) {
    List<TypedExpression> changed =
        expressions(step).stream()
            .map(expression -> TypedExpressions.substitute(expression, values))
            .toList();
    if (step instanceof Read read) {
      return new Read(read.predicate(), read.columns(), changed);
    } else if (step instanceof TypedClause.AntiJoin antiJoin) {
      return new TypedClause.AntiJoin(
          new Read(antiJoin.read().predicate(), antiJoin.read().columns(), changed));
    } else if (step instanceof TypedClause.Lateral lateral) {
      return new TypedClause.Lateral(
          changed, lateral.inner(), lateral.function(), lateral.provisional(), lateral.span());
    } else if (step instanceof TypedClause.Unnest unnest) {
      return new TypedClause.Unnest(changed.get(0), unnest.distinct());
    }
    return step instanceof TypedClause.Assign
        ? new TypedClause.Assign(changed.get(0))
        : new TypedClause.Filter(changed.get(0));
  }

  /** The slots that a read of these columns would fill if it came after some steps. */
  public static List<TypedExpression> nextSlots(List<Step> steps, List<Type> types) {
    int first = slotAt(steps, steps.size());
    return IntStream.range(0, types.size())
        .<TypedExpression>mapToObj(i -> new TypedExpression.Slot(first + i, types.get(i)))
        .toList();
  }

  /** The clause's body with a last step that reads every column of a relation, and another head. */
  public static TypedClause appendRead(
      TypedClause clause,
      Predicate relation,
      List<TypedExpression> conditions,
      List<TypedExpression> head) {
    List<Step> steps = new ArrayList<>(clause.steps());
    steps.add(
        new Read(
            relation, IntStream.range(0, relation.columns().size()).boxed().toList(), conditions));
    return clause.with(steps, head);
  }
}
