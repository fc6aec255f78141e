package org.hornbridge.h2;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Lists;
import java.util.List;
import java.util.function.Function;
import org.h2.command.query.AllColumnsForPlan;
import org.h2.engine.SessionLocal;
import org.h2.index.Cursor;
import org.h2.result.Row;
import org.h2.result.SearchRow;
import org.h2.result.SortOrder;
import org.h2.table.Column;
import org.h2.table.Table;
import org.h2.table.TableFilter;
import org.h2.value.DataType;
import org.h2.value.Value;
import org.jspecify.annotations.Nullable;

/**
 * An index over rows in the heap. It either scans the rows in their original order, or sorts them
 * by one column when H2 first searches it.
 */
final class RowListIndex extends ComputedIndex {
  private final Function<SessionLocal, List<Row>> rowSource;
  private @Nullable List<Row> source;
  private List<Row> sorted = List.of();
  private boolean isSorted;

  RowListIndex(Table table, @Nullable Column column, Function<SessionLocal, List<Row>> rowSource) {
    super(table, column == null ? "scan" : "by " + column.getName(), column);
    this.rowSource = rowSource;
  }

  @Override
  public Cursor find(
      SessionLocal session, @Nullable SearchRow first, @Nullable SearchRow last, boolean reverse) {
    refresh(rowSource.apply(session));
    SearchRow low = reverse ? last : first;
    SearchRow high = reverse ? first : last;
    int from = isUnbounded(low) ? 0 : countBelow(sorted, requireNonNull(low), 0);
    List<Row> range =
        sorted.subList(
            from,
            isUnbounded(high)
                ? sorted.size()
                : Math.max(from, countBelow(sorted, requireNonNull(high), 1)));
    return ForwardCursor.of((reverse ? Lists.reverse(range) : range).iterator());
  }

  @SuppressWarnings("ReferenceEquality") // A table returns a new list when its rows change.
  private void refresh(List<Row> rows) {
    if (rows != source) {
      source = rows;
      isSorted = columns.length > 0 && rows.stream().allMatch(this::matchesColumnType);
      sorted = isSorted ? rows.stream().sorted(this::compareRows).toList() : rows;
    }
  }

  /**
   * A recursive CTE can leave text in a numeric column. The index then returns every row, and H2
   * tests each itself.
   */
  private boolean matchesColumnType(Row row) {
    int type = row.getValue(columnIds[0]).getValueType();
    int declared = columns[0].getType().getValueType();
    return type == declared
        || type == Value.NULL
        || (DataType.isNumericType(type) && DataType.isNumericType(declared));
  }

  private boolean isUnbounded(@Nullable SearchRow bound) {
    return bound == null || !isSorted || bound.getValue(columnIds[0]) == null;
  }

  /** The number of rows whose comparison with a bound is less than {@code sign}. */
  private int countBelow(List<Row> rows, SearchRow bound, int sign) {
    int low = 0;
    int high = rows.size();
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (Integer.signum(compareRows(rows.get(middle), bound)) < sign) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  @Override
  public double getCost(
      SessionLocal session,
      int @Nullable [] masks,
      TableFilter[] filters,
      int filter,
      SortOrder order,
      AllColumnsForPlan wanted,
      boolean isSelect) {
    boolean scans = columns.length == 0;
    return 10.0
        * getCostRangeIndex(
            scans ? null : masks,
            table.getRowCountApproximation(session),
            filters,
            filter,
            null,
            scans,
            wanted,
            isSelect);
  }
}
