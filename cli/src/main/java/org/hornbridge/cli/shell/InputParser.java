package org.hornbridge.cli.shell;

import java.util.List;
import org.hornbridge.command.ScriptSplitter;
import org.jline.reader.CompletingParsedLine;
import org.jline.reader.EOFError;
import org.jline.reader.ParsedLine;
import org.jline.reader.Parser;

/** Tells JLine when a statement is finished, and which word is being completed. */
final class InputParser implements Parser {
  /**
   * With {@code interactive}, an empty line finishes anything, so that nobody is stuck inside a
   * statement.
   */
  static boolean isComplete(String text, boolean interactive) {
    return text.isBlank()
        || text.strip().matches("(?is)\\\\.*|quit|exit|help")
        || ScriptSplitter.isComplete(text)
        || (interactive && text.endsWith("\n") && text.split("\\$\\$", -1).length % 2 == 1);
  }

  @Override
  public ParsedLine parse(String line, int cursor, ParseContext context) {
    if (context == ParseContext.ACCEPT_LINE && !isComplete(line, true)) {
      throw new EOFError(-1, -1, "unfinished");
    }
    int start = cursor;
    while (start > 0
        && (Character.isLetterOrDigit(line.charAt(start - 1))
            || "_\\".indexOf(line.charAt(start - 1)) >= 0)) {
      start--;
    }
    return new Word(line, cursor, line.substring(start, cursor));
  }

  @Override
  public boolean isEscapeChar(char c) {
    return false;
  }

  private record Word(String line, int cursor, String word) implements CompletingParsedLine {
    @Override
    public int wordCursor() {
      return word.length();
    }

    @Override
    public int wordIndex() {
      return 0;
    }

    @Override
    public List<String> words() {
      return List.of(word);
    }

    @Override
    public CharSequence escape(CharSequence candidate, boolean complete) {
      return candidate;
    }

    @Override
    public int rawWordCursor() {
      return word.length();
    }

    @Override
    public int rawWordLength() {
      return word.length();
    }
  }
}
