package org.hornbridge.cli.load;

import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.hornbridge.cli.load.LoadSettings.Layout;
import org.hornbridge.cli.load.LoadSettings.RowAction;

/** A CSV file, a TSV file or a worksheet, with its header detected. */
final class HeaderDetectingFile implements DataFile {
  private final RawRowSource grid;
  private final Layout layout;
  private final LoadMessages messages;
  private final List<String> headers = new ArrayList<>();

  /** The header row, or the first row of data if there is none. */
  private final FileRow top;

  HeaderDetectingFile(RawRowSource grid, Layout layout) throws IOException {
    this.grid = grid;
    this.layout = layout;
    this.messages = grid.messages();
    List<FileRow> sample = grid.sample();
    if (sample.isEmpty()) {
      throw messages.error("there are no rows, not even a header");
    }
    int titles = layout.skip() == null ? grid.titleRows(sample) : 0;
    List<FileRow> table = sample.subList(titles, sample.size());
    boolean grouped = layout.skip() == null && layout.header() == null && hasGroupRow(table);
    this.top = table.get(grouped ? 1 : 0);
    if (titles > 0 || grouped) {
      messages.warn(
          "%s, %s, is taken for the %s. The text above it is left out, from %s on %s."
              + " --skip N says how many lines to leave out; --skip 0 keeps all.",
          messages.line(top.line()),
          top.brief(),
          hasHeader() ? "header" : "first row",
          sample.get(0).brief(),
          messages.line(sample.get(0).line()));
    }
    if (layout.header() == null && top.hasDataCell()) {
      throw messages.error(
          "the first row, %s, may be data. Say which with --header or --no-header,"
              + " or leave out lines above the header with --skip N.",
          top.brief());
    }
    if (layout.header() == null && top.nonNullCells().stream().anyMatch(Cell::isEmailOrUrl)) {
      messages.warn(
          "the first row, %s, is taken for the header, but may be data. Say which with --header or --no-header.",
          top.brief());
    }
    for (int i = 0; i < top.cells().size(); i++) {
      headers.add(hasHeader() ? top.text(i) : "");
    }
    if (grouped) {
      completeNames(table.get(0));
    }
  }

  private boolean hasHeader() {
    return !Boolean.FALSE.equals(layout.header());
  }

  /** Whether the first row only names groups of the columns that the second row names. */
  private static boolean hasGroupRow(List<FileRow> table) {
    if (table.size() < 3) {
      return false;
    }
    FileRow names = table.get(1);
    // A header often leaves its first column unnamed, so a gap there shows nothing.
    boolean hasGap =
        IntStream.range(0, names.width())
            .filter(i -> names.cell(i) != null || table.get(0).cell(i) != null)
            .skip(1)
            .anyMatch(i -> table.get(0).cell(i) == null);
    return hasGap
        && names.nonNullCells().stream()
            .noneMatch(cell -> cell.looksLikeData() || cell.isPlaceholder())
        && IntStream.range(0, names.width())
            .filter(i -> names.cell(i) != null)
            .mapToObj(table.get(2)::cell)
            .anyMatch(cell -> cell != null && cell.looksLikeData());
  }

  /** Takes a missing name from the row above, and puts the group before a name that repeats. */
  private void completeNames(FileRow groups) {
    List<String> names = headers.stream().map(DataFile::normalizeName).toList();
    String group = "";
    for (int i = 0; i < Math.max(names.size(), groups.width()); i++) {
      group = groups.cell(i) == null ? group : groups.text(i);
      if (i == headers.size()) {
        headers.add(groups.text(i));
      } else if (names.get(i).isEmpty()) {
        headers.set(i, groups.text(i));
      } else if (Collections.frequency(names, names.get(i)) > 1) {
        headers.set(i, group + " " + headers.get(i));
      }
    }
  }

  @Override
  public List<String> headers() {
    return headers;
  }

  @Override
  public LoadSettings.DecimalMark defaultDecimalMark() {
    return grid.defaultDecimalMark();
  }

  @Override
  public LoadMessages messages() {
    return messages;
  }

  @Override
  public void read(FileRow.Visitor visitor) throws SQLException, IOException {
    grid.read(
        row -> {
          if (hasHeader()
              ? row.line() > top.line() && !isSkippedHeader(row)
              : row.line() >= top.line()) {
            visitor.visit(row);
          }
        });
  }

  /** Whether a row repeats the header, as in concatenated files, and is to be skipped. */
  private boolean isSkippedHeader(FileRow row) {
    RowAction action = layout.repeatedHeaders();
    if (action == RowAction.KEEP
        || row.width() != top.width()
        || !IntStream.range(0, row.width())
            .allMatch(i -> row.text(i).equalsIgnoreCase(top.text(i)))) {
      return false;
    }
    // One word may well equal the name of its column.
    boolean skipped = action == RowAction.SKIP || top.width() > 1;
    if (action == null && messages.isFirstOccurrence("repeated header")) {
      messages.warn(
          "%s, %s, repeats the header. It is %s, as is any other such row."
              + " Say --repeated-headers keep or --repeated-headers skip.",
          messages.line(row.line()), row.brief(), skipped ? "left out" : "loaded");
    }
    return skipped;
  }

  @Override
  public FileRow accept(FileRow written) throws IOException {
    FileRow row = grid.accept(written, headers);
    while (headers.size() < row.width()) {
      headers.add("");
    }
    for (int i = 1; i < row.width() && hasHeader() && layout.skip() == null; i++) {
      if (headers.get(i).isEmpty()
          && row.cell(i) != null
          && messages.isFirstOccurrence("unnamed column")) {
        messages.warn(
            "the header on %s, %s, has no name for %s, where %s. If the header is the next row,"
                + " say --skip %s. --skip %s says that it is this one.",
            messages.line(top.line()),
            top.brief(),
            name(i),
            messages.describe(new SourceExcerpt(row.line(), row.text(i))),
            top.line(),
            top.line() - 1);
      }
    }
    return row;
  }
}
