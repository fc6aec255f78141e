package org.hornbridge.cli.load;

import static java.util.Comparator.comparing;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.hornbridge.cli.load.LoadSettings.Layout;
import org.hornbridge.value.ValueText;
import org.jspecify.annotations.Nullable;

/** The rows of one sheet of an .xlsx workbook. */
final class Worksheet implements RawRowSource {
  /** A call to the spreadsheet library, which fails in many ways on a damaged file. */
  private interface LibraryCall<T> {
    T run() throws IOException;
  }

  private final Path path;
  private final ReadingOptions options;
  private final int index;
  private final WorkbookArchive.SheetDetails details;
  private final Layout layout;
  private final LoadMessages messages;
  private final MergedCells merged;

  private Worksheet(
      Path path,
      ReadingOptions options,
      int index,
      WorkbookArchive.SheetDetails details,
      Layout layout,
      LoadMessages messages) {
    this.path = path;
    this.options = options;
    this.index = index;
    this.details = details;
    this.layout = layout;
    this.messages = messages;
    this.merged = new MergedCells(details.merged(), layout.merged(), messages);
  }

  /** Opens the sheet of this name or number, or else the first that is visible and has cells. */
  static Worksheet open(Path path, @Nullable String name, Layout layout, Consumer<String> warnings)
      throws IOException {
    LoadMessages messages = new LoadMessages(path.toString(), "row", warnings);
    try (WorkbookArchive archive = callLibrary(messages, () -> new WorkbookArchive(path))) {
      Optional<String> other = callLibrary(messages, archive::otherFormat);
      if (other.isPresent()) {
        throw messages.error(
            "this is %s. Save it as an ordinary .xlsx workbook, or as CSV.", other.get());
      }
      ReadingOptions options =
          callLibrary(
              messages,
              () -> {
                archive.verifyChecksums();
                return new ReadingOptions(archive.hasStyles(), false);
              });
      try (ReadableWorkbook workbook =
          callLibrary(messages, () -> new ReadableWorkbook(path.toFile(), options))) {
        List<Sheet> sheets = workbook.getSheets().toList();
        Sheet sheet =
            name == null ? firstSheet(sheets, messages) : namedSheet(sheets, name, messages);
        return new Worksheet(
            path,
            options,
            sheet.getIndex(),
            callLibrary(messages, () -> archive.details(sheet)),
            layout,
            sheets.size() == 1
                ? messages
                : new LoadMessages(path + ", sheet " + sheet.getName(), "row", warnings));
      }
    }
  }

  private static Sheet namedSheet(List<Sheet> sheets, String name, LoadMessages messages)
      throws IOException {
    return sheets.stream()
        .filter(sheet -> sheet.getName().equalsIgnoreCase(name))
        .findFirst()
        .or(
            () ->
                sheets.stream()
                    .filter(sheet -> name.equals(Integer.toString(sheet.getIndex() + 1)))
                    .findFirst())
        .orElseThrow(
            () ->
                messages.error(
                    "there is no sheet %s. --sheet takes one of %s.",
                    ValueText.literal(name), names(sheets)));
  }

  private static Sheet firstSheet(List<Sheet> sheets, LoadMessages messages) throws IOException {
    List<Sheet> filled = new ArrayList<>();
    for (Sheet sheet : sheets) {
      if (sheets.size() == 1 || hasCells(sheet)) {
        filled.add(sheet);
      }
    }
    Sheet first =
        filled.stream()
            .min(comparing(sheet -> sheet.getVisibility() != SheetVisibility.VISIBLE))
            .orElseThrow(() -> messages.error("there are no rows, not even a header"));
    filled.remove(first);
    if (!filled.isEmpty()) {
      messages.warn(
          "only the sheet %s is loaded, and not %s. --sheet NAME chooses one.",
          ValueText.literal(first.getName()), names(filled));
    }
    return first;
  }

  private static boolean hasCells(Sheet sheet) {
    try (Stream<org.dhatim.fastexcel.reader.Row> rows = sheet.openStream()) {
      return rows.anyMatch(row -> row.getFirstNonEmptyCell().isPresent());
    } catch (IOException | RuntimeException e) {
      // A sheet that cannot be read is not empty, and its error is reported if it is loaded.
      return true;
    }
  }

  private static String names(List<Sheet> sheets) {
    return sheets.stream().map(sheet -> ValueText.literal(sheet.getName())).collect(joining(", "));
  }

  private static <T> T callLibrary(LoadMessages messages, LibraryCall<T> step) throws IOException {
    try {
      return step.run();
    } catch (IOException | RuntimeException e) {
      IOException error =
          messages.error(
              "this Excel workbook is damaged or cannot be read: %s. Save it again, or as CSV.",
              requireNonNullElse(e.getMessage(), "a part of it is missing")
                  .lines()
                  .collect(joining(" ")));
      error.initCause(e);
      throw error;
    }
  }

  @Override
  public LoadSettings.DecimalMark defaultDecimalMark() {
    return LoadSettings.DecimalMark.POINT;
  }

  @Override
  public LoadMessages messages() {
    return messages;
  }

  @Override
  public List<FileRow> sample() throws IOException {
    try (ReadableWorkbook workbook = new ReadableWorkbook(path.toFile(), options)) {
      return callLibrary(messages, () -> rows(workbook).limit(SAMPLE_SIZE).toList());
    }
  }

  @Override
  public void read(FileRow.Visitor visitor) throws SQLException, IOException {
    try (ReadableWorkbook workbook = new ReadableWorkbook(path.toFile(), options)) {
      Iterator<FileRow> rows = callLibrary(messages, () -> rows(workbook).iterator());
      while (callLibrary(messages, rows::hasNext)) {
        visitor.visit(rows.next());
      }
    }
  }

  /** The rows, which end when the workbook is closed. */
  private Stream<FileRow> rows(ReadableWorkbook workbook) throws IOException {
    SheetCellConverter cells = new SheetCellConverter(workbook.isDate1904(), messages);
    int skipped = requireNonNullElse(layout.skip(), 0);
    return workbook
        .getSheet(index)
        .orElseThrow()
        .openStream()
        .map(row -> row(row, cells))
        .filter(row -> row.width() > 0 && row.line() > skipped);
  }

  private FileRow row(org.dhatim.fastexcel.reader.Row row, SheetCellConverter converter) {
    List<@Nullable Cell> cells = new ArrayList<>();
    long line = 0;
    for (org.dhatim.fastexcel.reader.Cell cell : row) {
      cells.add(cell == null ? null : cell(cell, converter));
      // The library counts rows from 0 or from 1, as the file has it, but addresses always from 0.
      line = cell == null ? line : cell.getAddress().getRow() + 1;
    }
    return new FileRow(line, cells);
  }

  private @Nullable Cell cell(org.dhatim.fastexcel.reader.Cell cell, SheetCellConverter converter) {
    if (cell.getFormula() != null) {
      Cell.Origin origin = details.noValue().get(cell.getAddress());
      if (origin != null) {
        return Cell.of(
            origin == Cell.Origin.ERROR ? cell.getText() : "=" + cell.getFormula(), origin);
      }
      // Libraries that cannot calculate write 0 for every result.
      if (details.stale()
          && cell.getText().equals("0")
          && messages.isFirstOccurrence("stale formula")) {
        messages.warn(
            "cell %s has the formula =%s with the result 0, which may never have been calculated."
                + " Have a spreadsheet program recalculate and save the file.",
            cell.getAddress(), cell.getFormula());
      }
    }
    return converter.convert(cell);
  }

  @Override
  public int titleRows(List<FileRow> sample) {
    int titles = 0;
    while (titles < sample.size() && sample.get(titles).nonNullCells().size() == 1) {
      titles++;
    }
    // One cell beside a single column does not make a title of the rows above it.
    boolean isTable = sample.stream().filter(row -> row.nonNullCells().size() > 1).count() > 1;
    if (!isTable || titles == 0) {
      return 0;
    }
    // The header of two columns may leave the first unnamed.
    FileRow last = sample.get(titles - 1);
    FileRow next = sample.get(titles);
    boolean isHeader =
        next.line() == last.line() + 1
            && next.nonNullCells().size() == 2
            && next.width() == last.width();
    return isHeader ? titles - 1 : titles;
  }

  @Override
  public FileRow accept(FileRow row, List<String> headers) {
    return merged.fill(row);
  }
}
