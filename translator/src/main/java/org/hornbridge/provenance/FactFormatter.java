package org.hornbridge.provenance;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.check.Predicate;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.program.ProofDisplay;
import org.hornbridge.value.ValueText;
import org.jspecify.annotations.Nullable;

/** Writes rows as atoms. */
final class FactFormatter {
  private FactFormatter() {}

  /** Formats a whole row in the syntax of its relation's dialect. */
  static String row(Predicate relation, List<@Nullable Object> values) {
    return proofDisplay(relation) instanceof ProofDisplay.Custom custom
        ? custom.formatter().apply(values)
        : atom(
            relation,
            IntStream.range(0, values.size()).boxed().toList(),
            values.stream().map(ValueText::literal).toList());
  }

  /**
   * Formats an atom with only some of its columns. A table's columns are labelled unless all are
   * present; a derived relation's missing columns become wildcards.
   */
  static String atom(Predicate relation, List<Integer> columns, List<String> terms) {
    int arity = relation.columns().size();
    boolean labels =
        relation instanceof Predicate.Stored && !columns.isEmpty() && columns.size() < arity;
    Stream<String> arguments =
        labels
            ? IntStream.range(0, columns.size())
                .mapToObj(
                    i ->
                        Identifier.toSourceText(relation.columns().get(columns.get(i)))
                            + ": "
                            + terms.get(i))
            : IntStream.range(0, arity)
                .mapToObj(
                    column -> columns.contains(column) ? terms.get(columns.indexOf(column)) : "_");
    String name =
        relation instanceof Predicate.Derived derived
            ? derived.declaration().relation().name().text()
            : relation.name();
    return arity == 0 ? name : name + arguments.collect(joining(", ", "(", ")"));
  }

  static ProofDisplay proofDisplay(Predicate relation) {
    return relation instanceof Predicate.Derived derived
        ? derived.declaration().proofDisplay()
        : ProofDisplay.DEFAULT;
  }

  /** Source text on one line. */
  static String source(Span span) {
    return oneLine(span.text());
  }

  static String oneLine(String text) {
    return text.lines().map(String::strip).filter(line -> !line.isEmpty()).collect(joining(" "));
  }

  static String values(List<@Nullable Object> values) {
    return values.stream().map(ValueText::literal).collect(joining(", ", "(", ")"));
  }
}
