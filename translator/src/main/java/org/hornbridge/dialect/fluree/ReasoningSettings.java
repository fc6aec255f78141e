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
import org.hornbridge.program.DialectLimits;
import org.hornbridge.program.Term;
import org.hornbridge.value.Conversions;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/** The reasoning to apply, combined from a query's options and the ledger's settings. */
record ReasoningSettings(
    List<String> ontologies,
    List<InferredGraph.InferenceRule> inferences,
    @Nullable DialectLimits limits) {
  private static final String DATALOG_DEFAULTS = "datalogDefaults";
  private static final String REASONING_DEFAULTS = "reasoningDefaults";

  /** Each ontology includes those before it. */
  private static final List<String> ONTOLOGIES = List.of("rdfs", "owl2ql", "owl2rl");

  private static final List<String> MODES =
      List.of("none", "rdfs", "owl2ql", "owl2rl", "datalog", "owl-datalog");
  private static final long DEFAULT_MAX_SECONDS = 30;
  private static final long DEFAULT_MAX_FACTS = 1_000_000;
  private static final long DEFAULT_MAX_BYTES = 100L << 20;

  static ReasoningSettings of(SpannedJson query, JsonLdContext context, LedgerMetadata ledger) {
    SpannedJson requested = query.get("reasoning");
    Set<String> modes = new HashSet<>();
    if (requested != null) {
      requested.items().forEach(mode -> modes.add(mode(mode.text(), mode.span())));
    }
    List<InferredGraph.InferenceRule> inferences = new ArrayList<>(queryRules(query, context));
    if (modes.contains("none")) {
      return new ReasoningSettings(List.of(), List.of(), null);
    }
    ledger
        .settings(REASONING_DEFAULTS, "reasoningModes")
        .forEach(mode -> modes.add(mode(mode.replace(RdfTerms.FLUREE, ""), null)));
    String enabled = ledger.setting(DATALOG_DEFAULTS, "datalogEnabled");
    String forbidding =
        "false".equals(enabled)
            ? "datalogEnabled"
            : "false".equals(ledger.setting(DATALOG_DEFAULTS, "allowQueryTimeRules"))
                ? "allowQueryTimeRules"
                : null;
    if (forbidding != null && !inferences.isEmpty()) {
      throw query
          .require("rules")
          .error("the ledger sets f:" + forbidding + " to false, so a query cannot bring rules");
    }
    if (enabled != null
        ? enabled.equals("true")
        : !inferences.isEmpty() || modes.contains("datalog") || modes.contains("owl-datalog")) {
      ledger.requireDefaultGraph(DATALOG_DEFAULTS, "rulesSource");
      inferences.addAll(ledger.rules());
    }
    int depth =
        modes.stream()
            .mapToInt(mode -> ONTOLOGIES.indexOf(mode.equals("owl-datalog") ? "owl2rl" : mode) + 1)
            .max()
            .orElse(0);
    if (depth > 0) {
      ledger.requireDefaultGraph(REASONING_DEFAULTS, "schemaSource");
    }
    return new ReasoningSettings(
        ONTOLOGIES.subList(0, depth),
        inferences,
        depth == 0 && inferences.isEmpty()
            ? null
            : new DialectLimits(
                TimeUnit.SECONDS.toMillis(budget(query, ledger, "Seconds", DEFAULT_MAX_SECONDS)),
                budget(query, ledger, "Facts", DEFAULT_MAX_FACTS),
                DEFAULT_MAX_BYTES));
  }

  /** The rules that a query supplies. A rule may also be in its stored form, under f:rule. */
  static List<InferredGraph.InferenceRule> queryRules(SpannedJson query, JsonLdContext context) {
    SpannedJson rules = query.get("rules");
    List<InferredGraph.InferenceRule> inferences = new ArrayList<>();
    for (SpannedJson rule : rules == null ? List.<SpannedJson>of() : rules.items()) {
      JsonLdContext own = context.extendedBy(rule);
      if (rule.fields().keySet().stream()
          .noneMatch(key -> own.expandProperty(key).equals(RdfTerms.FLUREE + "rule"))) {
        inferences.add(new InferredGraph.InferenceRule(rule, own));
      } else {
        TriplePatterns.of(rule, context, false, Term.Constant::of).stream()
            .filter(ReasoningSettings::isRule)
            .forEach(triple -> inferences.add(storedRule(triple)));
      }
    }
    return inferences;
  }

  static boolean isRule(RdfTerms.Triple triple) {
    return (RdfTerms.FLUREE + "rule").equals(RdfTerms.constantText(triple.predicate().text()))
        && triple.object().text() instanceof Term.Constant;
  }

  static InferredGraph.InferenceRule storedRule(RdfTerms.Triple rule) {
    return LedgerMetadata.parseRule(
        String.valueOf(RdfTerms.constantText(rule.subject().text())),
        requireNonNull(RdfTerms.constantText(rule.object().text())),
        requireNonNull(RdfTerms.constantText(rule.object().datatype())));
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

  private static long budget(
      SpannedJson query, LedgerMetadata ledger, String what, long defaultValue) {
    SpannedJson budget = query.get("reasoningBudget");
    if (budget != null) {
      budget.checkKeys("maxFacts", "maxSeconds");
    }
    SpannedJson own = budget == null ? null : budget.get("max" + what);
    String stored = ledger.setting(REASONING_DEFAULTS, "reasoningMax" + what);
    return own != null
        ? own.nonNegativeInteger()
        : stored != null
            ? (Long) requireNonNull(Conversions.convert(stored, Type.BIGINT))
            : defaultValue;
  }
}
