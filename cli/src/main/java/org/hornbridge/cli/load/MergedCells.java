package org.hornbridge.cli.load;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.dhatim.fastexcel.reader.CellRangeAddress;
import org.hornbridge.cli.load.LoadSettings.Merged;
import org.hornbridge.value.ValueText;
import org.jspecify.annotations.Nullable;

/** The merged ranges of a sheet, each of which stores its value in its first cell only. */
final class MergedCells {
  private final ListMultimap<Long, CellRangeAddress> byFirstLine = ArrayListMultimap.create();
  private final @Nullable Merged setting;
  private final LoadMessages messages;

  /** The ranges that the last row reached, with their values. */
  private final Map<CellRangeAddress, Cell> open = new HashMap<>();

  MergedCells(List<CellRangeAddress> ranges, @Nullable Merged setting, LoadMessages messages) {
    ranges.forEach(range -> byFirstLine.put(range.getFirstRow() + 1L, range));
    this.setting = setting;
    this.messages = messages;
  }

  /** Takes the rows of data in order, and repeats merged values if the user asked for it. */
  FileRow fill(FileRow row) {
    open.keySet().removeIf(range -> !range.containsRow((int) row.line() - 1));
    for (CellRangeAddress range : byFirstLine.get(row.line())) {
      Cell first = row.cell(range.getFirstColumn());
      if (first != null && setting == Merged.ALL) {
        open.put(range, first);
      } else if (first != null && setting == null && messages.isFirstOccurrence("merged cells")) {
        messages.warn(
            "the cells %s are merged. Only the first has the value %s and the others are NULL, as"
                + " in any other merged range. Say --merged all or --merged first.",
            range, ValueText.brief(first.text()));
      }
    }
    List<@Nullable Cell> cells = new ArrayList<>(row.cells());
    open.forEach(
        (range, value) -> {
          cells.addAll(
              Collections.nCopies(Math.max(0, range.getLastColumn() + 1 - cells.size()), null));
          Collections.fill(cells.subList(range.getFirstColumn(), range.getLastColumn() + 1), value);
        });
    return new FileRow(row.line(), cells);
  }
}
