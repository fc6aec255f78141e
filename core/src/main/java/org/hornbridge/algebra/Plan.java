package org.hornbridge.algebra;

import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.calcite.rel.RelNode;
import org.hornbridge.diagnostic.Diagnostic;
import org.hornbridge.diagnostic.Span;

/**
 * A whole statement as algebra. An engine computes the strata in order, then fails if a check has a
 * row, and then returns the outputs.
 *
 * @param ruleSpans the source span of the rule that each subtree was lowered from
 */
public record Plan(
    List<Stratum> strata, List<Check> checks, List<Output> outputs, Map<RelNode, Span> ruleSpans) {
  public Plan {
    strata = List.copyOf(strata);
    checks = List.copyOf(checks);
    outputs = List.copyOf(outputs);
  }

  /**
   * Relations that are computed together: the members of a {@link RecursiveUnion}, or a single
   * relation that holds the rows of {@code algebra}. An engine may drop duplicates from the latter.
   */
  public record Stratum(List<DerivedRelation> relations, RelNode algebra) {}

  /** Rows that must not exist, and the error to report if one does. */
  public record Check(RelNode violations, Diagnostic diagnostic) {}

  /** One result set; {@code name} is empty unless it shows a named relation. */
  public record Output(String name, List<Column> columns, RelNode algebra) {}

  /** The root of every tree of algebra in the plan. */
  public Stream<RelNode> roots() {
    return Stream.of(
            strata.stream().map(Stratum::algebra),
            checks.stream().map(Check::violations),
            outputs.stream().map(Output::algebra))
        .flatMap(nodes -> nodes);
  }

  /** The same plan with each root rewritten. */
  public Plan map(UnaryOperator<RelNode> rewrite, Map<RelNode, Span> newRuleSpans) {
    return new Plan(
        strata.stream().map(s -> new Stratum(s.relations, rewrite.apply(s.algebra))).toList(),
        checks.stream().map(c -> new Check(rewrite.apply(c.violations), c.diagnostic)).toList(),
        outputs.stream().map(o -> new Output(o.name, o.columns, rewrite.apply(o.algebra))).toList(),
        newRuleSpans);
  }
}
