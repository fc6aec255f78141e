package org.hornbridge.cli.output;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import java.io.PrintWriter;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.hornbridge.diagnostic.Plurals;

/** Prints aligned columns. The first rows set the widths, so a large result still streams. */
final class TablePrinter implements ResultPrinter {
  private static final int ROWS_MEASURED = 1000;
  private static final Pattern CONTROL = Pattern.compile("[\\p{Cc}&&[^\\n]]");
  private final PrintWriter out;
  private boolean first = true;

  TablePrinter(PrintWriter out) {
    this.out = out;
  }

  @Override
  public void print(ResultSet rows) throws SQLException {
    if (ProofPrinter.isProof(rows)) {
      out.print(first ? "" : "\n");
      first = false;
      ProofPrinter.read(rows)
          .tree()
          .forEach(line -> out.print(escapeControlCharacters(line) + "\n"));
      return;
    }
    List<String> headers =
        ResultPrinter.headers(rows).stream().map(TablePrinter::escapeControlCharacters).toList();
    boolean[] right = new boolean[headers.size()];
    for (int i = 0; i < right.length; i++) {
      right[i] = ResultPrinter.isNumber(rows, i + 1);
    }
    List<List<String>> measured = new ArrayList<>(List.of(headers));
    boolean more = rows.next();
    for (; more && measured.size() <= ROWS_MEASURED; more = rows.next()) {
      measured.add(cells(rows, right.length));
    }
    int[] widths =
        IntStream.range(0, right.length)
            .map(
                i ->
                    measured.stream()
                        .flatMap(row -> row.get(i).lines())
                        .mapToInt(TablePrinter::width)
                        .max()
                        .orElse(0))
            .toArray();
    String name = ResultPrinter.name(rows);
    out.print((first ? "" : "\n") + (name.isEmpty() ? "" : escapeControlCharacters(name) + "\n"));
    first = false;
    printRow(headers, widths, right);
    out.print(IntStream.of(widths).mapToObj("-"::repeat).collect(joining("-+-", "", "\n")));
    measured.stream().skip(1).forEach(cells -> printRow(cells, widths, right));
    long count = measured.size() - 1L;
    for (; more; more = rows.next(), count++) {
      printRow(cells(rows, right.length), widths, right);
    }
    out.print("(" + Plurals.count(count, "row") + ")\n");
  }

  private static List<String> cells(ResultSet rows, int count) throws SQLException {
    List<String> cells = new ArrayList<>();
    for (int column = 1; column <= count; column++) {
      cells.add(
          escapeControlCharacters(requireNonNullElse(ResultPrinter.text(rows, column), "NULL")));
    }
    return cells;
  }

  /** Escapes control characters, so that stored text cannot control the terminal. */
  static String escapeControlCharacters(String text) {
    return CONTROL
        .matcher(text)
        .replaceAll(
            c ->
                c.group().equals("\t")
                    ? "\\\\t"
                    : "\\\\u%04x".formatted((int) c.group().charAt(0)));
  }

  private void printRow(List<String> cells, int[] widths, boolean[] right) {
    List<List<String>> lines = cells.stream().map(cell -> cell.lines().toList()).toList();
    int height = Math.max(1, lines.stream().mapToInt(List::size).max().orElse(1));
    for (int line = 0; line < height; line++) {
      StringJoiner text = new StringJoiner(" | ");
      for (int i = 0; i < widths.length; i++) {
        String part = line < lines.get(i).size() ? lines.get(i).get(line) : "";
        String padding = " ".repeat(Math.max(0, widths[i] - width(part)));
        text.add(right[i] ? padding + part : part + padding);
      }
      out.print(text.toString().stripTrailing() + "\n");
    }
  }

  private static int width(String text) {
    return text.codePointCount(0, text.length());
  }
}
