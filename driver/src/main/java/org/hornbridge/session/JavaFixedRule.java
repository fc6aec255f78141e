package org.hornbridge.session;

import com.google.common.collect.Lists;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.hornbridge.api.FixedRule;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Plurals;
import org.hornbridge.function.Procedure;
import org.hornbridge.function.RowExpression;
import org.hornbridge.program.ConstantEvaluator;
import org.hornbridge.program.FixedRuleArguments;
import org.hornbridge.program.FixedRuleDefinition;
import org.hornbridge.value.Conversions;
import org.hornbridge.value.JavaValues;
import org.hornbridge.value.RowSink;
import org.hornbridge.value.Type;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/** Adapts a user's {@link FixedRule} to the definition that the front ends use. */
record JavaFixedRule(FixedRule rule, List<Type> columns) implements FixedRuleDefinition {
  @Override
  public Bound bind(FixedRuleArguments call) {
    Map<String, @Nullable Object> options = new HashMap<>();
    call.options()
        .forEach(
            (name, term) ->
                options.put(name, JavaValues.toJava(ConstantEvaluator.evaluate(term), Type.ANY)));
    return new Bound(
        columns.size(),
        new Procedure() {
          @Override
          public String name() {
            return rule.name();
          }

          @Override
          public List<Type> resultTypes(List<List<Type>> inputs, List<Type> arguments) {
            return columns;
          }

          @Override
          public void run(
              List<List<List<@Nullable Object>>> inputs,
              List<RowExpression> arguments,
              RowSink out) {
            try {
              for (List<?> row :
                  rule.run(
                      Lists.transform(inputs, rows -> Lists.transform(rows, JavaFixedRule::toJava)),
                      Collections.unmodifiableMap(options))) {
                out.add(fromJava(row));
              }
            } catch (DatalogException e) {
              throw e;
            } catch (Exception e) {
              DatalogException failure =
                  new DatalogException(ErrorKind.FUNCTION_FAILED, rule.name() + " threw " + e);
              failure.addSuppressed(e);
              throw failure;
            }
          }
        });
  }

  private static List<@Nullable Object> toJava(List<@Nullable Object> row) {
    CancellationCheck.poll();
    return Values.list(row.stream().map(value -> JavaValues.toJava(value, Type.ANY)).toList());
  }

  private List<@Nullable Object> fromJava(List<?> row) {
    if (row.size() != columns.size()) {
      throw new DatalogException(
          ErrorKind.FUNCTION_FAILED,
          rule.name()
              + " has "
              + Plurals.count(columns.size(), "column")
              + ", but gave a row of "
              + row.size());
    }
    return Values.list(
        IntStream.range(0, row.size())
            .mapToObj(
                i -> Conversions.convertExactly(JavaValues.fromJava(row.get(i)), columns.get(i)))
            .toList());
  }
}
