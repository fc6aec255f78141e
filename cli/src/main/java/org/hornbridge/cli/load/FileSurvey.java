package org.hornbridge.cli.load;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Consumer;
import org.hornbridge.files.TextFiles;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/** A file that has been read through once, and the columns that it turned out to have. */
record FileSurvey(Path path, DataFile file, List<Field> fields) {
  /** A column of the file. A null reading means text. */
  record Field(int index, String name, @Nullable Reading reading, Type type) {}

  static FileSurvey of(Path path, LoadSettings settings, Consumer<String> notes)
      throws IOException, SQLException {
    Charset encoding = settings.encoding() != null ? settings.encoding() : TextFiles.detect(path);
    if (settings.encoding() == null && encoding.equals(TextFiles.LEGACY)) {
      notes.accept(
          path + " is not UTF-8, so it is read as " + encoding + ". --encoding names another.");
    }
    try {
      String start = start(path, encoding);
      if (start.startsWith("PK\003\004") || start.indexOf('\0') >= 0) {
        throw new IOException(path + " is not a text file. Save it as CSV.");
      }
      boolean json =
          path.toString().toLowerCase(Locale.ROOT).matches(".*\\.(jsonl|ndjson|json)")
              || start.matches("(?s)\\s*\\[?\\s*\\{\\s*\".*");
      DataFile file =
          json ? new JsonFile(path, encoding) : new DelimitedFile(path, encoding, settings, notes);
      List<ColumnProfile> profiles = new ArrayList<>();
      file.read(
          (line, cells) -> {
            for (int i = 0; i < cells.size(); i++) {
              if (i == profiles.size()) {
                profiles.add(new ColumnProfile());
              }
              DataFile.Cell cell = cells.get(i);
              if (cell != null) {
                profiles.get(i).add(cell, line);
              }
            }
          });
      while (profiles.size() < file.headers().size()) {
        profiles.add(new ColumnProfile());
      }
      return new FileSurvey(path, file, fields(path, file, profiles, settings, notes));
    } catch (CharacterCodingException e) {
      throw new IOException(
          path + " is not " + encoding + " text. Name its encoding with --encoding.", e);
    }
  }

  private static String start(Path path, Charset encoding) throws IOException {
    try (InputStream bytes = Files.newInputStream(path)) {
      return new String(bytes.readNBytes(256), encoding).replace("\uFEFF", "");
    }
  }

  private static List<Field> fields(
      Path path,
      DataFile file,
      List<ColumnProfile> profiles,
      LoadSettings settings,
      Consumer<String> notes)
      throws IOException {
    List<Field> fields = new ArrayList<>();
    for (int i = 0; i < profiles.size(); i++) {
      ColumnProfile profile = profiles.get(i);
      String written = DataFile.tidy(file.headers().get(i));
      String name = written.isEmpty() ? "column" + (i + 1) : written;
      if (fields.stream().anyMatch(field -> field.name.equals(name))) {
        throw new IOException(
            path
                + ": two columns are named "
                + name
                + ". Rename one, or use --skip 1 --no-header.");
      }
      boolean asText = settings.texts().stream().map(DataFile::tidy).anyMatch(name::equals);
      Reading reading =
          asText
              ? null
              : profile.choose(
                  ruledOut(path + ", column " + name, profile, profiles, file, settings));
      if (!asText && profile.spoiler() != null) {
        notes.accept(
            path
                + ": the column "
                + name
                + " is text, because "
                + profile.spoiler()
                + ". If that means no value, say so with --null.");
      }
      if (!written.isEmpty() || !profile.isEmpty()) {
        fields.add(new Field(i, name, reading, profile.type(reading)));
      }
    }
    if (fields.isEmpty()) {
      throw new IOException(path + " has no columns");
    }
    return fields;
  }

  /**
   * Settles rival readings by the flags, then by the file's other columns, and otherwise refuses to
   * guess.
   */
  private static Set<Reading> ruledOut(
      String place,
      ColumnProfile column,
      List<ColumnProfile> all,
      DataFile file,
      LoadSettings settings)
      throws IOException {
    Set<Reading> ruledOut = EnumSet.noneOf(Reading.class);
    String number = column.dispute(Reading.POINT);
    if (settings.decimal() != null) {
      ruledOut.add(
          settings.decimal() == LoadSettings.DecimalMark.POINT ? Reading.COMMA : Reading.POINT);
    } else if (number != null) {
      Reading loser = loser(all, Reading.POINT, Reading.COMMA);
      boolean usual =
          number.contains(file.usualMark() == LoadSettings.DecimalMark.POINT ? "." : ",");
      if (loser == null && !usual) {
        throw new IOException(
            place
                + ", "
                + number
                + " could have a fraction or thousands. Say which mark is the decimal one with --decimal point or --decimal comma.");
      }
      ruledOut.add(loser != null ? loser : number.contains(".") ? Reading.COMMA : Reading.POINT);
    }
    String date = column.dispute(Reading.DMY);
    if (settings.dates() != null) {
      ruledOut.add(settings.dates() == LoadSettings.DateOrder.DMY ? Reading.MDY : Reading.DMY);
    } else if (date != null) {
      Reading loser = loser(all, Reading.DMY, Reading.MDY);
      if (loser == null) {
        throw new IOException(
            place
                + ", "
                + date
                + " could have the day or the month first. Say which with --dates dmy or --dates mdy.");
      }
      ruledOut.add(loser);
    }
    return ruledOut;
  }

  private static @Nullable Reading loser(List<ColumnProfile> all, Reading first, Reading second) {
    boolean forFirst = all.stream().anyMatch(column -> column.proves(first, second));
    return forFirst == all.stream().anyMatch(column -> column.proves(second, first))
        ? null
        : forFirst ? second : first;
  }
}
