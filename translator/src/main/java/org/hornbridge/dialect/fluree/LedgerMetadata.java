package org.hornbridge.dialect.fluree;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.SourceText;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.function.ListFunctions;
import org.hornbridge.program.Literal;
import org.hornbridge.program.ParseContext;
import org.hornbridge.program.Term;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/** The ledger's stored rules and settings, as of one point in a text. */
final class LedgerMetadata {
  private static final List<String> SETTINGS =
      Stream.of(
              "rule",
              "datalogDefaults",
              "datalogEnabled",
              "allowQueryTimeRules",
              "rulesSource",
              "graphSource",
              "graphSelector",
              "ledger",
              "schemaSource",
              "reasoningDefaults",
              "reasoningModes",
              "reasoningMaxFacts",
              "reasoningMaxSeconds")
          .map(name -> RdfTerms.FLUREE + name)
          .toList();

  /** The triples of the rules and settings, as subject, predicate, object and datatype. */
  private final Set<List<String>> triples = new TreeSet<>(Values::compare);

  private boolean hasTable;

  /** A write whose effect on the settings is not known at parse time, if there has been one. */
  private @Nullable Span unpredictableWrite;

  /** Loads the settings only if {@code hasQueries}, since only queries need them. */
  LedgerMetadata(ParseContext parseContext, boolean hasQueries, Span span) {
    this.hasTable = RdfTerms.TABLE.exists(parseContext);
    List<Term.Variable> row =
        RdfTerms.TABLE.columns().subList(0, 4).stream()
            .map(name -> new Term.Variable(name, span))
            .toList();
    List<Literal> body =
        List.of(
            RdfTerms.TABLE.atom(row, span),
            new Literal.Member(
                row.get(1), Term.Constant.of(SETTINGS, span), ListFunctions.IN, true, span));
    if (hasQueries) {
      RdfTerms.TABLE
          .lookUp(parseContext, row, List.of(body), span)
          .forEach(found -> triples.add(found.stream().map(String::valueOf).toList()));
    }
  }

  boolean hasTable() {
    return hasTable;
  }

  /**
   * Records that a statement inserts or deletes a triple. If it is {@code unconditional}, the write
   * does not depend on the table's contents.
   */
  void recordWrite(RdfTerms.Triple triple, boolean inserts, boolean unconditional) {
    hasTable |= inserts;
    String property = RdfTerms.constantText(triple.predicate().text());
    if (property != null && !SETTINGS.contains(property)) {
      return;
    }
    if (!unconditional) {
      unpredictableWrite =
          property == null && triples.isEmpty() ? unpredictableWrite : triple.span();
      return;
    }
    List<String> row =
        Stream.of(
                triple.subject().text(),
                triple.predicate().text(),
                triple.object().text(),
                triple.object().datatype())
            .map(term -> requireNonNull(RdfTerms.constantText(term)))
            .toList();
    if (inserts) {
      triples.add(row);
    } else {
      triples.remove(row);
    }
  }

  /** The values of one field of a group of settings, such as datalogDefaults. */
  List<String> settings(String group, String field) {
    if (unpredictableWrite != null) {
      throw new DatalogException(
          ErrorKind.UNSUPPORTED,
          unpredictableWrite,
          "this may change the stored rules or settings, on which a later query of the same text depends",
          "Run it as a statement of its own.");
    }
    return objectsOf(objects(group), field);
  }

  /** The value of a single-valued field, or null if it is not set. */
  @Nullable String setting(String group, String field) {
    List<String> values = settings(group, field);
    if (values.size() > 1) {
      throw new DatalogException(
          ErrorKind.BAD_STATEMENT,
          "the ledger gives f:" + field + " several values: " + String.join(", ", values),
          "Delete the old one.");
    }
    return values.isEmpty() ? null : values.get(0);
  }

  void requireDefaultGraph(String group, String field) {
    List<String> sources = objectsOf(settings(group, field), "graphSource");
    if (!objectsOf(sources, "ledger").isEmpty()
        || !objectsOf(sources, "graphSelector").stream()
            .allMatch((RdfTerms.FLUREE + "defaultGraph")::equals)) {
      throw new DatalogException(
          ErrorKind.UNSUPPORTED, "an f:" + field + " other than f:defaultGraph is not supported");
    }
  }

  List<InferredGraph.InferenceRule> rules() {
    return triplesWith("rule").map(row -> parseRule(row.get(0), row.get(2), row.get(3))).toList();
  }

  static InferredGraph.InferenceRule parseRule(String subject, String text, String datatype) {
    Span span = new SourceText("the stored rule " + subject, text).span(0, text.length());
    List<SpannedJson> nodes =
        datatype.equals(RdfTerms.JSON) || datatype.equals(RdfTerms.STRING)
            ? SpannedJson.read(span)
            : List.of();
    if (nodes.size() != 1) {
      throw new DatalogException(
          ErrorKind.UNSUPPORTED,
          span,
          "a rule that is not one JSON object with where and insert is not supported",
          null);
    }
    return new InferredGraph.InferenceRule(
        nodes.get(0), JsonLdContext.EMPTY.extendedBy(nodes.get(0)));
  }

  private List<String> objects(String property) {
    return triplesWith(property).map(row -> row.get(2)).toList();
  }

  private List<String> objectsOf(List<String> subjects, String property) {
    return triplesWith(property)
        .filter(row -> subjects.contains(row.get(0)))
        .map(row -> row.get(2))
        .distinct()
        .toList();
  }

  private Stream<List<String>> triplesWith(String property) {
    return triples.stream().filter(row -> row.get(1).equals(RdfTerms.FLUREE + property));
  }
}
