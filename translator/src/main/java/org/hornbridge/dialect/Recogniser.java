package org.hornbridge.dialect;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Tells a dialect by the first mark of its own that a text shows outside comments and quotes. */
final class Recogniser {
  private static final Pattern MARKS =
      Pattern.compile(
          "(?<SOUFFLE>(?<![\\w`])\\.(?:decl|type|comp|init|input|output|printsize|functor|pragma|include|number_type|symbol_type)\\s|^[ \\t]*#[ \\t]*(?:include\\s*[\"<]|define\\s+\\w|ifn?def\\s|pragma\\s))"
              + "|/\\*(?s:.*?)(?:\\*/|\\z)|(?://|%).*|\"(?:[^\"\\\\\\n]++|\\\\.)*+\"|'(?:[^'\\\\\\n]++|\\\\.)*+'|\\$\\$(?s:.*?)(?:\\$\\$|\\z)",
          Pattern.MULTILINE);
  private static final List<Dialect> MARKED = List.of(Dialect.SOUFFLE);

  private Recogniser() {}

  static Dialect of(String text) {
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
