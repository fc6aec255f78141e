package org.hornbridge.cli.load;

import java.nio.charset.Charset;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The user's options for loading files. A null option is detected from the file.
 *
 * @param intents how to parse columns, by their names as the user wrote them
 * @param sheets the sheet of a workbook to load, by the name of its table
 */
public record LoadSettings(
    @Nullable Charset encoding,
    @Nullable Character delimiter,
    @Nullable Quote quote,
    @Nullable DecimalMark decimal,
    @Nullable DateOrder dates,
    Layout layout,
    Set<String> nulls,
    Map<String, Intent> intents,
    Map<String, String> sheets,
    boolean normalize,
    Existing existing) {
  /** The settings when no option is given. */
  public static final LoadSettings DEFAULTS =
      new LoadSettings(
          null,
          null,
          null,
          null,
          null,
          new Layout(null, null, 0, null, null, null, null, false),
          Set.of(),
          Map.of(),
          Map.of(),
          false,
          Existing.REFUSE);

  /**
   * Which rows and cells of a file are data.
   *
   * @param skip the lines above the header
   * @param subheader the rows between the header and the data
   * @param footer the rows below the data
   */
  public record Layout(
      @Nullable Boolean header,
      @Nullable Integer skip,
      int subheader,
      @Nullable Integer footer,
      @Nullable RowAction repeatedHeaders,
      @Nullable RowAction totals,
      @Nullable Merged merged,
      boolean pad) {}

  /** Whether double quotes enclose a field, or are text like any other. */
  public enum Quote {
    DOUBLE,
    NONE
  }

  /** The decimal separator. */
  public enum DecimalMark {
    POINT,
    COMMA
  }

  /** How to read 01/02/2026. */
  public enum DateOrder {
    DMY,
    MDY
  }

  /** What a column is meant to hold. */
  public enum Intent {
    DETECT,
    TEXT,
    NUMBER,
    DATE
  }

  /** What to do with a row that may not be data. */
  public enum RowAction {
    KEEP,
    SKIP
  }

  /** Which cells of a merged range get its value. */
  public enum Merged {
    FIRST,
    ALL
  }

  /** What to do if the table has rows. */
  public enum Existing {
    REFUSE,
    APPEND,
    REPLACE
  }

  Intent intent(String column) {
    return intents.entrySet().stream()
        .filter(entry -> DataFile.normalizeName(entry.getKey()).equals(column))
        .map(Map.Entry::getValue)
        .findFirst()
        .orElse(Intent.DETECT);
  }
}
