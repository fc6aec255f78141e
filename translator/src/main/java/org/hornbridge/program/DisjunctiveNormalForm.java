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
  private static final int MAX_PARTS = 250_000;

  private long added;

  /** The AND of the parts: every combination of one conjunction from each. */
  public static <T> List<List<T>> product(List<List<List<T>>> parts, Span span) {
    check(parts.stream().mapToDouble(List::size).reduce(1, (a, b) -> a * b), span);
    // Inlining can double a body at each step without adding an alternative.
    checkParts(
        parts.stream().mapToLong(part -> part.stream().mapToInt(List::size).max().orElse(0)).sum(),
        span);
    return Lists.cartesianProduct(parts).stream()
        .map(choice -> choice.stream().flatMap(List::stream).toList())
        .toList();
  }

  /** The OR of the parts: all their conjunctions together. */
  public static <T> List<List<T>> sum(List<List<List<T>>> parts, Span span) {
    check(parts.stream().mapToDouble(List::size).sum(), span);
    return parts.stream().flatMap(List::stream).toList();
  }

  public static void check(double conjunctions, Span span) {
    CancellationCheck.reach();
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
  public <T> List<List<T>> counted(List<List<T>> bodies, Span span) {
    added += bodies.stream().skip(1).mapToLong(List::size).sum();
    checkParts(added, span);
    return bodies;
  }

  private static void checkParts(long parts, Span span) {
    if (parts > MAX_PARTS) {
      throw new DatalogException(
          ErrorKind.TOO_COMPLEX,
          span,
          "the disjunctions and inline relations of this program multiply out to more than "
              + MAX_PARTS
              + " atoms and conditions",
          "Give some of them a relation of their own.");
    }
  }
}
