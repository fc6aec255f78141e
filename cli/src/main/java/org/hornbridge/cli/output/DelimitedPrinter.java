package org.hornbridge.cli.output;

import java.io.IOException;
import java.io.PrintWriter;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;

/** Prints CSV or TSV with a header, and an empty line between results. NULL is an empty field. */
final class DelimitedPrinter implements ResultPrinter {
  private static final Pattern FORMULA = Pattern.compile("(?s)[\\t\\r].*|\\s*[=+\\-@].*");
  private final PrintWriter out;
  private final CSVFormat format;
  private final boolean raw;
  private boolean first = true;

  DelimitedPrinter(PrintWriter out, char delimiter, boolean raw) {
    this.out = out;
    this.format =
        CSVFormat.RFC4180.builder().setDelimiter(delimiter).setRecordSeparator('\n').get();
    this.raw = raw;
  }

  @Override
  public void print(ResultSet rows) throws SQLException, IOException {
    out.print(first ? "" : "\n");
    first = false;
    List<String> headers = ResultPrinter.headers(rows);
    format.printRecord(out, headers.stream().map(this::escapeFormula).toArray());
    while (rows.next()) {
      for (int column = 1; column <= headers.size(); column++) {
        String text = ResultPrinter.text(rows, column);
        if (column > 1) {
          out.print(format.getDelimiterString());
        }
        // As a record's first field, empty text is quoted, which tells it from NULL.
        if (text != null) {
          format.print(
              rows.getObject(column) instanceof Number ? text : escapeFormula(text), out, true);
        }
      }
      format.println(out);
    }
  }

  /** Prefixes an apostrophe to text that a spreadsheet would otherwise evaluate as a formula. */
  private String escapeFormula(String text) {
    return raw || !FORMULA.matcher(text).matches() ? text : "'" + text;
  }
}
