package org.hornbridge.command;

import java.util.ArrayList;
import java.util.List;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.dialect.Dialect;

/** Cuts a script into its statements, SQL and Datalog alike, at the semicolons between them. */
public final class Script {
  private Script() {}

  /**
   * Whether someone who has typed this has finished a statement: SQL with a semicolon, a program
   * with a full stop or a question mark too.
   */
  public static boolean isFinished(String text) {
    Scanner scanner = new Scanner(text, 0);
    boolean datalog = Router.holdsProgram(text, 0, Dialect.AUTO);
    int depth = 0;
    String last = "";
    String before = "";
    while (!scanner.skipBlank(datalog).atEnd()) {
      int start = scanner.position();
      scanner.skipToken(datalog);
      before = last;
      last = text.substring(start, scanner.position());
      depth += last.matches("[({]") ? 1 : last.matches("[)}]") ? -1 : 0;
    }
    return (last.equals(";") && (depth <= 0 || !datalog))
        || (datalog
            && (last.equals(".")
                || last.equals("~")
                || (depth <= 0 && last.matches("[)}]") && text.matches("(?s)\\s*(\\(|\\{\\s*\").*"))
                || (last.equals("?") && depth <= 0 && !before.isEmpty())));
  }

  /** Where the statements stand in the source, without their semicolons. */
  public static List<Span> split(Span script) {
    String text = script.text();
    List<Span> statements = new ArrayList<>();
    Scanner scanner = new Scanner(text, 0);
    while (!scanner.skipBlank(false).atEnd()) {
      int start = scanner.position();
      boolean datalog = Router.holdsProgram(text, start, Dialect.AUTO);
      while (!scanner.skipBlank(datalog).atEnd() && !scanner.sees(";")) {
        if (datalog && scanner.sees("(")) {
          scanner.skipBrackets(true);
        } else {
          scanner.skipToken(datalog);
        }
      }
      if (scanner.position() > start) {
        statements.add(
            script.source().span(script.start() + start, script.start() + scanner.position()));
      }
      if (!scanner.atEnd()) {
        scanner.skipToken(false);
      }
    }
    return statements;
  }
}
