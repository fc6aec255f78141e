package org.hornbridge.dialect.syntax;

import java.util.List;
import java.util.stream.IntStream;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.program.Literal;
import org.hornbridge.program.ParseContext;
import org.hornbridge.program.Program;
import org.hornbridge.program.Query;
import org.hornbridge.program.QueryDestination;
import org.hornbridge.program.RelationName;
import org.hornbridge.program.Rule;
import org.hornbridge.program.Term;
import org.jspecify.annotations.Nullable;

/**
 * A table in which a dialect persists its data. The first insert creates it.
 *
 * @param indexes the columns of each index, apart from the unique index on all columns
 */
public record DialectStorageTable(String name, List<String> columns, List<List<Integer>> indexes) {
  public boolean exists(ParseContext parseContext) {
    return parseContext.tables().columns(Identifier.of(name)) != null;
  }

  public RelationName.Named relation(Span span) {
    return new RelationName.Named(Identifier.STORED_MARKER, Identifier.of(name), span);
  }

  /** An atom that matches the terms to the table's leading columns. */
  public Literal.Atom atom(List<? extends Term> terms, Span span) {
    return new Literal.Atom(relation(span), arguments(terms), ConditionOperator.EQUAL, null, span);
  }

  /**
   * A query that inserts the rows of a rule's relation, or deletes the rows whose leading columns
   * match them.
   */
  public Query writeQuery(boolean inserts, Rule sample) {
    RelationName.Named table = new RelationName.Named(null, Identifier.of(name), sample.span());
    return Query.all(
        "",
        sample.relation(),
        new QueryDestination.Change(
            inserts,
            table,
            arguments(sample.head().stream().map(Rule.Output::term).toList()),
            true,
            indexes));
  }

  /**
   * Returns the distinct bindings of {@code outputs} that satisfy any of the bodies. The query runs
   * at parse time.
   */
  public List<List<@Nullable Object>> lookUp(
      ParseContext parseContext,
      List<Term.Variable> outputs,
      List<List<Literal>> bodies,
      Span span) {
    RelationName.Named found = RelationName.Named.internal("found", span);
    List<Rule> rules =
        bodies.stream()
            .map(
                body -> new Rule(found, outputs.stream().map(Rule.Output::of).toList(), body, span))
            .toList();
    return exists(parseContext)
        ? parseContext
            .reader()
            .rows(Program.of(rules, List.of(Query.all("", found, QueryDestination.RESULT))))
        : List.of();
  }

  private List<Literal.Argument> arguments(List<? extends Term> terms) {
    return IntStream.range(0, terms.size())
        .mapToObj(
            i ->
                new Literal.Argument(
                    Identifier.of(columns.get(i)), terms.get(i), terms.get(i).span()))
        .toList();
  }
}
