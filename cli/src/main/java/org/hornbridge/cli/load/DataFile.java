package org.hornbridge.cli.load;

import com.google.common.base.CharMatcher;
import java.io.IOException;
import java.sql.SQLException;
import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A file of rows, which can be read more than once. */
sealed interface DataFile permits DelimitedFile, JsonFile {
  /**
   * One value as written.
   *
   * @param isString whether the file itself says that it is no number or truth value
   */
  record Cell(String text, boolean isString) {}

  /** Takes a row. A missing value is null, and so is any past the end of the list. */
  interface Visitor {
    void row(long line, List<@Nullable Cell> cells) throws SQLException, IOException;
  }

  void read(Visitor visitor) throws SQLException, IOException;

  /** The column names as written. They are complete once the file has been read. */
  List<String> headers();

  /** The decimal mark that files of this kind usually have. */
  LoadSettings.DecimalMark usualMark();

  /** A column's name without its padding, with underscores for spaces, and in one case. */
  static String tidy(String header) {
    return Normalizer.normalize(strip(header), Normalizer.Form.NFC)
        .replaceAll("[\\s\\p{Z}]+", "_")
        .toLowerCase(Locale.ROOT);
  }

  static String strip(String text) {
    return CharMatcher.whitespace().or(CharMatcher.anyOf("\uFEFF\u200B\u001A")).trimFrom(text);
  }
}
