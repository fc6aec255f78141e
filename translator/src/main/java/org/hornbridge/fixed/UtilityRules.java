package org.hornbridge.fixed;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.hornbridge.function.RowExpression;
import org.hornbridge.program.Declaration;
import org.hornbridge.program.FixedRuleArguments;
import org.hornbridge.program.FixedRuleDefinition;
import org.hornbridge.program.Term;
import org.hornbridge.value.Type;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/** The fixed rules that are not graph algorithms or readers: Constant and ReorderSort. */
final class UtilityRules {
  private UtilityRules() {}

  static FixedRuleDefinition.Bound constant(FixedRuleArguments call) {
    call.expectInputs(0, 0);
    call.expectOptions("data");
    List<List<?>> rows = ConstantRowsEvaluator.rows(call.term("data"));
    return new FixedRuleDefinition.Bound(
        rows.isEmpty() ? 0 : rows.get(0).size(),
        new BuiltInProcedure(
            call.ruleName(),
            inputs -> ConstantRowsEvaluator.types(rows),
            (inputs, out) -> rows.forEach(out::add),
            true));
  }

  static FixedRuleDefinition.Bound reorderSort(FixedRuleArguments call) {
    call.expectInputs(1, 1);
    call.expectOptions("out", "sort_by", "descending", "break_ties", "skip", "take");
    List<Term> shown = call.terms("out");
    List<Term> keyTerms =
        !call.options().containsKey("sort_by")
            ? List.of()
            : call.term("sort_by") instanceof Term.Call list && list.function().isListConstructor()
                ? list.arguments()
                : List.of(call.term("sort_by"));
    List<Declaration.Argument> terms =
        Stream.concat(shown.stream(), keyTerms.stream())
            .map(term -> call.bindArgument(term, 0))
            .toList();
    Comparator<Object> ascending = Values::compare;
    Comparator<Object> order = call.flag("descending", false) ? ascending.reversed() : ascending;
    boolean breaksTies = call.flag("break_ties", false);
    int skip = call.integer("skip", 0, 0);
    int take = call.integer("take", 0, 0);
    BuiltInProcedure.BodyWithArguments body =
        (inputs, arguments, out) -> {
          List<RowExpression> keys = arguments.subList(shown.size(), arguments.size());
          List<Map.Entry<Object, List<@Nullable Object>>> sorted =
              inputs.get(0).stream()
                  .map(
                      row ->
                          Map.<Object, List<@Nullable Object>>entry(
                              keys.stream().map(key -> key.apply(input -> row)).toList(), row))
                  .sorted(Map.Entry.comparingByKey(order))
                  .toList();

          long rank = 0;
          for (int i = 0; i < sorted.size() && (take == 0 || i - skip < take); i++) {
            rank =
                breaksTies
                        || i == 0
                        || order.compare(sorted.get(i - 1).getKey(), sorted.get(i).getKey()) != 0
                    ? i + 1
                    : rank;
            if (i >= skip) {
              out.putInteger(0, rank);
              List<@Nullable Object> row = sorted.get(i).getValue();
              for (int column = 0; column < shown.size(); column++) {
                out.put(column + 1, arguments.get(column).apply(input -> row));
              }
              out.endRow();
            }
          }
        };
    return new FixedRuleDefinition.Bound(
        shown.size() + 1,
        new BuiltInProcedure(
            call.ruleName(),
            (inputs, types) ->
                Stream.concat(Stream.of(Type.BIGINT), types.stream().limit(shown.size())).toList(),
            inputs -> inputs,
            body,
            false),
        terms);
  }
}
