package org.hornbridge.cli.load;

import static java.util.Comparator.comparingLong;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;
import static org.hornbridge.cli.load.LoadMessages.flag;

import java.math.BigDecimal;
import java.text.Normalizer;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.hornbridge.cli.load.LoadSettings.Intent;
import org.hornbridge.value.ValueText;
import org.jspecify.annotations.Nullable;

/** Warns when a column may not be parsed as intended, and names the flag that overrides it. */
final class ColumnWarnings {
  private static final Pattern VERSION_NAME =
      Pattern.compile("(.*_)?(.*version|ver|release|revision|section|chapter)(_.*)?");
  private static final Pattern DATE_NAME =
      Pattern.compile(
          "(.*_)?(.*date|datum|day|.*timestamp|datetime|born|birthday|dob|since|until|when|seen)(_.*)?"
              + "|.*_(at|on)|due|start|end|time|(creat|updat|modifi|hir|join|order|shipp|open|clos)ed");

  private final LoadMessages messages;
  private final long firstLine;
  private final long lastLine;

  /** The lines are those of the first and the last row of data. */
  ColumnWarnings(LoadMessages messages, long firstLine, long lastLine) {
    this.messages = messages;
    this.firstLine = firstLine;
    this.lastLine = lastLine;
  }

  /**
   * Explains why no format fits a column and how to fix that. Null if the column is clearly text.
   */
  @Nullable String textReason(ColumnProfile column, String name, Set<CellFormat> excluded) {
    CellFormatCandidate best =
        column.candidates().stream()
            .filter(candidate -> !excluded.contains(candidate.format()))
            .max(comparingLong(CellFormatCandidate::matchCount))
            .orElseThrow();
    for (CellFormatCandidate other : column.candidates()) {
      if (other.matchesAll() && !column.holdsIpAddresses()) {
        // It fits, and so a flag must have ruled it out.
        return "%s, which does not agree with %s."
            .formatted(
                messages.describe(
                    best.matchCount() == 0 || best.outliers().isEmpty()
                        ? other.first()
                        : best.outliers().get(0)),
                other.format().isNumber() ? "--decimal" : "--dates");
      }
    }
    boolean detecting = column.intent() == Intent.DETECT;
    if (detecting && (!best.matchesMost() || best.looksLikeCodes() || column.holdsIpAddresses())) {
      return null;
    }
    Map.Entry<Ambiguity, SourceExcerpt> ambiguity = best.ambiguity();
    // Times of one length are in the right order as text too.
    if (ambiguity != null && ambiguity.getKey() == Ambiguity.BARE_TIME && column.hasSameLengths()) {
      return null;
    }
    String keep = detecting ? " " + flag("--text", name) + " says that text is meant." : "";
    if (!best.outliers().isEmpty()) {
      return describeOutliers(best, name, detecting) + keep;
    }
    if (!best.conflict().isEmpty()) {
      return describeAll(best.conflict()) + ", which are not of one kind." + keep;
    }
    requireNonNull(ambiguity);
    return "%s, %s. %s reads it as a %s.%s"
        .formatted(
            messages.describe(ambiguity.getValue()),
            ambiguity.getKey().reason(),
            flag(best.format().isNumber() ? "--number" : "--date", name),
            best.format().isNumber() ? "number" : "date or time",
            keep);
  }

  private String describeOutliers(CellFormatCandidate best, String name, boolean detecting) {
    List<SourceExcerpt> outliers = best.outliers();
    SourceExcerpt first = outliers.get(0);
    Cell cell = Cell.of(first.text(), Cell.Origin.UNTYPED);
    if (detecting && best.format().isTemporal() && CellFormat.DMY.parse(cell, true) != null) {
      return "%s and %s. %s reads dates that are written in several ways."
          .formatted(
              messages.describe(best.first()), messages.describe(first), flag("--date", name));
    }
    String advice =
        describeAll(outliers)
            + ". If that means no value, say so with "
            + outliers.stream()
                .map(
                    outlier ->
                        flag("--null", outlier.text().matches(".{0,40}") ? outlier.text() : "TEXT"))
                .collect(joining(" "))
            + ".";
    if (first.line() == firstLine) {
      return advice + " If the row holds units or names, --subheader 1 leaves it out.";
    }
    return first.line() == lastLine
        ? advice + " If the row is no data, --footer 1 leaves it out."
        : advice;
  }

  /** Why a column of values such as 101,102,103 is text. */
  String possibleListReason(SourceExcerpt list, String name) {
    return "%s, which may be a list or a code. %s reads it as a number. %s says that text is meant."
        .formatted(messages.describe(list), flag("--number", name), flag("--text", name));
  }

  /**
   * Warns if parsing a column as numbers drops something that was written, or may misinterpret it.
   *
   * @param unusualMark whether the decimal mark is a guess that is unusual for this kind of file
   * @param declared whether the table exists, and declares the column as numeric
   */
  void warnAboutNumbers(
      ColumnProfile column,
      CellFormatCandidate chosen,
      String name,
      boolean unusualMark,
      boolean declared) {
    NumberProfile numbers = chosen.numbers();
    SourceExcerpt changed = numbers.withUnit();
    if (changed != null) {
      changed = requireNonNullElse(column.disagreement(CellFormat.POINT), changed);
    } else if (unusualMark) {
      changed = numbers.markDependent();
    }
    if (changed == null && !declared) {
      changed = column.holdsIpAddresses() ? chosen.first() : numbers.possibleList();
    }
    String flags =
        "%s keeps it as written. %s says that numbers are meant."
            .formatted(flag("--text", name), flag("--number", name));
    if (changed != null) {
      Object value = chosen.value(Cell.of(changed.text(), Cell.Origin.UNTYPED));
      messages.warn(
          "in the column %s, %s, which is read as %s. %s",
          name, messages.describe(changed), ValueText.plain(value), flags);
    }
    if (declared) {
      return;
    }
    List<SourceExcerpt> versions = numbers.possibleVersions();
    SourceExcerpt zeroEnded = numbers.withTrailingZero();
    if (versions.isEmpty() && zeroEnded != null && VERSION_NAME.matcher(name).matches()) {
      versions = List.of(zeroEnded);
    }
    if (!versions.isEmpty()) {
      String text = versions.get(0).text();
      messages.warn(
          "in the column %s, %s. As a number, %s equals %s, which is wrong for a version. %s",
          name, describeAll(versions), text, new BigDecimal(text).stripTrailingZeros(), flags);
    } else if (numbers.mayBeSerialDates() && DATE_NAME.matcher(name).matches()) {
      messages.warn(
          "in the column %s, %s, which may be a spreadsheet's count of days. %s reads it as a date."
              + " %s says that numbers are meant.",
          name, messages.describe(chosen.first()), flag("--date", name), flag("--number", name));
    }
  }

  /** Warns of text that looks like other text but does not equal it. */
  void warnAboutUnnormalizedText(ColumnProfile column, String name) {
    SourceExcerpt sample = column.unnormalized();
    if (sample != null) {
      String text = sample.text();
      messages.warn(
          "in the column %s, %s, with %s, so it does not equal the same text typed plainly."
              + " --normalize changes that. %s says that it is meant.",
          name,
          messages.describe(sample),
          !Normalizer.isNormalized(text, Normalizer.Form.NFC)
              ? "characters that are not in Unicode's composed form"
              : text.startsWith(" ") || text.endsWith(" ")
                  ? "a space at one end"
                  : "a no-break space",
          flag("--text", name));
    }
  }

  private String describeAll(List<SourceExcerpt> samples) {
    return samples.stream().map(messages::describe).collect(joining(" and "));
  }
}
