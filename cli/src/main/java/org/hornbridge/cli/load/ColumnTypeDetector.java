package org.hornbridge.cli.load;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.hornbridge.cli.load.LoadSettings.DateOrder;
import org.hornbridge.cli.load.LoadSettings.DecimalMark;
import org.hornbridge.cli.load.LoadSettings.Intent;
import org.jspecify.annotations.Nullable;

/** Chooses how to read each column of a file, and reports each choice that could be wrong. */
final class ColumnTypeDetector {
  private final List<ColumnProfile> columns;
  private final DecimalMark defaultDecimalMark;
  private final LoadSettings settings;
  private final LoadMessages messages;
  private final ColumnWarnings warnings;

  ColumnTypeDetector(
      List<ColumnProfile> columns,
      DecimalMark defaultDecimalMark,
      LoadSettings settings,
      LoadMessages messages,
      ColumnWarnings warnings) {
    this.columns = columns;
    this.defaultDecimalMark = defaultDecimalMark;
    this.settings = settings;
    this.messages = messages;
    this.warnings = warnings;
  }

  /** {@code declared} means that the table exists, and gives the column a type other than text. */
  FileColumn detect(int index, String name, boolean declared) throws IOException {
    ColumnProfile column = columns.get(index);
    if (column.last() == null || column.intent() == Intent.TEXT) {
      return new FileColumn(index, name, null, null);
    }
    boolean detecting = column.intent() == Intent.DETECT;
    // A user who names the decimal mark expects numbers, and is only warned of lists.
    boolean expectsNumbers = !detecting || declared || settings.decimal() != null;
    if (column.holdsIpAddresses() && !expectsNumbers) {
      return new FileColumn(index, name, null, null);
    }
    SourceExcerpt date = column.disagreement(CellFormat.DMY);
    if (date != null && settings.dates() == null && confirmedFormat(CellFormat.DMY) == null) {
      String ambiguity =
          messages.describe(date)
              + ", which could have the day or the month first."
              + " Say which with --dates dmy or --dates mdy.";
      if (detecting && column.hasStrings()) {
        return new FileColumn(index, name, null, ambiguity);
      }
      throw messages.error("in the column %s, %s", name, ambiguity);
    }
    Set<CellFormat> excluded = excludedFormats(column, name);
    CellFormatCandidate chosen =
        column.candidates().stream()
            .filter(candidate -> candidate.matchesAll() && !excluded.contains(candidate.format()))
            .findFirst()
            .orElse(null);
    if (chosen == null) {
      String reason = warnings.textReason(column, name, excluded);
      if (!detecting) {
        throw messages.error(
            "the column %s cannot be read as %s, because %s",
            name, column.intent() == Intent.NUMBER ? "numbers" : "dates", reason);
      }
      return new FileColumn(index, name, null, reason);
    }
    SourceExcerpt list = chosen.numbers().possibleList();
    if (list != null && !expectsNumbers && column.disagreement(CellFormat.POINT) == null) {
      return new FileColumn(index, name, null, warnings.possibleListReason(list, name));
    }
    if (detecting && chosen.format().isNumber()) {
      boolean unusual =
          settings.decimal() == null && chosen.format() != numberFormat(defaultDecimalMark);
      warnings.warnAboutNumbers(column, chosen, name, unusual, declared);
    }
    return new FileColumn(index, name, chosen, null);
  }

  /**
   * Returns the formats to exclude. A format and its alternative are decided by the flags, then by
   * the file's other columns. If neither decides, it throws rather than guess.
   */
  private Set<CellFormat> excludedFormats(ColumnProfile column, String name) throws IOException {
    Set<CellFormat> excluded = EnumSet.noneOf(CellFormat.class);
    SourceExcerpt number = column.disagreement(CellFormat.POINT);
    if (settings.decimal() != null) {
      excluded.add(numberFormat(settings.decimal()).alternative());
    } else if (number != null) {
      CellFormat confirmed = confirmedFormat(CellFormat.POINT);
      // An amount such as $1,234 draws a warning that shows how it was read.
      boolean usual =
          number.text().contains(defaultDecimalMark == DecimalMark.POINT ? "." : ",")
              || (column.intent() == Intent.DETECT && number.text().matches(".*\\p{Sc}.*"));
      if (confirmed == null && !usual) {
        throw messages.error(
            "in the column %s, %s, which could have a fraction or thousands. Say which mark is the"
                + " decimal one with --decimal point or --decimal comma, or keep it by %s.",
            name, messages.describe(number), LoadMessages.flag("--text", name));
      }
      excluded.add(
          (confirmed != null ? confirmed : numberFormat(defaultDecimalMark)).alternative());
    }
    if (settings.dates() != null) {
      excluded.add(settings.dates() == DateOrder.DMY ? CellFormat.MDY : CellFormat.DMY);
    } else if (column.disagreement(CellFormat.DMY) != null) {
      excluded.add(requireNonNull(confirmedFormat(CellFormat.DMY)).alternative());
    }
    return excluded;
  }

  /** Which of a format and its alternative the file's columns show to be right, or null. */
  private @Nullable CellFormat confirmedFormat(CellFormat format) {
    CellFormat alternative = requireNonNull(format.alternative());
    boolean shown = columns.stream().anyMatch(column -> column.confirmsFormat(format));
    if (shown == columns.stream().anyMatch(column -> column.confirmsFormat(alternative))) {
      return null;
    }
    return shown ? format : alternative;
  }

  private static CellFormat numberFormat(DecimalMark mark) {
    return mark == DecimalMark.POINT ? CellFormat.POINT : CellFormat.COMMA;
  }
}
