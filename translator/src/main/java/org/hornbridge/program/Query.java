package org.hornbridge.program;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A request for the rows of a relation. A front end turns a query's body into a rule, and requests
 * that rule's head. A relation without columns is shown as one boolean row.
 *
 * @param name the name of the result, or empty
 */
public record Query(
    String name,
    RelationName.Named relation,
    List<Ordering> order,
    @Nullable Term limit,
    @Nullable Term offset,
    QueryDestination destination) {
  public Query {
    order = List.copyOf(order);
  }

  /** A request for all the rows of a relation, in any order. */
  public static Query all(String name, RelationName.Named relation, QueryDestination destination) {
    return new Query(name, relation, List.of(), null, null, destination);
  }

  /**
   * A request for the violations of an invariant, which are the rows of {@code rule}, in ascending
   * order of its first column.
   */
  public static Query forInvariant(String invariant, Rule rule) {
    return new Query(
        "",
        rule.relation(),
        rule.head().stream()
            .limit(1)
            .flatMap(column -> column.term().variables())
            .map(first -> new Ordering(first, false))
            .toList(),
        null,
        null,
        new QueryDestination.InvariantCheck(invariant, rule.span()));
  }

  public Query withRelation(RelationName.Named other) {
    return new Query(name, other, order, limit, offset, destination);
  }

  /** A sort key; its variables are the names of the relation's columns. */
  public record Ordering(Term key, boolean descending) {}
}
