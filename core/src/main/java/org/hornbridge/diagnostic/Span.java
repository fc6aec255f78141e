package org.hornbridge.diagnostic;

/** Character offsets into program text; {@code end} is exclusive. */
public record Span(SourceText source, int start, int end) {
  private static final int CONTEXT_CHARS = 60;

  public Span to(Span last) {
    return last.source == source ? new Span(source, start, Math.max(end, last.end)) : this;
  }

  /** The span without its first characters. */
  public Span from(int offset) {
    return new Span(source, start + offset, end);
  }

  public String text() {
    return source.text().substring(start, end);
  }

  /** The line number, from 1. CR, LF and CRLF each end a line. */
  public int line() {
    String text = source.text();
    int line = 1;
    for (int i = 0; i < start; i++) {
      char c = text.charAt(i);
      if (c == '\n' || (c == '\r' && !text.startsWith("\n", i + 1))) {
        line++;
      }
    }
    return line;
  }

  /** The column in code points, from 1. */
  public int column() {
    return source.text().codePointCount(lineStart(), start) + 1;
  }

  public String position() {
    String place = "line " + line() + ", column " + column();
    return source.name() == null ? place : source.name() + ", " + place;
  }

  /** The line, cut down if it is long, with carets under the span. */
  public String excerpt() {
    String text = source.text();
    int lineEnd = start;
    while (lineEnd < text.length() && !endsLine(text.charAt(lineEnd))) {
      lineEnd++;
    }
    int lineStart = lineStart();
    int from = start - lineStart > 2 * CONTEXT_CHARS ? start - CONTEXT_CHARS : lineStart;
    int to = Math.min(lineEnd, start + 2 * CONTEXT_CHARS);
    String lead = from > lineStart ? "..." : "";
    int indent = lead.length() + text.codePointCount(from, start);
    int width = Math.max(1, text.codePointCount(start, Math.min(end, to)));
    String shown = lead + text.substring(from, to).replace('\t', ' ') + (to < lineEnd ? "..." : "");
    return "  " + shown + "\n  " + " ".repeat(indent) + "^".repeat(width);
  }

  private int lineStart() {
    int offset = start;
    while (offset > 0 && !endsLine(source.text().charAt(offset - 1))) {
      offset--;
    }
    return offset;
  }

  private static boolean endsLine(char c) {
    return c == '\n' || c == '\r';
  }
}
