package org.hornbridge.provenance;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hornbridge.check.Predicate;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.function.AggregateFunction;
import org.hornbridge.function.StandardAggregate;
import org.hornbridge.program.Declaration;
import org.hornbridge.program.ProofDisplay;
import org.hornbridge.program.RelationName;
import org.hornbridge.program.RowRetention;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/**
 * Something whose rows have proofs: a relation, or an aggregate in a body.
 *
 * <p>The plan has three kinds of helper relation for it. The heights relation gives each row the
 * least height of any of its proofs. The needed relation holds the rows that the goal's proof may
 * use, with their heights. For each derivation, a firings relation holds the matches that derive a
 * needed row at that height.
 */
final class TracedRelation {
  private final Span span;
  private final @Nullable Function<List<@Nullable Object>, String> formatter;
  private final List<Type> types;
  private final boolean aggregates;
  private final Predicate.Derived heights;
  private final Predicate.Derived needed;
  private final List<Derivation> derivations = new ArrayList<>();

  /**
   * One clause that derives the subject's rows. The columns of its firings are a needed row, its
   * height, the sum of its premises' heights, the clause's own values, and then the values of the
   * premises.
   *
   * @param output the query that gives the firings
   * @param rules the rule's span, or the spans of all the facts, which the first of the clause's
   *     own values indexes
   * @param aggregateInputCount how many of the clause's own values are inputs to aggregates
   * @param isGroup whether all its matches contribute to the row. A firing then ends with its
   *     multiplicity.
   */
  record Derivation(
      int output,
      List<Span> rules,
      int aggregateInputCount,
      boolean isGroup,
      List<Premise> premises) {}

  /**
   * If {@code formatter} is null, the subject's rows are not shown, and their premises appear in
   * their place.
   */
  TracedRelation(
      String name,
      Span span,
      List<Type> types,
      boolean aggregates,
      @Nullable Function<List<@Nullable Object>, String> formatter) {
    this.aggregates = aggregates;
    this.span = span;
    this.formatter = formatter;
    this.types = List.copyOf(types);
    this.heights =
        relation(
            "heights of " + name,
            types.size() + 1,
            span,
            RowRetention.DISTINCT,
            StandardAggregate.MIN);
    this.needed =
        relation("needed of " + name, types.size() + 1, span, RowRetention.DISTINCT, null);
  }

  /** A helper relation whose last column may be an aggregate. */
  static Predicate.Derived relation(
      String purpose,
      int width,
      Span span,
      RowRetention retention,
      @Nullable AggregateFunction last) {
    return Predicate.Derived.of(
        new Declaration(
                RelationName.Named.internal(purpose, span),
                IntStream.range(0, width).mapToObj(i -> "c" + i).toList(),
                Collections.nCopies(width, Type.NULL),
                retention)
            .withProofDisplay(new ProofDisplay.Hidden()),
        last == null ? Map.of() : Map.of(width - 1, last));
  }

  Span span() {
    return span;
  }

  boolean isShown() {
    return formatter != null;
  }

  String formatFact(List<@Nullable Object> row) {
    return requireNonNull(formatter).apply(row);
  }

  /** Whether it aggregates, and so may have a row that no match gives. */
  boolean mayLackMatches() {
    return aggregates;
  }

  int width() {
    return types.size();
  }

  /** The columns of the heights and of the needed rows. */
  List<Type> typesWithHeight() {
    return Stream.concat(types.stream(), Stream.of(Type.BIGINT)).toList();
  }

  Predicate.Derived heights() {
    return heights;
  }

  Predicate.Derived needed() {
    return needed;
  }

  List<Derivation> derivations() {
    return derivations;
  }
}
