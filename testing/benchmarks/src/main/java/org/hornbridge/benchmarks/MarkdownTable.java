package org.hornbridge.benchmarks;

import static java.util.stream.Collectors.joining;

import java.util.Locale;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Prints a table in Markdown, a row at a time. */
final class MarkdownTable {
  private MarkdownTable() {}

  static void start(String... headings) {
    System.out.println();
    row((Object[]) headings);
    System.out.println("|---".repeat(headings.length) + "|");
  }

  /** A cell without a figure is null. */
  static void row(@Nullable Object... cells) {
    System.out.println(
        Stream.of(cells).map(MarkdownTable::text).collect(joining(" | ", "| ", " |")));
  }

  static String text(@Nullable Object cell) {
    if (cell instanceof Double figure) {
      return String.format(
          Locale.ROOT, figure < 0.1 ? "%.3f" : figure < 10 ? "%.2f" : "%,.0f", figure);
    }
    return cell instanceof Long count
        ? String.format(Locale.ROOT, "%,d", count)
        : Objects.toString(cell, "");
  }
}
