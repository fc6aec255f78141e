package org.hornbridge.cli.load;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import org.hornbridge.value.ValueText;
import org.jspecify.annotations.Nullable;

/**
 * A row of a file. A missing value is null, and so is any past the end of the list.
 *
 * @param line where the row starts, counted from 1
 */
record FileRow(long line, List<@Nullable Cell> cells) {
  /** Takes rows one by one. */
  interface Visitor {
    void visit(FileRow row) throws SQLException, IOException;
  }

  @Nullable Cell cell(int index) {
    return index < cells.size() ? cells.get(index) : null;
  }

  /** The text of a cell without its padding, which is empty if the value is missing. */
  String text(int index) {
    Cell cell = cell(index);
    return cell == null ? "" : cell.stripped();
  }

  /** The cells that are not missing. */
  List<Cell> nonNullCells() {
    return cells.stream().filter(Objects::nonNull).toList();
  }

  /** The number of cells up to the last that is not missing. */
  int width() {
    int width = cells.size();
    while (width > 0 && cells.get(width - 1) == null) {
      width--;
    }
    return width;
  }

  boolean hasDataCell() {
    return nonNullCells().stream().anyMatch(Cell::looksLikeData);
  }

  /** The row as a message shows it. */
  String brief() {
    return ValueText.brief(nonNullCells().stream().map(Cell::text).collect(joining(", ")));
  }
}
