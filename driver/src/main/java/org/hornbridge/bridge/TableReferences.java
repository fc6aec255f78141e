package org.hornbridge.bridge;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Lists;
import com.google.common.collect.Range;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.lexer.StatementLexer;
import org.hornbridge.session.IdentifierCasing;
import org.jspecify.annotations.Nullable;

/**
 * Finds the tables and CTEs that a statement names. It parses only as much SQL as that needs, so it
 * works for every backend's syntax.
 */
final class TableReferences {
  private static final Set<String> END_FROM =
      Set.of(
          "WHERE",
          "GROUP",
          "HAVING",
          "WINDOW",
          "QUALIFY",
          "ORDER",
          "LIMIT",
          "OFFSET",
          "FETCH",
          "FOR",
          "UNION",
          "EXCEPT",
          "INTERSECT",
          "MINUS",
          "SET",
          "WHEN",
          "RETURNING",
          "WITH");
  private static final Set<String> NO_ALIAS =
      Set.of("JOIN", "INNER", "LEFT", "RIGHT", "FULL", "CROSS", "NATURAL", "ON", "USING", "USE");

  /**
   * The tokens from {@code first} to {@code last} name a table, or else they are
   * TABLE(DATALOG(...)) and {@code program} is its text.
   *
   * @param written whether the statement changes or defines it
   * @param aliased whether an alias follows
   */
  record Mention(
      int first,
      int last,
      @Nullable Identifier schema,
      Identifier name,
      @Nullable Span program,
      boolean written,
      boolean aliased) {}

  /**
   * A common table expression (WITH query), whose body lies between two brackets.
   *
   * @param with the token that starts its clause
   * @param first the token of its name
   */
  record Cte(Identifier name, int with, int first, int open, int close) {
    boolean contains(int at) {
      return open < at && at < close;
    }
  }

  /** A token that refers to a CTE. */
  record CteReference(int at, Cte cte, boolean aliased) {}

  /** The parser's state inside one pair of brackets. */
  private static final class Level {
    private boolean isQuery;
    private boolean inFrom;
    private boolean awaitsUsing;
    private int caseDepth;
  }

  private final SqlTokens tokens;
  private final IdentifierCasing casing;
  private final List<Mention> tables = new ArrayList<>();
  private final List<Cte> ctes = new ArrayList<>();
  private final List<CteReference> cteReferences = new ArrayList<>();

  /** For each CTE, the range of tokens in which its name is in scope. */
  private final Map<Cte, Range<Integer>> scopes = new HashMap<>();

  TableReferences(SqlTokens tokens, IdentifierCasing casing) {
    this.tokens = tokens;
    this.casing = casing;
    Deque<Level> levels = new ArrayDeque<>(List.of(new Level()));
    boolean wantsTable = false;
    for (int at = 0; at < tokens.size(); at++) {
      String word = tokens.word(at);
      if (wantsTable && word.equals("ONLY") && isAliased(at + 1)) {
        // PostgreSQL's ONLY stands before the name.
        continue;
      }
      if (word.equals("(") || word.equals("[")) {
        levels.push(new Level());
        levels.getFirst().inFrom = wantsTable;
      } else if ((word.equals(")") || word.equals("]")) && levels.size() > 1) {
        levels.pop();
        wantsTable = false;
      } else if (wantsTable
          && tokens.isName(at)
          && !word.matches("SELECT|WITH|VALUES|LATERAL")
          && !(word.equals("TABLE") && !tokens.is(at + 1, "("))) {
        at = parseTable(at);
        wantsTable = false;
      } else {
        wantsTable = precedesTable(at, levels.getFirst());
      }
    }
  }

  List<Mention> tables() {
    return tables;
  }

  List<Cte> ctes() {
    return ctes;
  }

  List<CteReference> cteReferences() {
    return cteReferences;
  }

  /**
   * The WITH clauses that are visible to a CTE, from the innermost out. Each is truncated after its
   * last CTE that ends by the token {@code last}.
   */
  List<RecursiveCteRanges.TokenRange> enclosingWithClauses(Cte inner, int last) {
    Map<Integer, RecursiveCteRanges.TokenRange> clauses = new TreeMap<>(Comparator.reverseOrder());
    for (Cte cte : ctes) {
      if (cte.close <= last && isVisible(cte, inner.open)) {
        clauses.put(cte.with, new RecursiveCteRanges.TokenRange(cte.with, cte.close + 1));
      }
    }
    return List.copyOf(clauses.values());
  }

  private boolean isVisible(Cte cte, int at) {
    return requireNonNull(scopes.get(cte)).contains(at);
  }

  private boolean precedesTable(int at, Level level) {
    String word = tokens.is(at - 1, ".") ? "" : tokens.word(at);
    level.caseDepth += word.equals("CASE") ? 1 : word.equals("END") && level.caseDepth > 0 ? -1 : 0;
    if (word.equals("WITH")) {
      parseWithClause(at + 1);
    }
    if (word.equals("SELECT")
        || word.equals("VALUES")
        || (END_FROM.contains(word) && level.caseDepth == 0)) {
      level.inFrom = false;
    }
    level.isQuery |= word.equals("SELECT") || word.equals("DELETE") || word.equals("UPDATE");
    // EXTRACT(x FROM y) and IS DISTINCT FROM name no table.
    boolean from = word.equals("FROM") && level.isQuery && !tokens.is(at - 1, "DISTINCT");
    // The USING of a DELETE or a MERGE names tables, and that of a join names columns.
    boolean using = word.equals("USING") && level.awaitsUsing;
    level.awaitsUsing =
        word.matches("DELETE|MERGE") || (level.awaitsUsing && !word.matches("USING|JOIN"));
    level.inFrom |= from || using;
    return from
        || using
        || word.equals("JOIN")
        || (word.equals(",") && level.inFrom)
        || (word.equals("TABLE") && !tokens.is(at + 1, "("))
        || word.equals("INTO")
        || (word.equals("UPDATE") && at == 0)
        || (word.equals("VIEW") && at < 5)
        || (word.equals("EXISTS") && tokens.is(at - (tokens.is(at - 1, "NOT") ? 2 : 1), "IF"));
  }

  private int parseTable(int first) {
    int call = tokens.is(first, "TABLE") ? first + 2 : first;
    if (tokens.is(call, "DATALOG") && tokens.is(call + 1, "(")) {
      int last = tokens.closingParenthesis(first + 1);
      if (tokens.kind(call + 2) != StatementLexer.Kind.TEXT || !tokens.is(call + 3, ")")) {
        // It may be the user's own function of that name.
        return first;
      }
      tables.add(
          new Mention(
              first,
              last,
              null,
              Identifier.exact("DATALOG"),
              tokens.content(call + 2),
              false,
              isAliased(last + 1)));
      return last;
    }
    int last = first;
    while (tokens.is(last + 1, ".") && tokens.isName(last + 2)) {
      last += 2;
    }
    int lead = tokens.is(first - 1, "ONLY") ? first - 2 : first - 1;
    String before = tokens.word(lead);
    boolean written =
        before.matches("INTO|UPDATE|VIEW|EXISTS")
            || tokens.is(lead - 1, "DELETE")
            || (before.equals("TABLE")
                && tokens
                    .word(lead - 1)
                    .matches("CREATE|DROP|ALTER|TRUNCATE|TEMPORARY|CACHED|MEMORY"));
    Identifier name = tokens.name(last, casing);
    boolean aliased = !before.equals("TABLE") && isAliased(last + 1);
    Cte cte = first == last ? findCte(name, first) : null;
    if (cte != null && !tokens.is(last + 1, "(")) {
      cteReferences.add(new CteReference(first, cte, aliased));
    } else if (cte == null && (written || !tokens.is(last + 1, "("))) {
      tables.add(
          new Mention(
              first,
              last,
              last > first ? tokens.name(last - 2, casing) : null,
              name,
              null,
              written,
              aliased));
    }
    return last;
  }

  /** The innermost CTE of this name that is in scope at a token. */
  private @Nullable Cte findCte(Identifier name, int at) {
    return Lists.reverse(ctes).stream()
        .filter(cte -> name.matches(cte.name.text()) && isVisible(cte, at))
        .findFirst()
        .orElse(null);
  }

  private boolean isAliased(int at) {
    return tokens.isName(at)
        && !END_FROM.contains(tokens.word(at))
        && !NO_ALIAS.contains(tokens.word(at));
  }

  private void parseWithClause(int start) {
    boolean recursive = tokens.is(start, "RECURSIVE");
    int end = start;
    while (end < tokens.size() && !tokens.is(end, ")")) {
      end = tokens.is(end, "(") ? tokens.closingParenthesis(end) + 1 : end + 1;
    }
    for (int at = recursive ? start + 1 : start; tokens.isName(at); ) {
      int as = tokens.is(at + 1, "(") ? tokens.closingParenthesis(at + 1) + 1 : at + 1;
      int open = as + 1;
      while (tokens.word(open).matches("NOT|MATERIALIZED")) {
        open++;
      }
      if (!tokens.is(as, "AS") || !tokens.is(open, "(")) {
        return;
      }
      Cte cte =
          new Cte(tokens.name(at, casing), start - 1, at, open, tokens.closingParenthesis(open));
      ctes.add(cte);
      scopes.put(cte, Range.closed(Math.min(end, recursive ? at : cte.close), end));
      at = tokens.is(cte.close + 1, ",") ? cte.close + 2 : tokens.size();
    }
  }
}
