package org.hornbridge.engine;

import static java.util.stream.Collectors.joining;

import com.google.common.base.Ascii;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.calcite.rel.RelNode;
import org.hornbridge.algebra.ConstantRows;
import org.hornbridge.algebra.DerivedRelation;
import org.hornbridge.algebra.Plan;
import org.hornbridge.algebra.ProcedureCall;
import org.hornbridge.diagnostic.Plurals;
import org.hornbridge.diagnostic.Span;

/** Records the rows and the time of each read, stratum and rule in one run, for EXPLAIN ANALYZE. */
public final class ExecutionProfile {
  private final List<String> lines = new ArrayList<>();
  private final Map<RelNode, Span> ruleSpans;
  private final Map<Object, RuleStatistics> pending = new LinkedHashMap<>();
  private final long startNanos = System.nanoTime();
  private long rowsRead;
  private long rowsDerived;

  /** One rule's work. A rule with several recursive atoms runs once for each in a round. */
  private static final class RuleStatistics {
    private long rounds;
    private long lastRound = -1;
    private long rows;
    private long nanos;
  }

  private long round;

  public ExecutionProfile(Plan plan) {
    this.ruleSpans = plan.ruleSpans();
  }

  public void recordRead(SharedScanPlan.Slice slice, long rows, String accessMethod, long nanos) {
    rowsRead += rows;
    lines.add(
        "Read: %s: %s, %s, %s"
            .formatted(slice.sql(), Plurals.count(rows, "row"), accessMethod, millis(nanos)));
  }

  public void startRound() {
    round++;
  }

  /** Records that a body added or improved some rows, or passed them to an aggregate. */
  public void recordRule(RelNode body, long rows, long nanos) {
    Span rule = ruleSpans.get(body);
    Object label =
        rule != null
            ? rule
            : body instanceof ProcedureCall call
                ? call.procedure().name()
                : body instanceof ConstantRows ? "facts" : "rules for demand";
    RuleStatistics statistics = pending.computeIfAbsent(label, each -> new RuleStatistics());
    statistics.rounds += statistics.lastRound == round ? 0 : 1;
    statistics.lastRound = round;
    statistics.rows += rows;
    statistics.nanos += nanos;
  }

  /** Records the end of a stratum, with the sizes of its relations. */
  public void recordStratum(Map<DerivedRelation, Long> sizes, long nanos) {
    String relations =
        sizes.entrySet().stream()
            .map(each -> each.getKey() + " (" + Plurals.count(each.getValue(), "row") + ")")
            .collect(joining(", "));
    lines.add(
        "Stratum: %s: %s, %s"
            .formatted(relations, Plurals.count(Math.max(1, round), "round"), millis(nanos)));
    pending.forEach(
        (label, statistics) ->
            lines.add(
                "  %s, %s, %s: %s"
                    .formatted(
                        Plurals.count(statistics.rounds, "round"),
                        Plurals.count(statistics.rows, "row"),
                        millis(statistics.nanos),
                        label instanceof Span rule
                            ? rule.position()
                                + ": "
                                + Ascii.truncate(rule.text().replaceAll("\\s+", " "), 120, "...")
                            : label)));
    sizes.values().forEach(rows -> rowsDerived += rows);
    pending.clear();
    round = 0;
  }

  public String text() {
    return String.join("\n", lines)
        + "\nTotal: %s rows read, %s derived, %s"
            .formatted(rowsRead, rowsDerived, millis(System.nanoTime() - startNanos));
  }

  private static String millis(long nanos) {
    return String.format(Locale.ROOT, "%.1f ms", nanos / 1e6);
  }
}
