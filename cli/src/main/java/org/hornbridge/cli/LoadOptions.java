package org.hornbridge.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.hornbridge.cli.load.LoadSettings;
import org.hornbridge.cli.load.TableLoader;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that load files into tables, and those that settle how to read them. */
final class LoadOptions {
  @Option(
      names = "--load",
      paramLabel = "TABLE=FILE",
      description = "Load a CSV, TSV or JSON Lines file first.")
  private List<String> loads = List.of();

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "The encoding of all files (default: detected).")
  private @Nullable Charset encoding;

  @Option(
      names = "--delimiter",
      paramLabel = "C",
      description = "The character between fields, or tab (default: detected).")
  private @Nullable String delimiter;

  @Option(
      names = "--decimal",
      paramLabel = "MARK",
      description = "point or comma (default: detected).")
  private LoadSettings.@Nullable DecimalMark decimal;

  @Option(
      names = "--dates",
      paramLabel = "ORDER",
      description = "dmy or mdy, for dates such as 01/02/2026.")
  private LoadSettings.@Nullable DateOrder dates;

  @Option(
      names = "--header",
      negatable = true,
      description = "Whether the first row names the columns.")
  private @Nullable Boolean header;

  @Option(
      names = "--skip",
      paramLabel = "N",
      description = "Lines above the header (default: detected).")
  private @Nullable Integer skip;

  @Option(
      names = "--null",
      paramLabel = "TEXT",
      description = "Text that stands for a missing value.")
  private List<String> nulls = List.of();

  @Option(names = "--text", paramLabel = "COLUMN", description = "Keep a column as text.")
  private List<String> texts = List.of();

  @Option(names = "--pad", description = "Fill rows that are too short with NULL.")
  private boolean pad;

  @Option(
      names = "--existing",
      paramLabel = "HOW",
      description = "For a table that has rows: refuse (the default), append or replace.")
  private LoadSettings.Existing existing = LoadSettings.Existing.REFUSE;

  boolean isEmpty() {
    return loads.isEmpty();
  }

  @Nullable Charset encoding() {
    return encoding;
  }

  void load(Connection connection, PrintWriter err) throws Failure, SQLException, IOException {
    if (loads.isEmpty()) {
      return;
    }
    String separator = "tab".equals(delimiter) || "\\t".equals(delimiter) ? "\t" : delimiter;
    if (separator != null && !separator.matches("[^\"\r\n]")) {
      throw new Failure(Failure.USAGE, "--delimiter takes one character, or tab");
    }
    List<Map.Entry<String, Path>> files = new ArrayList<>();
    for (String load : loads) {
      String[] parts = load.split("=", 2);
      if (parts.length < 2 || parts[0].isBlank()) {
        throw new Failure(Failure.USAGE, "--load takes TABLE=FILE, not " + load);
      }
      if (!Files.isRegularFile(Path.of(parts[1]))) {
        throw new Failure(Failure.USAGE, parts[1] + " is not a file that can be read");
      }
      files.add(Map.entry(parts[0].strip(), Path.of(parts[1])));
    }
    LoadSettings settings =
        new LoadSettings(
            encoding,
            separator == null ? null : separator.charAt(0),
            decimal,
            dates,
            header,
            skip,
            Set.copyOf(nulls),
            texts,
            pad,
            existing);
    new TableLoader(connection, settings, note -> err.println("warning: " + note)).load(files);
  }
}
