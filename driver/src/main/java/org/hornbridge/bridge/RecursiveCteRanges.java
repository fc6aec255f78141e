package org.hornbridge.bridge;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;

/**
 * The token ranges of the anchor and the recursive steps of a recursive CTE. No expression is
 * parsed.
 *
 * @param distinct whether it uses UNION rather than UNION ALL
 */
record RecursiveCteRanges(
    TableReferences.Cte cte, boolean distinct, TokenRange anchor, List<Step> steps) {

  /** Keywords that start a clause on the whole union. H2 would ignore most of them. */
  private static final Set<String> ENDS_UNION = Set.of("ORDER", "LIMIT", "OFFSET", "FETCH", "FOR");

  /** Keywords that make a step non-monotone: it may lose rows when the CTE gains some. */
  private static final String NOT_MONOTONE =
      "LEFT|RIGHT|FULL|GROUP|HAVING|OVER|EXCEPT|MINUS|LIMIT|FETCH|TOP|OFFSET";

  /** The tokens from {@code start} up to, but not including, {@code end}. */
  record TokenRange(int start, int end) {
    boolean contains(int at) {
      return start <= at && at < end;
    }
  }

  /**
   * A query to run in each iteration. Its reference at the token {@code delta} reads the rows of
   * the previous iteration, and any other reads all the rows so far.
   */
  record Step(TokenRange query, int delta) {}

  /** A top-level UNION, whose right side starts at {@code next}. */
  private record UnionOperator(int at, int next, boolean distinct) {}

  /** The places where a WITH query reads itself. */
  static List<Integer> selfReferences(TableReferences.Cte cte, TableReferences tableReferences) {
    return tableReferences.cteReferences().stream()
        .filter(each -> each.cte().equals(cte) && cte.contains(each.at()))
        .map(TableReferences.CteReference::at)
        .toList();
  }

  /** Splits a CTE's body, or throws a {@code DatalogException} that names what prevents that. */
  static RecursiveCteRanges of(
      TableReferences.Cte cte, SqlTokens tokens, TableReferences tableReferences) {
    return new Splitter(tokens, selfReferences(cte, tableReferences)).split(cte, tableReferences);
  }

  private record Splitter(SqlTokens tokens, List<Integer> references) {

    RecursiveCteRanges split(TableReferences.Cte cte, TableReferences tableReferences) {
      if (tableReferences.cteReferences().stream()
          .filter(each -> cte.contains(each.at()) && !each.cte().equals(cte))
          .anyMatch(each -> each.cte().close() > cte.close())) {
        throw unsupported("a reference to a WITH query that ends after it");
      }
      TokenRange body = stripParentheses(new TokenRange(cte.open() + 1, cte.close()));
      if (tokens.is(body.start, "WITH")) {
        throw unsupported("a WITH clause around its UNION");
      }
      List<UnionOperator> unions = unions(body);
      List<UnionOperator> before = unions.stream().filter(u -> u.at < references.get(0)).toList();
      if (before.isEmpty()) {
        throw unsupported("having no anchor before a UNION");
      }
      UnionOperator first = before.get(before.size() - 1);
      TokenRange rest = new TokenRange(first.next, body.end);
      if (topLevel(rest).anyMatch(at -> ENDS_UNION.contains(tokens.word(at)) && isClause(at))) {
        throw unsupported("an order or a limit on its UNION");
      }
      if (topLevel(rest).anyMatch(at -> tokens.word(at).matches("EXCEPT|MINUS") && isClause(at))) {
        throw unsupported("EXCEPT after its step");
      }
      boolean distinct = unions.get(unions.size() - 1).distinct;
      List<Step> steps = new ArrayList<>();
      addSteps(rest, distinct, steps);
      return new RecursiveCteRanges(cte, distinct, new TokenRange(body.start, first.at), steps);
    }

    /** Whether a word is not a column's name, nor the EXCEPT of a list of columns. */
    private boolean isClause(int at) {
      return !tokens.is(at - 1, ".")
          && !tokens.is(at - 1, "*")
          && !tokens.word(at - 1).matches("AS|VALUE");
    }

    private void addSteps(TokenRange query, boolean distinct, List<Step> steps) {
      List<Integer> own = references.stream().filter(query::contains).toList();
      if (own.size() == 1 && (references.size() == 1 || unions(query).isEmpty())) {
        steps.add(new Step(query, own.get(0)));
        return;
      }
      TokenRange inner = stripParentheses(query);
      List<UnionOperator> unions = tokens.is(inner.start, "WITH") ? List.of() : unions(inner);
      if (!unions.isEmpty() && (distinct || unions.stream().noneMatch(UnionOperator::distinct))) {
        int start = inner.start;
        for (UnionOperator union : unions) {
          addSteps(new TokenRange(start, union.at), distinct, steps);
          start = union.next;
        }
        addSteps(new TokenRange(start, inner.end), distinct, steps);
      } else if (distinct && own.isEmpty()) {
        // It gives the same rows each time, and only the first time counts.
        steps.add(new Step(query, -1));
      } else if (distinct && isMonotone(inner, own)) {
        own.forEach(reference -> steps.add(new Step(query, reference)));
      } else {
        throw unsupported("a step that does not read it exactly once");
      }
    }

    /** Whether the query only joins the references, perhaps in derived tables. */
    private boolean isMonotone(TokenRange query, List<Integer> own) {
      return IntStream.range(query.start, query.end)
          .noneMatch(
              at ->
                  (tokens.word(at).matches(NOT_MONOTONE)
                          && !(tokens.word(at).matches("LEFT|RIGHT") && tokens.is(at + 1, "(")))
                      || (tokens.is(at, "(")
                          && !tokens.word(at - 1).matches("FROM|JOIN|UNION|[,(]")
                          && own.stream()
                              .anyMatch(
                                  new TokenRange(at, tokens.closingParenthesis(at))::contains)));
    }

    private TokenRange stripParentheses(TokenRange query) {
      return tokens.is(query.start, "(") && tokens.closingParenthesis(query.start) == query.end - 1
          ? stripParentheses(new TokenRange(query.start + 1, query.end - 1))
          : query;
    }

    private IntStream topLevel(TokenRange query) {
      return IntStream.iterate(
          query.start,
          query::contains,
          at -> (tokens.is(at, "(") ? tokens.closingParenthesis(at) : at) + 1);
    }

    private List<UnionOperator> unions(TokenRange query) {
      return topLevel(query)
          .filter(at -> tokens.is(at, "UNION") && !tokens.word(at - 1).matches("\\.|AS"))
          .mapToObj(
              at ->
                  new UnionOperator(
                      at,
                      tokens.word(at + 1).matches("ALL|DISTINCT") ? at + 2 : at + 1,
                      !tokens.is(at + 1, "ALL")))
          .toList();
    }

    private static DatalogException unsupported(String what) {
      return new DatalogException(ErrorKind.UNSUPPORTED, what);
    }
  }
}
