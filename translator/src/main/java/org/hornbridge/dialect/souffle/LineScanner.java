package org.hornbridge.dialect.souffle;

import java.io.IOException;
import java.io.Reader;
import org.jspecify.annotations.Nullable;

/** Splits text into lines, and parses a line of small integers without making a string of it. */
final class LineScanner {
  private static final int MAX_DIGITS = 10;

  private final Reader text;
  private final char[] buffer;
  private int position;
  private int end;

  LineScanner(Reader text, int bufferSize) {
    this.text = text;
    // The last place holds a NUL after the text, at which parsing stops.
    this.buffer = new char[bufferSize + 1];
  }

  /** The next line without its LF, CR or CRLF, or null at the end of the text. */
  @Nullable String nextLine() throws IOException {
    StringBuilder earlier = null;
    while (position < end || refill()) {
      int start = position;
      while (position < end && buffer[position] != '\n' && buffer[position] != '\r') {
        position++;
      }
      if (position < end) {
        String line =
            earlier == null
                ? new String(buffer, start, position - start)
                : earlier.append(buffer, start, position - start).toString();
        if (buffer[position++] == '\r'
            && (position < end || refill())
            && buffer[position] == '\n') {
          position++;
        }
        return line;
      }
      earlier = earlier == null ? new StringBuilder() : earlier;
      earlier.append(buffer, start, end - start);
    }
    return earlier == null ? null : earlier.toString();
  }

  /**
   * Reads the next line if it is exactly as many unsigned numbers as {@code values} holds, between
   * delimiters. If it returns false, it has consumed nothing, and the line may still be valid.
   */
  boolean tryNextIntegers(char delimiter, int[] values) {
    int at = position;
    for (int i = 0; i < values.length; i++) {
      int start = at;
      long value = 0;
      for (; buffer[at] >= '0' && buffer[at] <= '9'; at++) {
        value = 10 * value + buffer[at] - '0';
      }
      boolean isLast = i == values.length - 1;
      if (at == start || at - start > MAX_DIGITS || value > Integer.MAX_VALUE) {
        return false;
      }
      at += isLast && buffer[at] == '\r' ? 1 : 0;
      if (at == end || buffer[at++] != (isLast ? '\n' : delimiter)) {
        return false;
      }
      values[i] = (int) value;
    }
    position = at;
    return true;
  }

  private boolean refill() throws IOException {
    position = 0;
    end = Math.max(0, text.read(buffer, 0, buffer.length - 1));
    buffer[end] = 0;
    return end > 0;
  }
}
