package org.hornbridge.cli.load;

import com.google.common.base.CharMatcher;
import java.io.IOException;
import java.sql.SQLException;
import java.text.Normalizer;
import java.util.List;
import java.util.Locale;

/** A file of rows with named columns, which can be read more than once. */
sealed interface DataFile permits HeaderDetectingFile, JsonFile {
  CharMatcher PADDING =
      CharMatcher.whitespace().or(CharMatcher.anyOf("\uFEFF\u200B\u001A")).precomputed();

  /** Reads the rows below the header. */
  void read(FileRow.Visitor visitor) throws SQLException, IOException;

  /** Gives a row of data as it is to be loaded, or refuses it if it does not fit the header. */
  default FileRow accept(FileRow row) throws IOException {
    return row;
  }

  /** The column names as written. They cover every row that has been accepted. */
  List<String> headers();

  /** The decimal mark that files of this kind usually have. */
  LoadSettings.DecimalMark defaultDecimalMark();

  LoadMessages messages();

  /** The name that a column has in the table and in flags. */
  default String name(int index) {
    String written = normalizeName(headers().get(index));
    return written.isEmpty() ? "column" + (index + 1) : written;
  }

  /** A column's name without its padding, with underscores for spaces, and in one case. */
  static String normalizeName(String header) {
    return Normalizer.normalize(strip(header), Normalizer.Form.NFC)
        .replaceAll("[\\s\\p{Z}]+", "_")
        .toLowerCase(Locale.ROOT);
  }

  static String strip(String text) {
    return PADDING.trimFrom(text);
  }
}
