package org.hornbridge.cli.load;

import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.hornbridge.cli.load.LoadSettings.Intent;
import org.hornbridge.cli.load.LoadSettings.RowAction;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/** The result of a first pass over a file: its columns and their detected types. */
final class FileProfile {
  /** Tells the types of a table that exists already. */
  interface DeclaredTypes {
    /** The type of the table's column for a column of the file, or null if there is none. */
    @Nullable Type of(int index, String name);
  }

  private final DataFile file;
  private final LoadSettings settings;
  private final DeclaredTypes declared;
  private final DataRowFilter rows;
  private final List<ColumnProfile> profiles = new ArrayList<>();
  private final List<FileColumn> columns = new ArrayList<>();
  private long firstLine;
  private long previousLine;
  private @Nullable FileRow lastRow;

  private FileProfile(DataFile file, LoadSettings settings, DeclaredTypes declared) {
    this.file = file;
    this.settings = settings;
    this.declared = declared;
    this.rows = new DataRowFilter(file, settings);
  }

  static FileProfile of(DataFile file, LoadSettings settings, DeclaredTypes declared)
      throws IOException, SQLException {
    FileProfile profile = new FileProfile(file, settings, declared);
    profile.rows.read(profile::add);
    profile.addProfiles();
    profile.checkLastRow();
    profile.detectColumns();
    return profile;
  }

  List<FileColumn> columns() {
    return columns;
  }

  DataRowFilter rows() {
    return rows;
  }

  LoadMessages messages() {
    return file.messages();
  }

  private void add(FileRow row) {
    if (lastRow == null) {
      firstLine = row.line();
    }
    previousLine = lastRow == null ? row.line() : lastRow.line();
    lastRow = row;
    if (profiles.size() < row.cells().size()) {
      addProfiles();
    }
    for (int i = 0; i < row.cells().size(); i++) {
      Cell cell = row.cell(i);
      if (cell != null) {
        profiles.get(i).add(cell, row.line());
      }
    }
  }

  private void addProfiles() {
    for (int i = profiles.size(); i < file.headers().size(); i++) {
      String name = file.name(i);
      Type type = declared.of(i, name);
      profiles.add(
          new ColumnProfile(
              type != null && type.kind().isText() ? Intent.TEXT : settings.intent(name)));
    }
  }

  /** Warns if the last row looks like a note, or like a total that has no label. */
  private void checkLastRow() {
    FileRow row = lastRow;
    if (row == null || settings.layout().footer() != null || DataRowFilter.isTotal(row)) {
      return;
    }
    List<CellFormatCandidate> numbers =
        IntStream.range(0, row.width())
            .filter(i -> row.cell(i) != null)
            .mapToObj(
                i ->
                    profiles.get(i).candidates().stream()
                        .filter(
                            candidate -> candidate.format().isNumber() && candidate.matchesAll())
                        .findFirst())
            .flatMap(Optional::stream)
            .toList();
    boolean isSum =
        settings.layout().totals() != RowAction.KEEP
            && !numbers.isEmpty()
            && numbers.stream().allMatch(candidate -> candidate.numbers().endsInSum());
    boolean isNote =
        file instanceof HeaderDetectingFile
            && row.line() > previousLine + 1
            && row.nonNullCells().size() == 1
            && !row.hasDataCell()
            && profiles.stream().filter(profile -> profile.last() != null).count() > 1;
    if (isSum || isNote) {
      messages()
          .warn(
              "%s, %s, %s, but is loaded as data. --footer N leaves out the last N rows."
                  + " --footer 0 says that all are data.",
              messages().line(row.line()),
              row.brief(),
              isSum ? "is the sum of the rows above" : "looks like a note below the table");
    }
  }

  private void detectColumns() throws IOException {
    LoadMessages messages = messages();
    ColumnWarnings warnings =
        new ColumnWarnings(messages, firstLine, lastRow == null ? 0 : lastRow.line());
    ColumnTypeDetector detector =
        new ColumnTypeDetector(profiles, file.defaultDecimalMark(), settings, messages, warnings);
    Set<String> names = new HashSet<>();
    for (int i = 0; i < profiles.size(); i++) {
      ColumnProfile profile = profiles.get(i);
      String name = file.name(i);
      if (profile.last() == null && DataFile.normalizeName(file.headers().get(i)).isEmpty()) {
        continue;
      }
      if (!names.add(name)) {
        throw messages.error(
            "two columns are named %s. Rename one, name the header's line with --skip N,"
                + " or use --skip 1 --no-header.",
            name);
      }
      boolean isDeclared = declared.of(i, name) != null;
      FileColumn fileColumn = detector.detect(i, name, isDeclared);
      columns.add(fileColumn);
      if (fileColumn.format() == null && !isDeclared && fileColumn.textReason() != null) {
        messages.warn("the column %s is text, because %s", name, fileColumn.textReason());
      } else if (fileColumn.format() == null && settings.intent(name) == Intent.DETECT) {
        warnings.warnAboutUnnormalizedText(profile, name);
      }
    }
    if (columns.isEmpty()) {
      throw messages.error("there are no columns");
    }
  }
}
