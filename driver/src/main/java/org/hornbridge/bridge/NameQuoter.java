package org.hornbridge.bridge;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.calcite.sql.parser.SqlAbstractParserImpl;
import org.apache.calcite.sql.parser.SqlParser;
import org.hornbridge.lexer.StatementLexer;
import org.hornbridge.session.IdentifierCasing;

/** Finds the names in a statement that Calcite would read otherwise than the backend. */
final class NameQuoter {
  /**
   * Words that have a meaning of their own where a name could stand, so that quoting one could
   * change a valid statement.
   */
  private static final Pattern SYNTAX =
      Pattern.compile(
          "ALL|AND|ANY|ARRAY|AS|ASC|ASYMMETRIC|BETWEEN|BY|CASE|CROSS|CURRENT_\\w+|DEFAULT|DESC|DISTINCT|ELSE|END|ESCAPE|EXCEPT|EXISTS|FALSE|FETCH|FOR|FROM|FULL|GROUP|HAVING|IN|INNER|INTERSECT|INTERVAL|INTO|IS|JOIN|LATERAL|LEFT|LIKE|LIMIT|LOCALTIME\\w*|MINUS|NATURAL|NOT|NULL|OFFSET|ON|ONLY|OR|ORDER|OUTER|QUALIFY|RIGHT|SELECT|SESSION_USER|SOME|SYMMETRIC|SYSTEM_USER|TABLE|THEN|TRUE|UNION|UNKNOWN|USER|USING|VALUES|WHEN|WHERE|WINDOW|WITH");

  private NameQuoter() {}

  /**
   * Edits that quote the columns and aliases whose names Calcite reserves, such as MEMBER and
   * COUNT.
   */
  static Map<Integer, SqlTokens.Edit> quoteReservedNames(
      SqlTokens tokens, Set<String> columnNames, IdentifierCasing casing) {
    SqlAbstractParserImpl.Metadata grammar = SqlParser.create("").getMetadata();
    List<Integer> candidates =
        IntStream.range(0, tokens.size())
            .filter(
                at ->
                    tokens.kind(at) == StatementLexer.Kind.WORD
                        && grammar.isReservedWord(tokens.word(at))
                        && !SYNTAX.matcher(tokens.word(at)).matches()
                        && tokens.kind(at + 1) != StatementLexer.Kind.TEXT)
            .boxed()
            .toList();
    Set<String> names = new HashSet<>();
    for (int at : candidates) {
      if (columnNames.contains(tokens.word(at)) || isDeclared(tokens, at)) {
        names.add(tokens.word(at));
      }
    }
    Map<Integer, SqlTokens.Edit> edits = new HashMap<>();
    for (int at : candidates) {
      // Before a bracket it is a function, unless it is a name with a list of columns.
      if (names.contains(tokens.word(at))
          && (!tokens.is(at + 1, "(") || tokens.is(at - 1, "AS") || isCteName(tokens, at))) {
        edits.put(at, SqlTokens.Edit.spaced(at, '"' + tokens.name(at, casing).text() + '"'));
      }
    }
    return edits;
  }

  /**
   * Whether a word stands where only a name can: after AS, beside a dot, in a WITH clause's
   * heading, or as a bare alias.
   */
  private static boolean isDeclared(SqlTokens tokens, int at) {
    int open = at;
    while (tokens.is(open - 1, ",") && tokens.isName(open - 2)) {
      open -= 2;
    }
    boolean isBareAlias =
        tokens.word(at + 1).matches("FROM|,")
            && (tokens.is(at - 1, ")")
                || (tokens.isName(at - 1) && !SYNTAX.matcher(tokens.word(at - 1)).matches()));
    return tokens.is(at - 1, "AS")
        || tokens.is(at - 1, ".")
        || tokens.is(at + 1, ".")
        || isBareAlias
        || isCteName(tokens, at)
        || (tokens.is(open - 1, "(") && isCteName(tokens, open - 2));
  }

  private static boolean isCteName(SqlTokens tokens, int at) {
    int as = tokens.is(at + 1, "(") ? tokens.closingParenthesis(at + 1) + 1 : at + 1;
    return tokens.word(at - 1).matches("WITH|RECURSIVE|,")
        && tokens.is(as, "AS")
        && tokens.is(as + 1, "(");
  }

  /**
   * Whether a grouped statement gives the name of a column to something else. Backends and their
   * modes differ in which of the two GROUP BY and HAVING then mean.
   */
  static boolean hidesColumnInGroup(
      SqlTokens tokens, Set<String> columnNames, IdentifierCasing casing) {
    return IntStream.range(0, tokens.size())
            .anyMatch(at -> tokens.word(at).matches("GROUP|HAVING|QUALIFY"))
        && IntStream.range(0, tokens.size())
            .anyMatch(
                at -> {
                  int end = tokens.is(at - 1, "AS") ? at - 2 : at - 1;
                  boolean followsValue =
                      tokens.is(end, ")")
                          || tokens.word(end).matches("END|NULL|TRUE|FALSE")
                          || (tokens.kind(end) != StatementLexer.Kind.SYMBOL
                              && !SYNTAX.matcher(tokens.word(end)).matches());
                  return tokens.isName(at)
                      && tokens.word(at + 1).matches("FROM|,")
                      && (followsValue || end < at - 1)
                      && columnNames.contains(tokens.name(at, casing).text())
                      && !(tokens.isName(end)
                          && tokens.word(end - 1).matches("SELECT|DISTINCT|[,.]")
                          && tokens.name(end, casing).equals(tokens.name(at, casing)));
                });
  }
}
