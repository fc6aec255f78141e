package org.hornbridge.command;

import java.util.ArrayList;
import java.util.List;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.dialect.Dialect;
import org.hornbridge.lexer.StatementLexer;

/** Splits a script into its SQL and Datalog statements, at the semicolons between them. */
public final class ScriptSplitter {
  private ScriptSplitter() {}

  /**
   * Whether typed text is a complete statement. SQL ends with a semicolon, and a program may also
   * end with a full stop or a question mark.
   */
  public static boolean isComplete(String text) {
    if (StatementRouter.startsProgramOrExplain(text, 0, Dialect.AUTO)) {
      return Dialect.endsProgram(text);
    }
    StatementLexer lexer = new StatementLexer(text, 0);
    boolean ended = false;
    while (!lexer.skipBlank(false).atEnd()) {
      ended = lexer.lookingAt(";");
      lexer.skipToken(false);
    }
    return ended;
  }

  /** The spans of the statements, without their semicolons. */
  public static List<Span> split(Span script) {
    String text = script.text();
    List<Span> statements = new ArrayList<>();
    StatementLexer lexer = new StatementLexer(text, 0);
    while (!lexer.skipBlank(false).atEnd()) {
      int start = lexer.position();
      boolean datalog = StatementRouter.startsProgramOrExplain(text, start, Dialect.AUTO);
      while (!lexer.skipBlank(datalog).atEnd() && !lexer.lookingAt(";")) {
        if (datalog && lexer.lookingAt("(")) {
          lexer.skipBrackets(true);
        } else {
          lexer.skipToken(datalog);
        }
      }
      if (lexer.position() > start) {
        statements.add(
            script.source().span(script.start() + start, script.start() + lexer.position()));
      }
      if (!lexer.atEnd()) {
        lexer.skipToken(false);
      }
    }
    return statements;
  }
}
