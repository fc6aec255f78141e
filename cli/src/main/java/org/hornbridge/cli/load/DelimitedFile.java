package org.hornbridge.cli.load;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.hornbridge.diagnostic.Spelling;
import org.hornbridge.files.TextFiles;
import org.hornbridge.value.ValueText;
import org.jspecify.annotations.Nullable;

/** A CSV or TSV file. It finds its own delimiter and header. */
final class DelimitedFile implements DataFile {
  private static final int SAMPLE = 200;
  private final Path path;
  private final Charset encoding;
  private final LoadSettings settings;
  private final int skippedLines;
  private final CSVFormat format;
  private final List<String> headers;

  /** The number of the last record above the data. */
  private final long start;

  DelimitedFile(Path path, Charset encoding, LoadSettings settings, Consumer<String> notes)
      throws IOException {
    this.path = path;
    this.encoding = encoding;
    this.settings = settings;
    String first;
    try (BufferedReader text = TextFiles.open(Files.newInputStream(path), encoding)) {
      first = requireNonNullElse(text.readLine(), "");
    }
    // Excel names the delimiter in a line of its own.
    boolean hinted = first.matches("\"?sep=.\"?");
    this.skippedLines = requireNonNullElse(settings.skip(), hinted ? 1 : 0);
    Character given = settings.delimiter();
    this.format =
        format(
            given != null
                ? given
                : hinted ? first.charAt(first.indexOf('=') + 1) : detectDelimiter());
    List<CSVRecord> sample = sample(format);
    if (sample.isEmpty()) {
      throw new IOException(path + " has no rows, not even a header");
    }
    int width = usualWidth(sample);
    int at = 0;
    while (settings.skip() == null
        && width > 1
        && at + 1 < sample.size()
        && filled(sample.get(at)) == 1) {
      at++;
    }
    if (at > 0) {
      notes.accept(path + ": the text above the header is left out. --skip 0 keeps it.");
    }
    List<String> top = sample.get(at).toList();
    if (settings.header() == null
        && top.stream().anyMatch(cell -> Reading.isValue(DataFile.strip(cell)))) {
      throw new IOException(
          path
              + ": the first row, "
              + ValueText.brief(top)
              + ", may be data. Say which with --header or --no-header.");
    }
    boolean named = !Boolean.FALSE.equals(settings.header());
    this.headers = named ? top : Collections.nCopies(top.size(), "");
    this.start = sample.get(at).getRecordNumber() - (named ? 0 : 1);
  }

  @Override
  public List<String> headers() {
    return headers;
  }

  @Override
  public LoadSettings.DecimalMark usualMark() {
    return format.getDelimiterString().equals(";")
        ? LoadSettings.DecimalMark.COMMA
        : LoadSettings.DecimalMark.POINT;
  }

  @Override
  public void read(Visitor visitor) throws SQLException, IOException {
    List<String> names = headers.stream().map(DataFile::tidy).toList();
    try (CSVParser records = open(format)) {
      for (CSVRecord record : records) {
        long line = records.getCurrentLineNumber() + skippedLines;
        // Files that were joined repeat their header.
        boolean repeatsHeader =
            record.size() == names.size()
                && IntStream.range(0, names.size())
                    .allMatch(
                        i ->
                            DataFile.strip(record.get(i))
                                .equalsIgnoreCase(DataFile.strip(headers.get(i))));
        if (record.getRecordNumber() > start
            && filled(record) > 0
            && !(repeatsHeader && names.size() > 1)) {
          visitor.row(line, cells(record, line));
        }
      }
    } catch (UncheckedIOException e) {
      throw unreadable(e.getCause());
    }
  }

  private List<@Nullable Cell> cells(CSVRecord record, long line) throws IOException {
    int named =
        IntStream.range(0, headers.size())
                .filter(i -> !headers.get(i).isBlank())
                .max()
                .orElse(headers.size() - 1)
            + 1;
    if (filled(record) > headers.size() || (record.size() < named && !settings.pad())) {
      throw new IOException(
          "%s, line %s: the row has %s, but the header has %s. %s"
              .formatted(
                  path,
                  line,
                  Spelling.count(record.size(), "field"),
                  headers.size(),
                  record.size() < named
                      ? "Mend the row, or fill it with NULL by --pad."
                      : "Quote text that holds the delimiter, or name another with --delimiter."));
    }
    return record.stream()
        .limit(headers.size())
        .<@Nullable Cell>map(
            text ->
                DataFile.strip(text).isEmpty() || settings.nulls().contains(text)
                    ? null
                    : new Cell(text, false))
        .toList();
  }

  /** The delimiter that cuts the most rows into the same number of fields. */
  private char detectDelimiter() throws IOException {
    Map<Character, Long> votes = new LinkedHashMap<>();
    for (char candidate : ",;\t|".toCharArray()) {
      try {
        List<CSVRecord> sample = sample(format(candidate));
        int width = usualWidth(sample);
        long agreeing = sample.stream().filter(record -> record.size() == width).count();
        if (width > 1 && 2 * agreeing >= sample.size()) {
          votes.put(candidate, agreeing);
        }
      } catch (IOException e) {
        // Its quotes make no sense with this delimiter.
      }
    }
    long most = votes.values().stream().max(Long::compare).orElse(0L);
    votes.values().removeIf(count -> count < most);
    boolean tabbed = path.toString().toLowerCase(Locale.ROOT).matches(".*\\.(tsv|tab|facts)");
    if (tabbed
        && (votes.isEmpty() || votes.containsKey('\t') || usualWidth(sample(format('\t'))) > 1)) {
      return '\t';
    }
    if (votes.size() > 1) {
      throw new IOException(
          path
              + ": the fields could be parted by "
              + votes.keySet().stream()
                  .map(c -> c == '\t' ? "tab" : "\"" + c + "\"")
                  .collect(joining(" or "))
              + ". Say which with --delimiter.");
    }
    return votes.keySet().stream().findFirst().orElse(',');
  }

  private static int usualWidth(List<CSVRecord> sample) {
    Multiset<Integer> widths = HashMultiset.create(sample.stream().map(CSVRecord::size).toList());
    return widths.elementSet().stream()
        .max(
            Comparator.<Integer>comparingInt(widths::count)
                .thenComparing(Comparator.naturalOrder()))
        .orElse(0);
  }

  /** The number of fields up to the last that is not blank. */
  private static int filled(CSVRecord record) {
    int count = record.size();
    while (count > 0 && DataFile.strip(record.get(count - 1)).isEmpty()) {
      count--;
    }
    return count;
  }

  private List<CSVRecord> sample(CSVFormat candidate) throws IOException {
    try (CSVParser records = open(candidate)) {
      return records.stream().filter(record -> filled(record) > 0).limit(SAMPLE).toList();
    } catch (UncheckedIOException e) {
      throw unreadable(e.getCause());
    }
  }

  private IOException unreadable(@Nullable IOException cause) {
    return cause instanceof CharacterCodingException
        ? cause
        : new IOException(
            path + ": a quote is misplaced or never closed: " + requireNonNull(cause).getMessage(),
            cause);
  }

  private CSVParser open(CSVFormat candidate) throws IOException {
    BufferedReader text = TextFiles.open(Files.newInputStream(path), encoding);
    for (int i = 0; i < skippedLines; i++) {
      text.readLine();
    }
    return candidate.parse(text);
  }

  private static CSVFormat format(char delimiter) {
    return CSVFormat.DEFAULT
        .builder()
        .setDelimiter(delimiter)
        .setIgnoreSurroundingSpaces(true)
        .get();
  }
}
