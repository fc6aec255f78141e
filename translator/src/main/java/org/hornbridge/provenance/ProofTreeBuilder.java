package org.hornbridge.provenance;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.common.collect.Lists;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.diagnostic.Diagnostic;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/**
 * Assembles a proof tree from the firings that a {@link ProofPlan} returns. It uses an explicit
 * stack, because a proof may be a million steps deep.
 */
final class ProofTreeBuilder {
  /**
   * In a tree with more nodes than this, a repeated subproof is replaced by a reference to its
   * first occurrence.
   */
  private static final int MAX_EXPANDED_NODES = 10_000;

  private final List<List<List<@Nullable Object>>> results;
  private final Consumer<Diagnostic> warnings;
  private final Map<TracedRelation, Map<Object, List<Firing>>> firings = new HashMap<>();
  private final Map<Span, Integer> lines = new HashMap<>();

  private record Firing(TracedRelation.Derivation derivation, List<@Nullable Object> values) {
    long longAt(int position) {
      return (Long) requireNonNull(values.get(position));
    }
  }

  /** A node that is yet to be written: a row of a subject, or else a text with its premises. */
  private record Pending(
      @Nullable Integer parent,
      @Nullable TracedRelation subject,
      List<@Nullable Object> row,
      String text,
      @Nullable Span rule,
      List<Pending> premises) {
    Pending withParent(@Nullable Integer node) {
      return new Pending(node, subject, row, text, rule, premises);
    }
  }

  ProofTreeBuilder(List<List<List<@Nullable Object>>> results, Consumer<Diagnostic> warnings) {
    this.results = results;
    this.warnings = warnings;
  }

  List<ProvenanceQuery.Node> of(TracedRelation goal) {
    List<Pending> roots =
        results.get(0).stream()
            .filter(row -> row.get(goal.width()) != null)
            .map(row -> pendingRow(goal, row.subList(0, goal.width())))
            .toList();
    if (roots.isEmpty()) {
      warn(
          goal.span(),
          "this does not hold, so it has no proof",
          "EXPLAIN WHY NOT tells what is missing.");
    }
    List<ProvenanceQuery.Node> whole = write(roots, true);
    return whole != null ? whole : requireNonNull(write(roots, false));
  }

  /**
   * Writes out the nodes. Returns null if {@code repeats} is set and repeating subproofs makes the
   * tree too large.
   */
  private @Nullable List<ProvenanceQuery.Node> write(List<Pending> roots, boolean repeats) {
    List<ProvenanceQuery.Node> nodes = new ArrayList<>();
    Map<List<Object>, Integer> proved = new HashMap<>();
    Deque<Pending> stack = new ArrayDeque<>(roots);
    for (int visits = 0; !stack.isEmpty(); visits++) {
      CancellationCheck.poll();
      if (repeats && visits > MAX_EXPANDED_NODES) {
        return null;
      }
      Pending next = stack.pop();
      TracedRelation subject = next.subject;
      boolean shown = subject == null || subject.isShown();
      int number = nodes.size() + 1;
      Integer earlier =
          subject == null || repeats
              ? null
              : proved.putIfAbsent(
                  List.of(subject, key(next.row)),
                  shown ? number : requireNonNullElse(next.parent, 1));
      Pending node = subject == null ? next : expand(subject, next);
      if (earlier != null && !node.premises.isEmpty()) {
        nodes.add(
            new ProvenanceQuery.Node(
                number,
                next.parent,
                shown ? node.text : "the same premises",
                "as node " + earlier,
                null));
        continue;
      }
      if (shown) {
        Span rule = node.rule;
        nodes.add(
            new ProvenanceQuery.Node(
                number,
                next.parent,
                node.text,
                rule == null ? null : FactFormatter.source(rule),
                rule == null ? null : lines.computeIfAbsent(rule, Span::line)));
      }
      Lists.reverse(node.premises)
          .forEach(
              premise -> stack.push(premise.withParent(shown ? (Integer) number : next.parent)));
    }
    return nodes;
  }

  private Pending expand(TracedRelation subject, Pending node) {
    String text = subject.isShown() ? subject.formatFact(node.row) : "";
    int width = subject.width();
    List<Firing> all =
        firings.computeIfAbsent(subject, this::index).getOrDefault(key(node.row), List.of());
    Optional<Firing> best =
        all.stream()
            .filter(firing -> !firing.derivation.isGroup())
            .min(Comparator.comparingLong(firing -> firing.longAt(width + 1)));
    if (best.isPresent()) {
      return pendingFiring(text, best.get(), width);
    }
    List<Pending> matches = new ArrayList<>();
    for (Firing firing : all) {
      Pending match =
          pendingFiring(
              "match "
                  + FactFormatter.values(
                      firing.values.subList(
                          width + 3, width + 3 + firing.derivation.aggregateInputCount())),
              firing,
              width);
      matches.addAll(
          Collections.nCopies(Math.toIntExact(firing.longAt(firing.values.size() - 1)), match));
    }
    if (subject.derivations().isEmpty() || (all.isEmpty() && !subject.mayLackMatches())) {
      warn(
          subject.span(),
          "the proof stops at "
              + (text.isEmpty() ? "a row" : text)
              + ", which the rules would not give a second time",
          "It comes from a function whose results vary, or from a row that was later dropped.");
    }
    return new Pending(null, null, List.of(), text, subject.span(), matches);
  }

  private static Pending pendingFiring(String text, Firing firing, int width) {
    List<@Nullable Object> shown =
        firing.values.subList(
            width + 3 + firing.derivation.aggregateInputCount(), firing.values.size());
    List<Pending> premises = new ArrayList<>();
    for (Premise premise : firing.derivation.premises()) {
      if (premise instanceof Premise.Proved proved) {
        premises.add(
            pendingRow(
                proved.subject(),
                shown.subList(proved.from(), proved.from() + proved.subject().width())));
      } else if (premise instanceof Premise.Leaf leaf) {
        premises.add(
            new Pending(
                null,
                null,
                List.of(),
                leaf.formatter().apply(shown.subList(leaf.from(), leaf.from() + leaf.width())),
                null,
                List.of()));
      }
    }
    return new Pending(
        null,
        null,
        List.of(),
        text,
        firing.derivation.rules().get((int) firing.longAt(width + 2)),
        premises);
  }

  private static Pending pendingRow(TracedRelation subject, List<@Nullable Object> row) {
    return new Pending(null, subject, row, "", null, List.of());
  }

  private Map<Object, List<Firing>> index(TracedRelation subject) {
    Map<Object, List<Firing>> byRow = new HashMap<>();
    for (TracedRelation.Derivation derivation : subject.derivations()) {
      results.get(derivation.output()).stream()
          .sorted(Values::compare)
          .forEach(
              values ->
                  byRow
                      .computeIfAbsent(
                          key(values.subList(0, subject.width())), row -> new ArrayList<>())
                      .add(new Firing(derivation, values)));
    }
    return byRow;
  }

  private static Object key(List<@Nullable Object> row) {
    return requireNonNull(Values.equalityKey(row));
  }

  private void warn(Span span, String message, String advice) {
    warnings.accept(new Diagnostic(ErrorKind.WARNING, span, message, advice));
  }
}
