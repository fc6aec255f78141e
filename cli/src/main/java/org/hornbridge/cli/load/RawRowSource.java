package org.hornbridge.cli.load;

import java.io.IOException;
import java.sql.SQLException;
import java.util.List;

/** The rows of a file before its header has been detected. Blank rows are omitted. */
sealed interface RawRowSource permits DelimitedText, Worksheet {
  /** How many rows are looked at to find the delimiter and the header. */
  int SAMPLE_SIZE = 200;

  /** The first rows below the lines that the user said to skip. */
  List<FileRow> sample() throws IOException;

  /** Reads all rows below the lines that the user said to skip. */
  void read(FileRow.Visitor visitor) throws SQLException, IOException;

  /** Gives a row of data as it is to be loaded, or refuses it if it does not fit the header. */
  FileRow accept(FileRow row, List<String> headers) throws IOException;

  /** How many rows at the start of the sample are a title, with one value each. */
  int titleRows(List<FileRow> sample) throws IOException;

  LoadSettings.DecimalMark defaultDecimalMark();

  LoadMessages messages();
}
