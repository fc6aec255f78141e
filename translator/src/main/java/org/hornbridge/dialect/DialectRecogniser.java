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
  private static final Pattern MARKERS =
      Pattern.compile(
          "(?<SOUFFLE>(?<![\\w`])\\.(?:decl|type|comp|init|input|output|printsize|functor|pragma|include|number_type|symbol_type)\\s|^[ \\t]*#[ \\t]*(?:include\\s*[\"<]|define\\s+\\w|ifn?def\\s|pragma\\s))"
              + "|(?<RACKET>\\)\\s*~\\s*(?:$|[\\p{L}%;]))"
              + "|(?<COZO>]\\s*(?::=|<-|<~)|\\A\\s*%(?:if|if_not|loop|mark|return|swap|debug|ignore_error)\\s*[{_%]|(?:\\A|^|\\{)[ \\t]*:(?::\\s*\\w|create\\s))"
              + "|/\\*(?s:.*?)(?:\\*/|\\z)|(?://|%|#).*|\"(?:[^\"\\\\\\n]++|\\\\.)*+\"|'(?:[^'\\\\\\n]++|\\\\.)*+'|\\$\\$(?s:.*?)(?:\\$\\$|\\z)",
          Pattern.MULTILINE);
  private static final Pattern QUERY =
      Pattern.compile(
          "(?<![^\\s.)])\\?-(?=\\s*[\\p{L}`])|/\\*(?s:.*?)(?:\\*/|\\z)|(?://|--).*|\"(?:[^\"\\\\\\n]++|\\\\.)*+\"");

  private static final List<Dialect> DIALECTS_WITH_MARKERS =
      List.of(Dialect.SOUFFLE, Dialect.COZO, Dialect.RACKET);

  private DialectRecogniser() {}

  /** The dialect that the start of the text identifies, or null. */
  static @Nullable Dialect byPrefix(CharSequence text) {
    if (FlureeFrontEnd.hasDistinctivePrefix(text)) {
      return Dialect.FLUREE;
    }
    if (DhFrontEnd.hasDistinctivePrefix(text)) {
      return Dialect.DH;
    }
    return RacketFrontEnd.hasDistinctivePrefix(text) ? Dialect.RACKET : null;
  }

  /** The offset of the last query in the standard dialect, or -1. */
  static int lastStandardQueryStart(String text) {
    int start = -1;
    for (Matcher marker = QUERY.matcher(text); marker.find(); ) {
      start = marker.group().equals("?-") ? marker.start() : start;
    }
    return start;
  }

  static Dialect of(String text) {
    Dialect prefixDialect = byPrefix(text);
    if (prefixDialect != null) {
      return prefixDialect;
    }
    for (Matcher marker = MARKERS.matcher(text); marker.find(); ) {
      for (Dialect dialect : DIALECTS_WITH_MARKERS) {
        if (marker.start(dialect.name()) >= 0) {
          return dialect;
        }
      }
    }
    return Dialect.STANDARD;
  }
}
