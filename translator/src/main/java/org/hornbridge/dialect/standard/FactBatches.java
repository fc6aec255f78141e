package org.hornbridge.dialect.standard;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Lists;
import com.google.common.collect.Multiset;
import com.google.common.collect.Streams;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.function.Procedure;
import org.hornbridge.function.RowExpression;
import org.hornbridge.program.Declaration;
import org.hornbridge.program.Literal;
import org.hornbridge.program.ProofDisplay;
import org.hornbridge.program.RelationName;
import org.hornbridge.program.RowRetention;
import org.hornbridge.program.Rule;
import org.hornbridge.program.Term;
import org.hornbridge.value.RowSink;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/**
 * Stores the facts of a large program as plain rows. Each would otherwise be a rule that takes a
 * kilobyte and goes through every pass. The first facts stay rules, so that diagnostics can point
 * at them.
 */
final class FactBatches {
  private static final int MAX_FACTS_AS_RULES = 10_000;
  private static final int MIN_FACTS_PER_SHAPE = 20;

  private final Map<List<Object>, Batch> batches = new LinkedHashMap<>();
  private final Multiset<List<Object>> shapes = HashMultiset.create();
  private final boolean enabled;
  private int factCount;

  FactBatches(boolean enabled) {
    this.enabled = enabled;
  }

  /** The facts that have the same relation, labels and types as {@code first}. */
  private record Batch(
      Rule first, RelationName.Named source, List<Type> types, List<@Nullable Object> values)
      implements Procedure {
    @Override
    public String name() {
      return "facts";
    }

    @Override
    public List<Type> resultTypes(List<List<Type>> inputs, List<Type> arguments) {
      return types;
    }

    @Override
    public boolean isDeterministic() {
      return true;
    }

    @Override
    public void run(
        List<List<List<@Nullable Object>>> inputs, List<RowExpression> arguments, RowSink out) {
      Lists.partition(values, types.size()).forEach(out::add);
    }

    /** The default column names. */
    List<String> columns() {
      return IntStream.rangeClosed(1, types.size()).mapToObj(i -> "column" + i).toList();
    }

    Declaration declaration() {
      return new Declaration(
              source,
              columns(),
              types,
              RowRetention.DISTINCT,
              List.of(new Declaration.Invocation(this, List.of(), List.of(), first.span())),
              false)
          .withProofDisplay(new ProofDisplay.Hidden());
    }

    Rule rule() {
      List<Term.Variable> variables =
          Streams.zip(
                  columns().stream(),
                  first.head().stream(),
                  (name, output) -> new Term.Variable(name, output.span()))
              .toList();
      return new Rule(
          first.relation(),
          Streams.zip(
                  variables.stream(),
                  first.head().stream(),
                  (variable, output) ->
                      new Rule.Output(output.label(), null, variable, output.span()))
              .toList(),
          List.of(Literal.Atom.positional(source, variables, ConditionOperator.EQUAL)),
          first.span());
    }
  }

  /** Adds the rule to a batch if it is a suitable fact, and returns whether it did. */
  boolean tryAdd(Rule rule) {
    if (!enabled
        || !rule.body().isEmpty()
        || rule.head().isEmpty()
        || !rule.head().stream()
            .allMatch(
                output -> output.aggregate() == null && output.term() instanceof Term.Constant)
        || ++factCount <= MAX_FACTS_AS_RULES) {
      return false;
    }
    List<Term.Constant> constants =
        Lists.transform(rule.head(), output -> (Term.Constant) output.term());
    List<Type> types = constants.stream().map(Term.Constant::type).toList();
    List<Object> shape =
        List.of(
            rule.relation().name(), types, rule.head().stream().map(Rule.Output::label).toList());
    // The first few facts of each shape stay rules too, since a batch costs as much as several.
    if (shapes.add(shape, 1) < MIN_FACTS_PER_SHAPE) {
      return false;
    }
    Batch batch =
        batches.computeIfAbsent(
            shape,
            same ->
                new Batch(
                    rule,
                    RelationName.Named.internal("facts " + (batches.size() + 1), rule.span()),
                    types,
                    new ArrayList<>()));
    constants.forEach(constant -> batch.values.add(constant.value()));
    return true;
  }

  List<Declaration> declarations() {
    return batches.values().stream().map(Batch::declaration).toList();
  }

  /** These must follow all other rules, so that the others determine the column names. */
  List<Rule> rules() {
    return batches.values().stream().map(Batch::rule).toList();
  }
}
