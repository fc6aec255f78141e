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
  private final DecimalMark usualMark;
  private final LoadSettings settings;
  private final LoadMessages messages;
  private final ColumnWarnings advice;

  ColumnTypeDetector(
      List<ColumnProfile> columns,
      DecimalMark usualMark,
      LoadSettings settings,
      LoadMessages messages,
      ColumnWarnings warnings) {
    this.columns = columns;
    this.usualMark = usualMark;
    this.settings = settings;
    this.messages = messages;
    this.advice = warnings;
  }

  /** {@code declared} means that the table exists, and gives the column a type other than text. */
  FileColumn type(int index, String name, boolean declared) throws IOException {
    ColumnProfile column = columns.get(index);
    if (column.last() == null || column.intent() == Intent.TEXT) {
      return new FileColumn(index, name, null, null);
    }
    boolean detecting = column.intent() == Intent.DETECT;
    // A user who names the decimal mark expects numbers, and is only warned of lists.
    boolean expectsNumbers = !detecting || declared || settings.decimal() != null;
    if (column.holdsAddresses() && !expectsNumbers) {
      return new FileColumn(index, name, null, null);
    }
    SampleValue date = column.dispute(CellFormat.DMY);
    if (date != null && settings.dates() == null && proven(CellFormat.DMY) == null) {
      String ambiguity =
          messages.has(date)
              + ", which could have the day or the month first."
              + " Say which with --dates dmy or --dates mdy.";
      if (detecting && column.hasStrings()) {
        return new FileColumn(index, name, null, ambiguity);
      }
      throw messages.error("in the column %s, %s", name, ambiguity);
    }
    Set<CellFormat> ruledOut = ruledOut(column, name);
    CellFormatCandidate chosen =
        column.candidates().stream()
            .filter(candidate -> candidate.fitsAll() && !ruledOut.contains(candidate.reading()))
            .findFirst()
            .orElse(null);
    if (chosen == null) {
      String reason = advice.whyText(column, name, ruledOut);
      if (!detecting) {
        throw messages.error(
            "the column %s cannot be read as %s, because %s",
            name, column.intent() == Intent.NUMBER ? "numbers" : "dates", reason);
      }
      return new FileColumn(index, name, null, reason);
    }
    SampleValue list = chosen.numbers().possibleList();
    if (list != null && !expectsNumbers && column.dispute(CellFormat.POINT) == null) {
      return new FileColumn(index, name, null, advice.mayBeList(list, name));
    }
    if (detecting && chosen.reading().isNumber()) {
      boolean unusual = settings.decimal() == null && chosen.reading() != reading(usualMark);
      advice.warnOfNumbers(column, chosen, name, unusual, declared);
    }
    return new FileColumn(index, name, chosen, null);
  }

  /**
   * Returns the formats to exclude. A format and its alternative are decided by the flags, then by
   * the file's other columns. If neither decides, it throws rather than guess.
   */
  private Set<CellFormat> ruledOut(ColumnProfile column, String name) throws IOException {
    Set<CellFormat> ruledOut = EnumSet.noneOf(CellFormat.class);
    SampleValue number = column.dispute(CellFormat.POINT);
    if (settings.decimal() != null) {
      ruledOut.add(reading(settings.decimal()).rival());
    } else if (number != null) {
      CellFormat proven = proven(CellFormat.POINT);
      // An amount such as $1,234 draws a warning that shows how it was read.
      boolean usual =
          number.text().contains(usualMark == DecimalMark.POINT ? "." : ",")
              || (column.intent() == Intent.DETECT && number.text().matches(".*\\p{Sc}.*"));
      if (proven == null && !usual) {
        throw messages.error(
            "in the column %s, %s, which could have a fraction or thousands. Say which mark is the"
                + " decimal one with --decimal point or --decimal comma, or keep it by %s.",
            name, messages.has(number), LoadMessages.flag("--text", name));
      }
      ruledOut.add((proven != null ? proven : reading(usualMark)).rival());
    }
    if (settings.dates() != null) {
      ruledOut.add(settings.dates() == DateOrder.DMY ? CellFormat.MDY : CellFormat.DMY);
    } else if (column.dispute(CellFormat.DMY) != null) {
      ruledOut.add(requireNonNull(proven(CellFormat.DMY)).rival());
    }
    return ruledOut;
  }

  /** Which of a format and its alternative the file's columns show to be right, or null. */
  private @Nullable CellFormat proven(CellFormat format) {
    CellFormat alternative = requireNonNull(format.rival());
    boolean shown = columns.stream().anyMatch(column -> column.proves(format));
    if (shown == columns.stream().anyMatch(column -> column.proves(alternative))) {
      return null;
    }
    return shown ? format : alternative;
  }

  private static CellFormat reading(DecimalMark mark) {
    return mark == DecimalMark.POINT ? CellFormat.POINT : CellFormat.COMMA;
  }
}
