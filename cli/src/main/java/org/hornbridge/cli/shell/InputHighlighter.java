package org.hornbridge.cli.shell;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.hornbridge.command.StatementRouter;
import org.jline.reader.LineReader;
import org.jline.utils.AttributedString;
import org.jline.utils.AttributedStringBuilder;
import org.jline.utils.AttributedStyle;

/** Highlights what is being typed. */
final class InputHighlighter extends org.jline.reader.impl.DefaultHighlighter {
  private static final String SHARED = "('[^']*+'?|\"[^\"]*+\"?)|(\\b\\d[\\d.]*+)|";
  private static final Pattern DATALOG =
      Pattern.compile(
          SHARED
              + "((?:%|//).*)|(:-|\\?-|\\b(?:not|is|in|null|order by|limit|offset|asc|desc)\\b)|(\\b[\\p{Lu}_]\\w*+)");
  private static final Pattern SQL =
      Pattern.compile(
          SHARED
              + "(--.*)|((?i)\\b(?:select|from|where|join|on|group|order|by|having|limit|with|union|as|and|or|not|null|insert|into|values|update|set|delete|create|drop|table|rules|explain)\\b)");
  private static final List<AttributedStyle> STYLES =
      List.of(
          AttributedStyle.DEFAULT.foreground(AttributedStyle.GREEN),
          AttributedStyle.DEFAULT.foreground(AttributedStyle.MAGENTA),
          AttributedStyle.DEFAULT.faint(),
          AttributedStyle.BOLD,
          AttributedStyle.DEFAULT.foreground(AttributedStyle.CYAN));

  @Override
  public AttributedString highlight(LineReader reader, String text) {
    if (reader.getSearchTerm() != null) {
      return super.highlight(reader, text);
    }
    AttributedStringBuilder styled = new AttributedStringBuilder().tabs(4);
    Matcher token = (StatementRouter.isDatalog(text, 0) ? DATALOG : SQL).matcher(text);
    int done = 0;
    for (; token.find(); done = token.end()) {
      int group =
          IntStream.rangeClosed(1, token.groupCount())
              .filter(i -> token.start(i) >= 0)
              .findFirst()
              .orElseThrow();
      styled.append(text, done, token.start()).styled(STYLES.get(group - 1), token.group());
    }
    return styled.append(text, done, text.length()).toAttributedString();
  }
}
