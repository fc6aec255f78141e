package org.hornbridge.cli.load;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.charset.CharacterCodingException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.hornbridge.cli.load.LoadSettings.Quote;

/** Finds the delimiter and the quoting of a text file, where the user has not named them. */
final class CsvDialectDetector {
  private static final Pattern WELL_QUOTED = Pattern.compile("\"(?:[^\"]++|\"\")*+\"");
  private static final Pattern NEEDLESSLY_QUOTED = Pattern.compile("\"[^\",;]+\"");

  private CsvDialectDetector() {}

  static CsvDialect detect(TextSource source, LoadSettings settings, LoadMessages messages)
      throws IOException {
    String first;
    try (BufferedReader text = source.open(0)) {
      first = requireNonNullElse(text.readLine(), "");
    } catch (CharacterCodingException e) {
      throw source.wrongEncoding(e);
    }
    // Excel names the delimiter in a line of its own.
    boolean hinted = first.matches("\"?sep=[^\"]\"?");
    int skipped = requireNonNullElse(settings.layout().skip(), hinted ? 1 : 0);
    Quote quote = requireNonNullElse(settings.quote(), Quote.DOUBLE);
    Character delimiter = settings.delimiter();
    if (delimiter == null) {
      delimiter =
          hinted
              ? first.charAt(first.indexOf('=') + 1)
              : detectDelimiter(source, skipped, quote, messages);
    }
    CsvDialect dialect = new CsvDialect(source, skipped, delimiter, quote);
    return delimiter == '\t' && settings.quote() == null
        ? detectTsvQuoting(dialect, messages)
        : dialect;
  }

  /** The delimiter that splits the most rows into the same number of fields. */
  private static char detectDelimiter(
      TextSource source, int skipped, Quote quote, LoadMessages messages) throws IOException {
    Map<Character, Long> votes = new LinkedHashMap<>();
    boolean hasTabs = false;
    for (char candidate : ",;\t|".toCharArray()) {
      CsvDialect dialect = new CsvDialect(source, skipped, candidate, quote);
      List<FileRow> sample;
      try {
        sample = dialect.sample();
      } catch (CsvDialect.QuoteException e) {
        // Its quotes make no sense with this delimiter, but plain TSV has no quoting.
        sample = candidate == '\t' ? dialect.with(Quote.NONE).sample() : List.of();
      }
      int width = CsvDialect.mostCommonWidth(sample);
      long agreeing = sample.stream().filter(row -> row.cells().size() == width).count();
      hasTabs |= candidate == '\t' && width > 1;
      if (width > 1 && 2 * agreeing >= sample.size()) {
        votes.put(candidate, agreeing);
      }
    }
    long most = votes.values().stream().max(Long::compare).orElse(0L);
    votes.values().removeIf(count -> count < most);
    boolean tabbed =
        source.path().toString().toLowerCase(Locale.ROOT).matches(".*\\.(tsv|tab|facts)");
    if (tabbed && (votes.isEmpty() || hasTabs)) {
      return '\t';
    }
    if (votes.size() > 1) {
      throw messages.error(
          "the fields could be separated by %s. Say which with --delimiter.",
          votes.keySet().stream()
              .map(c -> c == '\t' ? "tab" : "\"" + c + "\"")
              .collect(joining(" or ")));
    }
    return votes.keySet().stream().findFirst().orElse(',');
  }

  /**
   * Plain TSV has no quoting, but spreadsheets write TSV with that of CSV. A file is plain if some
   * quote encloses no field, and yet all its lines have the same number of fields.
   */
  private static CsvDialect detectTsvQuoting(CsvDialect quoted, LoadMessages messages)
      throws IOException {
    CsvDialect plain = quoted.with(Quote.NONE);
    int width = CsvDialect.mostCommonWidth(plain.sample());
    SourceExcerpt stray = null;
    SourceExcerpt needless = null;
    boolean hasBareText = false;
    boolean regular = true;
    long tableRows = 0;
    try (CsvDialect.Cursor rows = plain.open()) {
      for (FileRow row = rows.next(); row != null; row = rows.next()) {
        // Shorter lines above the table are its title.
        regular &= row.cells().size() == width || (tableRows == 0 && row.cells().size() < width);
        tableRows += row.cells().size() == width ? 1 : 0;
        for (Cell cell : row.nonNullCells()) {
          String text = cell.text();
          if (!text.startsWith("\"")) {
            hasBareText =
                hasBareText || (tableRows > 1 && !cell.looksLikeData() && !cell.isPlaceholder());
          } else if (stray == null && !WELL_QUOTED.matcher(text).matches()) {
            stray = new SourceExcerpt(row.line(), text);
          } else if (needless == null
              && tableRows > 1
              && NEEDLESSLY_QUOTED.matcher(text).matches()) {
            needless = new SourceExcerpt(row.line(), text);
          }
        }
      }
    }
    if (stray != null && regular) {
      messages.warn(
          "%s, whose quotes enclose no field, so all quotes are read as text."
              + " Say --quote none or --quote double.",
          messages.describe(stray));
      return plain;
    }
    if (needless != null && hasBareText) {
      messages.warn(
          "%s, whose quotes are taken to enclose the field, and are left out."
              + " --quote none keeps them. --quote double says that they are no text.",
          messages.describe(needless));
    }
    return quoted;
  }
}
