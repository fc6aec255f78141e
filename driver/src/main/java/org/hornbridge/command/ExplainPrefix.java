package org.hornbridge.command;

import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.lexer.StatementLexer;
import org.hornbridge.session.Command;
import org.hornbridge.session.Session;
import org.jspecify.annotations.Nullable;

/**
 * The EXPLAIN keywords before a program.
 *
 * @param end where the program starts
 */
record ExplainPrefix(Kind kind, int end) {
  /** What follows the name of a relation, which may well be {@code why} or {@code not}. */
  private static final Pattern AFTER_NAME =
      Pattern.compile("\\s*+(:-|\\[|\\((?!\\s*[!?~]\\s)|\\?(?![-\\[])|\\.(?!\\w))");

  /** What is asked for. */
  enum Kind {
    PLAN,
    ANALYSIS,
    WHY,
    WHY_NOT
  }

  /** Null unless EXPLAIN and a program start here. */
  static @Nullable ExplainPrefix parse(String text, int start, IntPredicate isProgram) {
    StatementLexer lexer = new StatementLexer(text, start);
    if (!lexer.consumeKeyword("explain")) {
      return null;
    }
    int why = afterKeyword(text, lexer.position(), "why");
    if (why >= 0) {
      int not = afterKeyword(text, why, "not");
      return not >= 0 ? new ExplainPrefix(Kind.WHY_NOT, not) : new ExplainPrefix(Kind.WHY, why);
    }
    boolean analyze = !isProgram.test(lexer.position()) && lexer.consumeKeyword("analyze");
    return isProgram.test(lexer.position())
        ? new ExplainPrefix(analyze ? Kind.ANALYSIS : Kind.PLAN, lexer.position())
        : null;
  }

  private static int afterKeyword(String text, int start, String keyword) {
    StatementLexer lexer = new StatementLexer(text, start);
    return lexer.consumeKeyword(keyword)
            && !AFTER_NAME.matcher(text).region(lexer.position(), text.length()).lookingAt()
        ? lexer.position()
        : -1;
  }

  Command command(Span statement, Session session) {
    Span program = statement.from(end);
    return switch (kind) {
      case PLAN, ANALYSIS ->
          new ExplainCommand(new ProgramCommand(program, session), kind == Kind.ANALYSIS);
      case WHY, WHY_NOT -> new ExplainWhyCommand(program, kind == Kind.WHY, session);
    };
  }
}
