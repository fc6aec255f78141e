package org.hornbridge.cli.load;

import static java.util.Objects.requireNonNullElse;

import java.io.BufferedReader;
import java.io.IOException;
import java.sql.SQLException;
import java.util.List;
import org.hornbridge.diagnostic.Plurals;

/** The rows of a CSV or TSV file. */
final class DelimitedText implements RawRowSource {
  private final LoadSettings settings;
  private final LoadMessages messages;
  private final CsvDialect dialect;

  DelimitedText(TextSource source, LoadSettings settings, LoadMessages messages)
      throws IOException {
    this.settings = settings;
    this.messages = messages;
    this.dialect = CsvDialectDetector.detect(source, settings, messages);
  }

  @Override
  public LoadSettings.DecimalMark defaultDecimalMark() {
    return dialect.delimiter() == ';'
        ? LoadSettings.DecimalMark.COMMA
        : LoadSettings.DecimalMark.POINT;
  }

  @Override
  public LoadMessages messages() {
    return messages;
  }

  @Override
  public List<FileRow> sample() throws IOException {
    try {
      return dialect.sample();
    } catch (CsvDialect.QuoteException e) {
      throw misplacedQuote(e);
    }
  }

  @Override
  public void read(FileRow.Visitor visitor) throws SQLException, IOException {
    try (CsvDialect.Cursor rows = dialect.open()) {
      for (FileRow row = rows.next(); row != null; row = rows.next()) {
        if (rows.lastLine() > row.line() && row.cells().size() > 1 && settings.quote() == null) {
          checkQuotes(row, rows.lastLine());
        }
        visitor.visit(row);
      }
    } catch (CsvDialect.QuoteException e) {
      throw misplacedQuote(e);
    }
  }

  private void checkQuotes(FileRow row, long lastLine) {
    SourceExcerpt opening = dialect.findRunawayQuote(row);
    if (opening != null && messages.isFirstOccurrence("swallowed rows")) {
      messages.warn(
          "%s, whose quote is closed only on line %s, so these lines are read as one row."
              + " --quote none reads quotes as text. --quote double says that one row is meant.",
          messages.describe(opening), lastLine);
    }
  }

  private IOException misplacedQuote(CsvDialect.QuoteException e) throws IOException {
    return messages.error(
        "a quote is misplaced or never closed where %s. If quotes are text like any other,"
            + " say --quote none.",
        messages.describe(new SourceExcerpt(e.line(), lineText(e.line()))));
  }

  private String lineText(long line) throws IOException {
    try (BufferedReader text = dialect.source().open(line - 1)) {
      return requireNonNullElse(text.readLine(), "");
    }
  }

  @Override
  public int titleRows(List<FileRow> sample) throws IOException {
    int titles = 0;
    if (CsvDialect.mostCommonWidth(sample) > 1) {
      while (titles + 1 < sample.size() && sample.get(titles).width() == 1) {
        titles++;
      }
    }
    if (titles == 1 && mayBeOneColumn(sample)) {
      throw messages.error(
          "line %s, %s, has %s, but line %s, %s, has 1. If that is the header of one column, quote"
              + " text that holds a comma, or say --delimiter tab. If it is a title, say --skip %s.",
          sample.get(1).line(),
          sample.get(1).brief(),
          Plurals.count(sample.get(1).cells().size(), "field"),
          sample.get(0).line(),
          sample.get(0).brief(),
          sample.get(0).line());
    }
    return titles;
  }

  /** Whether the first line may as well name one column of values such as "Berg, Anna" or 1,5. */
  private boolean mayBeOneColumn(List<FileRow> sample) throws IOException {
    FileRow next = sample.get(1);
    if (dialect.delimiter() != ','
        || sample.get(0).cells().size() > 1
        || next.line() > sample.get(0).line() + 1) {
      return false;
    }
    if (next.hasDataCell()) {
      return settings.layout().header() == null;
    }
    return lineText(next.line()).contains(", ")
        && sample.stream().skip(2).noneMatch(FileRow::hasDataCell);
  }

  @Override
  public FileRow accept(FileRow row, List<String> headers) throws IOException {
    int named = headers.size();
    while (named > 0 && headers.get(named - 1).isEmpty()) {
      named--;
    }
    boolean isShort = row.cells().size() < (named == 0 ? headers.size() : named);
    if (row.width() > headers.size() || (isShort && !settings.layout().pad())) {
      throw messages.error(
          "line %s, %s, has %s, but the header has %s. %s",
          row.line(),
          row.brief(),
          Plurals.count(row.cells().size(), "field"),
          headers.size(),
          isShort
              ? "Correct the row, fill it with NULL by --pad, or leave out the last N rows by --footer N."
              : "Quote text that holds the delimiter, name another with --delimiter,"
                  + " or leave out lines above the header with --skip N.");
    }
    return row;
  }
}
