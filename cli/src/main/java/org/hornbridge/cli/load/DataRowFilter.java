package org.hornbridge.cli.load;

import static java.util.Objects.requireNonNullElse;

import com.google.common.base.CharMatcher;
import java.io.IOException;
import java.sql.SQLException;
import java.text.Normalizer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Pattern;
import org.hornbridge.cli.load.LoadSettings.RowAction;
import org.jspecify.annotations.Nullable;

/** Reads only the data rows of a file, and turns cells that mean "no value" into NULL. */
final class DataRowFilter {
  private static final Pattern TOTAL =
      Pattern.compile(
          "(?iu)((grand|sub|overall)[- ]?)?(totals?|totale|totaal|sum|summe|gesamt|gesamtsumme"
              + "|insgesamt|zwischensumme|somme|suma|итого|合計|合计|总计) ?:?");
  private static final CharMatcher NO_BREAK_SPACE = CharMatcher.anyOf("\u00A0\u202F");

  private final DataFile file;
  private final LoadSettings settings;
  private final LoadMessages messages;

  DataRowFilter(DataFile file, LoadSettings settings) {
    this.file = file;
    this.settings = settings;
    this.messages = file.messages();
  }

  void read(FileRow.Visitor visitor) throws SQLException, IOException {
    int footer = requireNonNullElse(settings.layout().footer(), 0);
    AtomicLong count = new AtomicLong();
    // A row is buffered until enough rows follow to show that it is not in the footer.
    Queue<FileRow> waiting = new ArrayDeque<>();
    file.read(
        row -> {
          if (count.incrementAndGet() > settings.layout().subheader()) {
            waiting.add(row);
          }
          if (waiting.size() > footer) {
            FileRow next = waiting.remove();
            if (!isSkippedTotal(next)) {
              visitor.visit(clean(file.accept(next)));
            }
          }
        });
  }

  /** Whether a row holds a word such as Total, and otherwise only numbers. */
  static boolean isTotal(FileRow row) {
    List<Cell> cells = row.nonNullCells();
    return cells.stream().anyMatch(DataRowFilter::isLabel)
        && cells.stream().anyMatch(DataRowFilter::isAmount)
        && cells.stream().allMatch(cell -> isLabel(cell) || isAmount(cell) || cell.isPlaceholder());
  }

  private static boolean isLabel(Cell cell) {
    String text = cell.stripped();
    return !text.isEmpty() && Character.isLetter(text.charAt(0)) && TOTAL.matcher(text).matches();
  }

  private static boolean isAmount(Cell cell) {
    return cell.origin() == Cell.Origin.FORMULA
        || CellFormat.POINT.parse(cell, false) != null
        || CellFormat.COMMA.parse(cell, false) != null;
  }

  private boolean isSkippedTotal(FileRow row) {
    RowAction action = settings.layout().totals();
    if (action == RowAction.KEEP || !isTotal(row)) {
      return false;
    }
    if (action == null && messages.isFirstOccurrence("total")) {
      messages.warn(
          "%s, %s, looks like a total, but is loaded as data. Say --totals skip or --totals keep.",
          messages.line(row.line()), row.brief());
    }
    return action == RowAction.SKIP;
  }

  private FileRow clean(FileRow row) {
    List<@Nullable Cell> cells = new ArrayList<>();
    for (int i = 0; i < row.width(); i++) {
      Cell cell = row.cell(i);
      if (cell == null
          || settings.nulls().contains(cell.text())
          || settings.nulls().contains(cell.stripped())) {
        cells.add(null);
      } else if (cell.origin() == Cell.Origin.ERROR || cell.origin() == Cell.Origin.FORMULA) {
        warnAboutMissingValue(cell, row.line(), i);
        cells.add(null);
      } else if (settings.normalize()) {
        cells.add(new Cell(normalize(cell.text()), cell.origin(), cell.value()));
      } else {
        cells.add(cell);
      }
    }
    return new FileRow(row.line(), cells);
  }

  private void warnAboutMissingValue(Cell cell, long line, int column) {
    boolean failed = cell.origin() == Cell.Origin.ERROR;
    if (messages.isFirstOccurrence("no value " + column + (failed ? cell.text() : ""))) {
      messages.warn(
          "in the column %s, %s, %s. It is loaded as NULL, as is any other such cell. %s",
          file.name(column),
          messages.describe(new SourceExcerpt(line, cell.text())),
          failed ? "an error" : "a formula with no saved result",
          failed
              ? LoadMessages.flag("--null", cell.text()) + " says that NULL is meant."
              : "Save the file from a spreadsheet program, which calculates it.");
    }
  }

  /** The text with composed accents, plain spaces for no-break ones, and no spaces around it. */
  static String normalize(String text) {
    String plain =
        CharMatcher.ascii().matchesAllOf(text)
            ? text
            : NO_BREAK_SPACE.replaceFrom(Normalizer.normalize(text, Normalizer.Form.NFC), ' ');
    return CharMatcher.is(' ').trimFrom(plain);
  }
}
