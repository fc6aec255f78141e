package org.hornbridge.program;

import com.google.common.collect.Lists;
import java.util.List;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Span;

/** Builds disjunctive normal forms, within size limits for one rule and for the whole program. */
public final class DisjunctiveNormalForm {
  private static final int MAX_BODIES_PER_RULE = 4096;
  private static final int MAX_LITERALS = 250_000;

  private long addedLiterals;

  /** The AND of the parts: every combination of one conjunction from each. */
  public static <T> List<List<T>> and(List<List<List<T>>> parts, Span span) {
    checkBodyCount(parts.stream().mapToDouble(List::size).reduce(1, (a, b) -> a * b), span);
    // Inlining can double a body at each step without adding an alternative.
    checkLiteralCount(
        parts.stream().mapToLong(part -> part.stream().mapToInt(List::size).max().orElse(0)).sum(),
        span);
    return Lists.cartesianProduct(parts).stream()
        .map(choice -> choice.stream().flatMap(List::stream).toList())
        .toList();
  }

  /** The OR of the parts: all their conjunctions together. */
  public static <T> List<List<T>> or(List<List<List<T>>> parts, Span span) {
    checkBodyCount(parts.stream().mapToDouble(List::size).sum(), span);
    return parts.stream().flatMap(List::stream).toList();
  }

  public static void checkBodyCount(double conjunctions, Span span) {
    CancellationCheck.poll();
    if (conjunctions > MAX_BODIES_PER_RULE) {
      throw new DatalogException(
          ErrorKind.TOO_COMPLEX,
          span,
          "the disjunctions of this rule multiply out to more than "
              + MAX_BODIES_PER_RULE
              + " rules",
          "Give some of them a relation of their own.");
    }
  }

  /** Charges a rule's bodies after the first to the program's size limit, and returns them all. */
  public <T> List<List<T>> charge(List<List<T>> bodies, Span span) {
    addedLiterals += bodies.stream().skip(1).mapToLong(List::size).sum();
    checkLiteralCount(addedLiterals, span);
    return bodies;
  }

  private static void checkLiteralCount(long parts, Span span) {
    if (parts > MAX_LITERALS) {
      throw new DatalogException(
          ErrorKind.TOO_COMPLEX,
          span,
          "the disjunctions and inline relations of this program multiply out to more than "
              + MAX_LITERALS
              + " atoms and conditions",
          "Give some of them a relation of their own.");
    }
  }
}
