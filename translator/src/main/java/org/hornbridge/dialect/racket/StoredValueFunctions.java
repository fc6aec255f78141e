package org.hornbridge.dialect.racket;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.function.Casts;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.function.Overload;
import org.hornbridge.function.ScalarFunction;
import org.hornbridge.program.ConstantEvaluator;
import org.hornbridge.program.Literal;
import org.hornbridge.program.RelationName;
import org.hornbridge.program.Rule;
import org.hornbridge.program.Term;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;

/** Decodes facts from the theory's table, and converts values to and from SQL. */
final class StoredValueFunctions {
  private static final ScalarFunction ARGUMENT =
      ScalarFunction.of(
          Overload.of(
                  "racket_argument",
                  List.of(Type.TEXT, Type.BIGINT),
                  Type.ANY,
                  values -> {
                    List<Term> arguments =
                        SexpStatementReader.parseStored(values.text(0)).head().arguments();
                    if (values.integer(1) >= arguments.size()) {
                      throw ExternalFunctions.expected(
                          "a stored fact with more arguments", values.text(0));
                    }
                    return ConstantEvaluator.evaluate(arguments.get((int) values.integer(1)));
                  })
              .mayFail());

  /** Normalises decimals, since 5.00 and 5 are the same number in Racket. */
  private static final ScalarFunction FROM_SQL =
      ScalarFunction.of(
          "racket_value",
          types ->
              types.get(0).kind() != TypeKind.DECIMAL
                  ? Casts.between(types.get(0), types.get(0))
                  : Overload.of(
                      "racket_value",
                      types,
                      Type.ANY,
                      values -> RacketNumbers.of(RacketNumbers.toExact(values.get(0)))));

  private static final ScalarFunction TO_SQL =
      ScalarFunction.of(
          "racket_text",
          types ->
              types.get(0).kind() != TypeKind.ANY
                  ? Casts.between(types.get(0), types.get(0))
                  : Overload.of(
                      "racket_text",
                      types,
                      Type.TEXT,
                      values ->
                          values.get(0) instanceof String text
                              ? text
                              : RacketValues.display(values.get(0))));

  private StoredValueFunctions() {}

  static Term fromSql(Term term) {
    return new Term.Call(FROM_SQL, List.of(term), term.span());
  }

  /** Converts a column that has symbols or mixed types to text. */
  static Term toSql(Term term) {
    return new Term.Call(TO_SQL, List.of(term), term.span());
  }

  static List<Term.Variable> columnVariables(int count, Span span) {
    return IntStream.rangeClosed(1, count)
        .mapToObj(i -> new Term.Variable("column" + i, span))
        .toList();
  }

  static Rule storedFactsRule(RelationName.Named relation, RacketLiteral goal) {
    Span span = goal.span();
    Term.Variable text = new Term.Variable("clause", span);
    List<Rule.Output> head =
        LongStream.range(0, goal.arguments().size())
            .mapToObj(
                i ->
                    Rule.Output.of(
                        new Term.Call(ARGUMENT, List.of(text, Term.Constant.of(i, span)), span)))
            .toList();
    return new Rule(
        relation,
        head,
        List.of(
            Theory.TABLE.atom(
                List.of(
                    Term.Constant.of(false, span), Term.Constant.of(goal.predicate(), span), text),
                span)),
        span);
  }

  static Rule tableRule(RelationName.Named relation, RacketLiteral goal) {
    List<Term.Variable> columns = columnVariables(goal.arguments().size(), goal.span());
    return new Rule(
        relation,
        columns.stream().map(column -> Rule.Output.of(fromSql(column))).toList(),
        List.of(
            Literal.Atom.positional(
                new RelationName.Named(
                    Identifier.STORED_MARKER, Identifier.of(goal.name()), goal.span()),
                columns,
                ConditionOperator.EQUAL)),
        goal.span());
  }
}
