package org.hornbridge.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.hornbridge.cli.load.LoadSettings;
import org.hornbridge.cli.load.LoadSettings.Intent;
import org.hornbridge.cli.load.TableLoader;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that load files into tables, and those that say how to parse them. */
final class LoadOptions {
  @Option(
      names = "--load",
      paramLabel = "TABLE=FILE",
      description = "Load a CSV, TSV, JSON or .xlsx file first.")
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
      names = "--quote",
      paramLabel = "HOW",
      description = "double if quotes enclose fields, none if they are text (default: detected).")
  private LoadSettings.@Nullable Quote quote;

  @Option(
      names = "--sheet",
      paramLabel = "[TABLE=]NAME",
      description = "The name or number of the sheet to load (default: the first).")
  private List<String> sheets = List.of();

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
      names = "--subheader",
      paramLabel = "N",
      description = "Rows between the header and the data, such as units.")
  private int subheader;

  @Option(names = "--footer", paramLabel = "N", description = "Rows below the data.")
  private @Nullable Integer footer;

  @Option(
      names = "--repeated-headers",
      paramLabel = "HOW",
      description = "keep or skip the rows that equal the header.")
  private LoadSettings.@Nullable RowAction repeatedHeaders;

  @Option(
      names = "--totals",
      paramLabel = "HOW",
      description = "keep or skip the rows that are labelled as totals.")
  private LoadSettings.@Nullable RowAction totals;

  @Option(
      names = "--merged",
      paramLabel = "CELLS",
      description = "Which cells of a merged range get its value: first or all.")
  private LoadSettings.@Nullable Merged merged;

  @Option(
      names = "--null",
      paramLabel = "TEXT",
      description = "Text that stands for a missing value.")
  private List<String> nulls = List.of();

  @Option(names = "--text", paramLabel = "COLUMN", description = "Keep a column as text.")
  private List<String> textColumns = List.of();

  @Option(names = "--number", paramLabel = "COLUMN", description = "Read a column as numbers.")
  private List<String> numberColumns = List.of();

  @Option(names = "--date", paramLabel = "COLUMN", description = "Read a column as dates or times.")
  private List<String> dateColumns = List.of();

  @Option(
      names = "--normalize",
      description = "Compose accents, replace no-break spaces, and trim text.")
  private boolean normalize;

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

  void load(Connection connection, PrintWriter err)
      throws CommandFailure, SQLException, IOException {
    if (loads.isEmpty()) {
      return;
    }
    String separator = "tab".equals(delimiter) || "\\t".equals(delimiter) ? "\t" : delimiter;
    if (separator != null && !separator.matches("[^\"\r\n]")) {
      throw new CommandFailure(CommandFailure.USAGE, "--delimiter takes one character, or tab");
    }
    if (subheader < 0 || (footer != null && footer < 0)) {
      throw new CommandFailure(
          CommandFailure.USAGE, "--subheader and --footer take a number of rows");
    }
    List<Map.Entry<String, Path>> files = new ArrayList<>();
    for (String load : loads) {
      String[] parts = load.split("=", 2);
      if (parts.length < 2 || parts[0].isBlank()) {
        throw new CommandFailure(CommandFailure.USAGE, "--load takes TABLE=FILE, not " + load);
      }
      if (!Files.isRegularFile(Path.of(parts[1]))) {
        throw new CommandFailure(
            CommandFailure.USAGE, parts[1] + " is not a file that can be read");
      }
      files.add(Map.entry(parts[0].strip(), Path.of(parts[1])));
    }
    LoadSettings settings =
        new LoadSettings(
            encoding,
            separator == null ? null : separator.charAt(0),
            quote,
            decimal,
            dates,
            new LoadSettings.Layout(
                header, skip, subheader, footer, repeatedHeaders, totals, merged, pad),
            Set.copyOf(nulls),
            intents(),
            sheets(files.stream().map(Map.Entry::getKey).toList()),
            normalize,
            existing);
    new TableLoader(connection, settings, note -> err.println("warning: " + note)).load(files);
  }

  private Map<String, Intent> intents() throws CommandFailure {
    Map<String, Intent> intents = new LinkedHashMap<>();
    addIntent(intents, textColumns, Intent.TEXT);
    addIntent(intents, numberColumns, Intent.NUMBER);
    addIntent(intents, dateColumns, Intent.DATE);
    return intents;
  }

  private static void addIntent(Map<String, Intent> intents, List<String> columns, Intent intent)
      throws CommandFailure {
    for (String column : columns) {
      if (intents.computeIfAbsent(column.toLowerCase(Locale.ROOT), name -> intent) != intent) {
        throw new CommandFailure(
            CommandFailure.USAGE, "only one of --text, --number and --date may name " + column);
      }
    }
  }

  /** The sheet for each table. A sheet that is named without a table is for all the others. */
  private Map<String, String> sheets(List<String> tables) {
    Map<String, String> chosen = new HashMap<>();
    for (String sheet : sheets) {
      String[] parts = sheet.split("=", 2);
      if (parts.length == 2 && tables.contains(parts[0])) {
        chosen.put(parts[0], parts[1]);
      } else {
        tables.forEach(table -> chosen.putIfAbsent(table, sheet));
      }
    }
    return chosen;
  }
}
