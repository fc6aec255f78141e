package org.hornbridge.dialect;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hornbridge.dialect.dh.DhFrontEnd;
import org.hornbridge.dialect.fluree.FlureeFrontEnd;
import org.hornbridge.dialect.racket.RacketFrontEnd;
import org.jspecify.annotations.Nullable;

/** Detects the dialect from the first dialect-specific syntax outside comments and quotes. */
final class DialectRecogniser {
  private static final Pattern MARKS =
      Pattern.compile(
          "(?<SOUFFLE>(?<![\\w`])\\.(?:decl|type|comp|init|input|output|printsize|functor|pragma|include|number_type|symbol_type)\\s|^[ \\t]*#[ \\t]*(?:include\\s*[\"<]|define\\s+\\w|ifn?def\\s|pragma\\s))"
              + "|(?<RACKET>\\)\\s*~\\s*(?:$|[\\p{L}%;]))"
              + "|(?<COZO>]\\s*(?::=|<-|<~)|\\A\\s*%(?:if|if_not|loop|mark|return|swap|debug|ignore_error)\\s*[{_%]|(?:\\A|^|\\{)[ \\t]*:(?::\\s*\\w|create\\s))"
              + "|/\\*(?s:.*?)(?:\\*/|\\z)|(?://|%|#).*|\"(?:[^\"\\\\\\n]++|\\\\.)*+\"|'(?:[^'\\\\\\n]++|\\\\.)*+'|\\$\\$(?s:.*?)(?:\\$\\$|\\z)",
          Pattern.MULTILINE);
  private static final Pattern QUERY =
      Pattern.compile(
          "(?<![^\\s.)])\\?-(?=\\s*[\\p{L}`])|/\\*(?s:.*?)(?:\\*/|\\z)|(?://|--).*|\"(?:[^\"\\\\\\n]++|\\\\.)*+\"");

  private static final List<Dialect> MARKED =
      List.of(Dialect.SOUFFLE, Dialect.COZO, Dialect.RACKET);

  private DialectRecogniser() {}

  /** The dialect that the start of the text identifies, or null. */
  static @Nullable Dialect byStart(CharSequence text) {
    if (FlureeFrontEnd.isDistinctive(text)) {
      return Dialect.FLUREE;
    }
    if (DhFrontEnd.isDistinctive(text)) {
      return Dialect.DH;
    }
    return RacketFrontEnd.isDistinctive(text) ? Dialect.RACKET : null;
  }

  /** The offset of the last query in the standard dialect, or -1. */
  static int standardQuery(String text) {
    int start = -1;
    for (Matcher mark = QUERY.matcher(text); mark.find(); ) {
      start = mark.group().equals("?-") ? mark.start() : start;
    }
    return start;
  }

  static Dialect of(String text) {
    Dialect begun = byStart(text);
    if (begun != null) {
      return begun;
    }
    for (Matcher mark = MARKS.matcher(text); mark.find(); ) {
      for (Dialect dialect : MARKED) {
        if (mark.start(dialect.name()) >= 0) {
          return dialect;
        }
      }
    }
    return Dialect.STANDARD;
  }
}
