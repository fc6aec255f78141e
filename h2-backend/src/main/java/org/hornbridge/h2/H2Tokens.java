package org.hornbridge.h2;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.h2.jdbc.JdbcConnection;
import org.h2.message.DbException;
import org.hornbridge.backend.TableNameMatcher;
import org.hornbridge.catalog.Identifier;
import org.jspecify.annotations.Nullable;

/**
 * An SQL text split by H2's own tokenizer, so that comments, quotes and escapes are read exactly as
 * H2 reads them.
 */
final class H2Tokens {
  private final String text;
  private final List<Token> tokens;
  private final boolean caseSensitive;

  /** {@code word} is null unless it is a name or a keyword. */
  record Token(int start, @Nullable String word, boolean isQuoted) {}

  /** A name with its qualifiers, and the position of the token after it. */
  record QualifiedName(TableNameMatcher name, int end) {}

  H2Tokens(JdbcConnection connection, String text) throws SQLException {
    this.text = text;
    try {
      this.tokens = H2Internals.tokenize(connection, text);
    } catch (DbException e) {
      throw e.getSQLException();
    }
    this.caseSensitive = !connection.getStaticSettings().caseInsensitiveIdentifiers;
  }

  int size() {
    return tokens.size() - 1;
  }

  /** Whether the token at a position is one of the given unquoted words or punctuation marks. */
  boolean is(int at, String... choices) {
    if (at < 0 || at >= size() || tokens.get(at).isQuoted) {
      return false;
    }
    Token token = tokens.get(at);
    for (String choice : choices) {
      if (token.word != null
          ? token.word.equalsIgnoreCase(choice)
          : !Character.isLetter(choice.charAt(0)) && text.startsWith(choice, token.start)) {
        return true;
      }
    }
    return false;
  }

  @Nullable String word(int at) {
    return at < size() ? tokens.get(at).word : null;
  }

  /**
   * The position of the first of the given words outside brackets, starting at {@code from}, or
   * {@link #size} if there is none.
   */
  int find(int from, String... choices) {
    int depth = 0;
    for (int at = from; at < size(); at++) {
      if (depth == 0 && is(at, choices)) {
        return at;
      }
      depth += is(at, "(") ? 1 : is(at, ")") ? -1 : 0;
    }
    return size();
  }

  /** The text of the tokens from one position up to another. */
  String text(int from, int to) {
    return text.substring(
        tokens.get(from).start, to < size() ? tokens.get(to).start : text.length());
  }

  /**
   * The table name that starts at a position, or null if there is none. Its schema is null if the
   * name is not qualified.
   */
  @Nullable QualifiedName qualifiedName(int at) {
    Identifier schema = null;
    for (int i = at; ; i++) {
      String word = word(i);
      if (word == null) {
        return null;
      }
      Identifier part = new Identifier(word, caseSensitive);
      if (!is(++i, ".")) {
        return new QualifiedName(new TableNameMatcher(schema, part), i);
      }
      schema = part;
    }
  }

  /** The name in a statement such as DROP VIEW IF EXISTS name. */
  @Nullable QualifiedName targetOfDdl() {
    return qualifiedName(is(2, "IF") && is(3, "EXISTS") ? 4 : 2);
  }

  List<String> statements() {
    List<String> statements = new ArrayList<>();
    for (int from = 0, at = 0; at <= size(); at++) {
      if (at == size() || is(at, ";")) {
        if (at > from) {
          statements.add(text(from, at));
        }
        from = at + 1;
      }
    }
    return statements;
  }

  /** The tables that data change delta tables (FINAL TABLE, NEW TABLE and OLD TABLE) write to. */
  List<TableNameMatcher> deltaTableTargets() {
    List<TableNameMatcher> targets = new ArrayList<>();
    for (int at = 0; at < size(); at++) {
      if (is(at, "FINAL", "NEW", "OLD") && is(at + 1, "TABLE") && is(at + 2, "(")) {
        QualifiedName target = qualifiedName(is(at + 4, "INTO", "FROM") ? at + 5 : at + 4);
        targets.add(target == null ? TableNameMatcher.ANY : target.name);
      }
    }
    return targets;
  }
}
