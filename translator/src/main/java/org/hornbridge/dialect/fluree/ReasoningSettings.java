package org.hornbridge.dialect.fluree;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.diagnostic.SpellingSuggestions;
import org.hornbridge.program.DefaultLimits;
import org.hornbridge.program.Term;
import org.hornbridge.value.Conversions;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/** The reasoning to apply, combined from a query's options and the ledger's settings. */
record ReasoningSettings(
    List<String> ontologies,
    List<InferredGraph.Inference> inferences,
    @Nullable DefaultLimits allowance) {
  private static final String DATALOG = "datalogDefaults";
  private static final String DEFAULTS = "reasoningDefaults";

  /** Each ontology includes those before it. */
  private static final List<String> ONTOLOGIES = List.of("rdfs", "owl2ql", "owl2rl");

  private static final List<String> MODES =
      List.of("none", "rdfs", "owl2ql", "owl2rl", "datalog", "owl-datalog");
  private static final long SECONDS = 30;
  private static final long FACTS = 1_000_000;
  private static final long BYTES = 100L << 20;

  static ReasoningSettings of(SpannedJson query, JsonLdContext context, LedgerState ledger) {
    SpannedJson asked = query.get("reasoning");
    Set<String> modes = new HashSet<>();
    if (asked != null) {
      asked.items().forEach(mode -> modes.add(mode(mode.text(), mode.span())));
    }
    List<InferredGraph.Inference> inferences = new ArrayList<>(written(query, context));
    if (modes.contains("none")) {
      return new ReasoningSettings(List.of(), List.of(), null);
    }
    ledger
        .settings(DEFAULTS, "reasoningModes")
        .forEach(mode -> modes.add(mode(mode.replace(RdfTerms.FLUREE, ""), null)));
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
    return new ReasoningSettings(
        ONTOLOGIES.subList(0, depth),
        inferences,
        depth == 0 && inferences.isEmpty()
            ? null
            : new DefaultLimits(
                TimeUnit.SECONDS.toMillis(budget(query, ledger, "Seconds", SECONDS)),
                budget(query, ledger, "Facts", FACTS),
                BYTES));
  }

  /** The rules that a query supplies. A rule may also be in its stored form, under f:rule. */
  static List<InferredGraph.Inference> written(SpannedJson query, JsonLdContext context) {
    SpannedJson rules = query.get("rules");
    List<InferredGraph.Inference> inferences = new ArrayList<>();
    for (SpannedJson rule : rules == null ? List.<SpannedJson>of() : rules.items()) {
      JsonLdContext own = context.within(rule);
      if (rule.fields().keySet().stream()
          .noneMatch(key -> own.property(key).equals(RdfTerms.FLUREE + "rule"))) {
        inferences.add(new InferredGraph.Inference(rule, own));
      } else {
        TriplePatterns.of(rule, context, false, Term.Constant::of).stream()
            .filter(ReasoningSettings::isRule)
            .forEach(triple -> inferences.add(stored(triple)));
      }
    }
    return inferences;
  }

  static boolean isRule(RdfTerms.Triple triple) {
    return (RdfTerms.FLUREE + "rule").equals(RdfTerms.fixed(triple.predicate().text()))
        && triple.object().text() instanceof Term.Constant;
  }

  static InferredGraph.Inference stored(RdfTerms.Triple rule) {
    return LedgerState.inference(
        String.valueOf(RdfTerms.fixed(rule.subject().text())),
        requireNonNull(RdfTerms.fixed(rule.object().text())),
        requireNonNull(RdfTerms.fixed(rule.object().datatype())));
  }

  private static String mode(String name, @Nullable Span span) {
    String mode = name.toLowerCase(Locale.ROOT);
    if (!MODES.contains(mode)) {
      throw new DatalogException(
          ErrorKind.BAD_STATEMENT,
          span,
          "there is no reasoning mode " + name,
          SpellingSuggestions.suggest(
              mode, MODES, "The modes are " + String.join(", ", MODES) + "."));
    }
    return mode;
  }

  private static long budget(SpannedJson query, LedgerState ledger, String what, long otherwise) {
    SpannedJson budget = query.get("reasoningBudget");
    if (budget != null) {
      budget.allow("maxFacts", "maxSeconds");
    }
    SpannedJson own = budget == null ? null : budget.get("max" + what);
    String stored = ledger.setting(DEFAULTS, "reasoningMax" + what);
    return own != null
        ? own.count()
        : stored != null
            ? (Long) requireNonNull(Conversions.convert(stored, Type.BIGINT))
            : otherwise;
  }
}
