package org.hornbridge.lexer;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class StatementLexerTest {
  private static List<String> tokens(String text, boolean datalog) {
    List<String> tokens = new ArrayList<>();
    StatementLexer lexer = new StatementLexer(text, 0);
    while (!lexer.skipBlank(datalog).atEnd()) {
      int start = lexer.position();
      StatementLexer.Kind kind = lexer.skipToken(datalog);
      tokens.add(kind + " " + text.substring(start, lexer.position()));
    }
    return tokens;
  }

  private static List<String> sql(String text) {
    return tokens(text, false);
  }

  private static List<String> datalog(String text) {
    return tokens(text, true);
  }

  @Test
  void readsWordsNumbersAndSymbols() {
    assertThat(sql("größe$1<=.5e-3||t.x"))
        .containsExactly(
            "WORD größe$1",
            "SYMBOL <=",
            "NUMBER .5e-3",
            "SYMBOL ||",
            "WORD t",
            "SYMBOL .",
            "WORD x");
  }

  @Test
  void tellsParametersFromAnEscapedQuestionMark() {
    assertThat(sql("? ?12 ??")).containsExactly("PARAMETER ?", "PARAMETER ?12", "SYMBOL ??");
  }

  @Test
  void aDoubledQuoteDoesNotClose() {
    assertThat(sql("'it''s' \"a\"\"b\" `c`"))
        .containsExactly("TEXT 'it''s'", "QUOTED_NAME \"a\"\"b\"", "QUOTED_NAME `c`");
  }

  @Test
  void aBackslashEscapesOnlyInDatalogAndInSqlEscapeStrings() {
    assertThat(sql("'a\\' b")).containsExactly("TEXT 'a\\'", "WORD b");
    assertThat(sql("E'a\\' b'")).containsExactly("TEXT E'a\\' b'");
    assertThat(datalog("'a\\' b'")).containsExactly("TEXT 'a\\' b'");
  }

  @Test
  void aDollarQuoteEndsOnlyAtItsOwnTag() {
    assertThat(sql("$r$ $$ ' $r$ $$x$$")).containsExactly("TEXT $r$ $$ ' $r$", "TEXT $$x$$");
  }

  @Test
  void anUnclosedQuoteTakesTheRestOfTheText() {
    assertThat(sql("a 'b; c")).containsExactly("WORD a", "UNCLOSED 'b; c");
    assertThat(sql("$$b; c")).containsExactly("UNCLOSED $$b; c");
  }

  @Test
  void aPercentSignStartsACommentOnlyInDatalog() {
    assertThat(sql("a % b -- c\rd // e")).containsExactly("WORD a", "SYMBOL %", "WORD b", "WORD d");
    assertThat(datalog("a % b\nd")).containsExactly("WORD a", "WORD d");
  }

  @Test
  void blockCommentsNestOnlyInSqlAndOnlyIfTheyAreBalanced() {
    assertThat(sql("/* /* */ a */ b")).containsExactly("WORD b");
    assertThat(sql("/* /* */ a")).containsExactly("WORD a");
    assertThat(datalog("/* /* */ a */")).containsExactly("WORD a", "SYMBOL *", "SYMBOL /");
  }

  @Test
  void acceptsAKeywordOnlyAsAWholeWordInAnyCase() {
    StatementLexer lexer = new StatementLexer(" /* */ INSERT into_x", 0);
    assertThat(lexer.consumeKeyword("in")).isFalse();
    assertThat(lexer.position()).isZero();
    assertThat(lexer.consumeKeyword("insert")).isTrue();
    assertThat(lexer.consumeKeyword("into")).isFalse();
  }

  @Test
  void skipsBalancedBracketsIgnoringThoseInTextAndComments() {
    StatementLexer lexer = new StatementLexer("(a (b ')') /* ) */ c)rest", 0);
    lexer.skipBrackets(false);
    assertThat(lexer.readWord()).isEqualTo("rest");
    assertThat(lexer.skipToken(false)).isEqualTo(StatementLexer.Kind.END);
  }
}
