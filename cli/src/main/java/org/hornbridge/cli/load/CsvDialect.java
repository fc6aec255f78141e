package org.hornbridge.cli.load;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import com.google.common.base.CharMatcher;
import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.CharacterCodingException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.hornbridge.cli.load.LoadSettings.Quote;
import org.jspecify.annotations.Nullable;

/** The delimiter and quoting with which a text file is split into rows and fields. */
record CsvDialect(TextSource source, int skippedLines, char delimiter, Quote quote) {
  private static final Pattern LINE_BREAK = Pattern.compile("\r\n|[\r\n]");

  /** A quote is misplaced or never closed. */
  static final class QuoteException extends IOException {
    private final long line;

    QuoteException(long line, IOException cause) {
      super(cause);
      this.line = line;
    }

    /** The line on which the faulty row starts. */
    long line() {
      return line;
    }
  }

  /** The rows of the file that are not blank. */
  final class Cursor implements Closeable {
    private final CSVParser parser;
    private final Iterator<CSVRecord> records;
    private long lastLine = skippedLines;

    private Cursor(CSVParser parser) {
      this.parser = parser;
      this.records = parser.iterator();
    }

    /** The next row, or null at the end. */
    @Nullable FileRow next() throws IOException {
      try {
        while (records.hasNext()) {
          List<@Nullable Cell> cells = new ArrayList<>();
          for (String text : records.next()) {
            cells.add(DataFile.strip(text).isEmpty() ? null : Cell.of(text, Cell.Origin.UNTYPED));
          }
          FileRow row = new FileRow(lastLine + 1, cells);
          lastLine = skippedLines + parser.getCurrentLineNumber();
          if (row.width() > 0) {
            return row;
          }
        }
        return null;
      } catch (UncheckedIOException e) {
        IOException cause = requireNonNull(e.getCause());
        throw cause instanceof CharacterCodingException
            ? source.wrongEncoding(cause)
            : new QuoteException(lastLine + 1, cause);
      }
    }

    /** The line on which the last row ended. */
    long lastLine() {
      return lastLine;
    }

    @Override
    public void close() throws IOException {
      parser.close();
    }
  }

  CsvDialect with(Quote other) {
    return new CsvDialect(source, skippedLines, delimiter, other);
  }

  Cursor open() throws IOException {
    return new Cursor(
        CSVFormat.DEFAULT
            .builder()
            .setDelimiter(delimiter)
            .setQuote(quote == Quote.NONE ? null : Character.valueOf('"'))
            .setIgnoreSurroundingSpaces(true)
            .setIgnoreEmptyLines(false)
            .get()
            .parse(source.open(skippedLines)));
  }

  List<FileRow> sample() throws IOException {
    List<FileRow> rows = new ArrayList<>();
    try (Cursor cursor = open()) {
      FileRow row;
      while (rows.size() < RawRowSource.SAMPLE_SIZE && (row = cursor.next()) != null) {
        rows.add(row);
      }
    }
    return rows;
  }

  /**
   * Finds a quoted field that spans lines which would each be a whole row without the quotes.
   * Returns null if there is none.
   */
  @Nullable SourceExcerpt findRunawayQuote(FileRow row) {
    for (Cell cell : row.cells()) {
      if (cell != null && CharMatcher.anyOf("\r\n").matchesAnyOf(cell.text())) {
        String joined =
            row.cells().stream()
                .map(field -> field == null ? "" : field.text())
                .collect(joining(String.valueOf(delimiter)));
        boolean whole =
            LINE_BREAK
                .splitAsStream(joined)
                .filter(line -> !line.isEmpty())
                .allMatch(
                    line -> CharMatcher.is(delimiter).countIn(line) == row.cells().size() - 1);
        return whole
            ? new SourceExcerpt(row.line(), '"' + LINE_BREAK.split(cell.text(), 2)[0])
            : null;
      }
    }
    return null;
  }

  /** The number of fields that most rows have. */
  static int mostCommonWidth(List<FileRow> rows) {
    Multiset<Integer> widths = HashMultiset.create();
    rows.forEach(row -> widths.add(row.cells().size()));
    return widths.elementSet().stream()
        .max(
            Comparator.<Integer>comparingInt(widths::count)
                .thenComparing(Comparator.naturalOrder()))
        .orElse(0);
  }
}
