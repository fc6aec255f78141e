package org.hornbridge.dialect.fluree;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Fault;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.diagnostic.Spelling;
import org.hornbridge.program.Allowance;
import org.hornbridge.program.Term;
import org.hornbridge.value.Conversions;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/** What a query and the ledger's settings together ask to be inferred. */
record Reasoning(
    List<String> ontologies, List<Graph.Inference> inferences, @Nullable Allowance allowance) {
  private static final String DATALOG = "datalogDefaults";
  private static final String DEFAULTS = "reasoningDefaults";

  /** Each includes those before it. */
  private static final List<String> ONTOLOGIES = List.of("rdfs", "owl2ql", "owl2rl");

  private static final List<String> MODES =
      List.of("none", "rdfs", "owl2ql", "owl2rl", "datalog", "owl-datalog");
  private static final long SECONDS = 30;
  private static final long FACTS = 1_000_000;
  private static final long BYTES = 100L << 20;

  static Reasoning of(Node query, Context context, Ledger ledger) {
    Node asked = query.get("reasoning");
    Set<String> modes = new HashSet<>();
    if (asked != null) {
      asked.items().forEach(mode -> modes.add(mode(mode.text(), mode.span())));
    }
    List<Graph.Inference> inferences = new ArrayList<>(written(query, context));
    if (modes.contains("none")) {
      return new Reasoning(List.of(), List.of(), null);
    }
    ledger
        .settings(DEFAULTS, "reasoningModes")
        .forEach(mode -> modes.add(mode(mode.replace(Rdf.FLUREE, ""), null)));
    String enabled = ledger.setting(DATALOG, "datalogEnabled");
    String forbidding =
        "false".equals(enabled)
            ? "datalogEnabled"
            : "false".equals(ledger.setting(DATALOG, "allowQueryTimeRules"))
                ? "allowQueryTimeRules"
                : null;
    if (forbidding != null && !inferences.isEmpty()) {
      throw query
          .require("rules")
          .refusal("the ledger sets f:" + forbidding + " to false, so a query cannot bring rules");
    }
    if (enabled != null
        ? enabled.equals("true")
        : !inferences.isEmpty() || modes.contains("datalog") || modes.contains("owl-datalog")) {
      ledger.requireDefaultGraph(DATALOG, "rulesSource");
      inferences.addAll(ledger.rules());
    }
    int depth =
        modes.stream()
            .mapToInt(mode -> ONTOLOGIES.indexOf(mode.equals("owl-datalog") ? "owl2rl" : mode) + 1)
            .max()
            .orElse(0);
    if (depth > 0) {
      ledger.requireDefaultGraph(DEFAULTS, "schemaSource");
    }
    return new Reasoning(
        ONTOLOGIES.subList(0, depth),
        inferences,
        depth == 0 && inferences.isEmpty()
            ? null
            : new Allowance(
                TimeUnit.SECONDS.toMillis(budget(query, ledger, "Seconds", SECONDS)),
                budget(query, ledger, "Facts", FACTS),
                BYTES));
  }

  /** The rules that a query brings. One may be written as it would be stored, under f:rule. */
  static List<Graph.Inference> written(Node query, Context context) {
    Node rules = query.get("rules");
    List<Graph.Inference> inferences = new ArrayList<>();
    for (Node rule : rules == null ? List.<Node>of() : rules.items()) {
      Context own = context.within(rule);
      if (rule.fields().keySet().stream()
          .noneMatch(key -> own.property(key).equals(Rdf.FLUREE + "rule"))) {
        inferences.add(new Graph.Inference(rule, own));
      } else {
        Patterns.of(rule, context, false, Term.Constant::of).stream()
            .filter(Reasoning::isRule)
            .forEach(triple -> inferences.add(stored(triple)));
      }
    }
    return inferences;
  }

  static boolean isRule(Rdf.Triple triple) {
    return (Rdf.FLUREE + "rule").equals(Rdf.fixed(triple.predicate().text()))
        && triple.object().text() instanceof Term.Constant;
  }

  static Graph.Inference stored(Rdf.Triple rule) {
    return Ledger.inference(
        String.valueOf(Rdf.fixed(rule.subject().text())),
        requireNonNull(Rdf.fixed(rule.object().text())),
        requireNonNull(Rdf.fixed(rule.object().datatype())));
  }

  private static String mode(String name, @Nullable Span span) {
    String mode = name.toLowerCase(Locale.ROOT);
    if (!MODES.contains(mode)) {
      throw new DatalogException(
          Fault.BAD_STATEMENT,
          span,
          "there is no reasoning mode " + name,
          Spelling.suggest(mode, MODES, "The modes are " + String.join(", ", MODES) + "."));
    }
    return mode;
  }

  private static long budget(Node query, Ledger ledger, String what, long otherwise) {
    Node budget = query.get("reasoningBudget");
    if (budget != null) {
      budget.allow("maxFacts", "maxSeconds");
    }
    Node own = budget == null ? null : budget.get("max" + what);
    String stored = ledger.setting(DEFAULTS, "reasoningMax" + what);
    return own != null
        ? own.count()
        : stored != null
            ? (Long) requireNonNull(Conversions.convert(stored, Type.BIGINT))
            : otherwise;
  }
}
