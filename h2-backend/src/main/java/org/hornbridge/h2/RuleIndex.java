package org.hornbridge.h2;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.h2.command.Command;
import org.h2.command.CommandInterface;
import org.h2.command.query.AllColumnsForPlan;
import org.h2.command.query.Select;
import org.h2.engine.SessionLocal;
import org.h2.expression.condition.Comparison;
import org.h2.index.Cursor;
import org.h2.index.IndexCondition;
import org.h2.result.Row;
import org.h2.result.SearchRow;
import org.h2.result.SortOrder;
import org.h2.table.Column;
import org.h2.table.PlanItem;
import org.h2.table.Table;
import org.h2.table.TableFilter;
import org.h2.value.DataType;
import org.h2.value.Value;
import org.h2.value.ValueNull;
import org.jspecify.annotations.Nullable;

/**
 * The access path to a {@link RuleTable} at one place in one plan. It passes to the rules every
 * column that the query searches for a value.
 *
 * <p>H2 would give an index either one IN list or its equalities, and never both. So H2 is left to
 * step through the list, and this class evaluates the equalities.
 */
final class RuleIndex extends ComputedIndex {
  /** H2's cost of reading one row, and the rows that it adds to every table's count. */
  private static final int ROW_COST = 10;

  private static final int ROW_COUNT_OFFSET = 1000;

  /** A search on one column is taken to cost as much as ten searches of a unique index. */
  private static final int SEARCH_COST = 300;

  private final RuleTable ruleTable;
  private final SessionLocal planner;
  private final List<IndexCondition> equalities;

  /** The first table of the join, unless that is this one. */
  private final @Nullable TableFilter firstFilter;

  private final @Nullable Select select;
  private final Column[] tableColumns;
  private final List<org.hornbridge.algebra.Column> ruleColumns;
  private final Map<Column, RowListIndex> sortedCopies = new HashMap<>();

  private <T extends Table & RuleTable> RuleIndex(
      T table,
      SessionLocal planner,
      @Nullable Column listed,
      List<IndexCondition> equalities,
      @Nullable TableFilter firstFilter,
      @Nullable Select select) {
    super(table, "rules", listed);
    this.ruleTable = table;
    this.planner = planner;
    this.equalities = equalities;
    this.firstFilter = firstFilter;
    this.select = select;
    this.tableColumns = table.getColumns();
    this.ruleColumns = table.ruleColumns();
  }

  static <T extends Table & RuleTable> RuleIndex scan(T table, SessionLocal session) {
    return new RuleIndex(table, session, null, List.of(), null, null);
  }

  /** The plan for reading a table at one position of a join order. */
  static <T extends Table & RuleTable> PlanItem plan(
      T table,
      SessionLocal session,
      int @Nullable [] masks,
      TableFilter @Nullable [] filters,
      int position) {
    TableFilter own = filters == null ? null : filters[position];
    // For the first table of a nested join, H2 passes the filter that encloses it.
    while (own != null && !table.equals(own.getTable())) {
      own = own.getNestedJoin();
    }
    Map<Column, IndexCondition> equalities =
        new TreeMap<>(Comparator.comparingInt(Column::getColumnId));
    Column listed = null;
    for (IndexCondition condition :
        own == null || masks == null
            ? List.<IndexCondition>of()
            : H2Internals.indexConditions(own)) {
      if (condition.isAlwaysFalse()
          || condition.isCompoundColumns()
          || !condition.isEvaluatable()
          || condition.getColumn().getColumnId() < 0) {
        continue;
      }
      switch (condition.getCompareType()) {
        case Comparison.EQUAL, Comparison.EQUAL_NULL_SAFE ->
            equalities.putIfAbsent(condition.getColumn(), condition);
        case Comparison.IN_LIST, Comparison.IN_ARRAY, Comparison.IN_QUERY ->
            listed = listed == null ? condition.getColumn() : listed;
        default -> {}
      }
    }
    if (own != null && own.getSelect() != null) {
      // A lazy result would evaluate the rules after its statement, without a snapshot or a
      // timeout.
      own.getSelect().setNeverLazy(true);
    }
    RuleIndex index =
        new RuleIndex(
            table,
            session,
            listed == null || equalities.containsKey(listed) ? null : listed,
            List.copyOf(equalities.values()),
            filters != null && position > 0 ? filters[0] : null,
            own == null ? null : own.getSelect());
    return H2Internals.planItem(index, index.cost(session));
  }

  private double cost(SessionLocal session) {
    int keys = equalities.size() + columns.length;
    return keys == 0
        ? ROW_COST * ((double) table.getRowCountApproximation(session) + ROW_COUNT_OFFSET)
        : 3 * ROW_COST + (SEARCH_COST - 3.0 * ROW_COST) * (1 + columns.length) / (keys * keys);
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
    return cost(session);
  }

  @Override
  public Cursor find(
      SessionLocal session, @Nullable SearchRow first, @Nullable SearchRow last, boolean reverse) {
    Value[] searched = new Value[tableColumns.length];
    for (IndexCondition condition : equalities) {
      Value value = condition.getCurrentValue(session);
      if (value == ValueNull.INSTANCE && condition.getCompareType() == Comparison.EQUAL) {
        return ForwardCursor.of(Collections.emptyIterator());
      }
      searched[condition.getColumn().getColumnId()] = value;
    }
    // H2 passes one row as both bounds only when it is stepping through a list.
    Value listed =
        first != null && sameRow(first, last) && columns.length > 0
            ? first.getValue(columnIds[0])
            : null;
    if (listed != null) {
      searched[columnIds[0]] = listed;
    }
    Cursor cursor = find(session, searched);
    return listed == null ? cursor : matching(cursor, listed, session);
  }

  @SuppressWarnings("ReferenceEquality")
  private static boolean sameRow(SearchRow first, @Nullable SearchRow last) {
    return first == last;
  }

  private Cursor find(SessionLocal session, @Nullable Value[] searched) {
    List<Integer> keyColumns = new ArrayList<>(searched.length);
    List<@Nullable Object> key = new ArrayList<>(searched.length);
    Column unusable = null;
    for (int i = 0; i < searched.length; i++) {
      Value value = searched[i];
      if (value == null) {
        continue;
      }
      Object converted =
          isSupported(i)
              ? SearchKey.of(value, tableColumns[i].getType(), ruleColumns.get(i).type(), session)
              : SearchKey.Absent.UNUSABLE;
      if (converted == SearchKey.Absent.NO_MATCH) {
        return ForwardCursor.of(Collections.emptyIterator());
      }
      if (converted == SearchKey.Absent.UNUSABLE) {
        unusable =
            value.getValueType() == tableColumns[i].getType().getValueType()
                    || DataType.isCharacterStringType(value.getValueType())
                ? tableColumns[i]
                : unusable;
      } else {
        keyColumns.add(i);
        key.add(converted);
      }
    }
    RuleRows rows = ruleTable.rows(session);
    if (keyColumns.isEmpty() && unusable != null && rows.computed().lastPlan() != null) {
      // A join on such a column would otherwise scan the view once for each row.
      Row bound = Row.get(searched, 1);
      return sortedCopies
          .computeIfAbsent(
              unusable,
              column -> new RowListIndex(table, column, reader -> ruleTable.rows(reader).all()))
          .find(session, bound, bound, false);
    }
    return rows.find(keyColumns, key, () -> expectedLookups(session));
  }

  private boolean isSupported(int column) {
    return SearchKey.isSupported(
        database, tableColumns[column].getType(), ruleColumns.get(column).type());
  }

  /**
   * H2 tests a row against the whole list, so one that came for two of its values would count
   * twice.
   */
  private Cursor matching(Cursor rows, Value listed, SessionLocal session) {
    return new ForwardCursor() {
      @Override
      @Nullable Row fetch() {
        while (rows.next()) {
          if (session.areEqual(rows.get().getValue(columnIds[0]), listed)) {
            return rows.get();
          }
        }
        return null;
      }
    };
  }

  /**
   * Extrapolates the searches so far over the rest of the outermost table, if that is being
   * scanned.
   */
  private long expectedLookups(SessionLocal session) {
    Select parent = select == null ? null : select.getParentSelect();
    TableFilter outermost =
        firstFilter != null || parent == null ? firstFilter : parent.getTopTableFilter();
    if (outermost == null
        || outermost.getIndex() == null
        || !H2Internals.indexConditions(outermost).isEmpty()
        || outermost.getTable() instanceof RuleTable) {
      return 0;
    }
    return outermost.getTable().getRowCountApproximation(session)
        * ruleTable.rows(session).computed().keysEvaluated()
        / Math.max(1, H2Internals.scanCount(outermost));
  }

  /** H2 writes this in a comment of its own plan. */
  @Override
  public String getPlanSQL() {
    List<Integer> keyColumns =
        Stream.concat(Stream.of(columns), equalities.stream().map(IndexCondition::getColumn))
            .map(Column::getColumnId)
            .filter(this::isSupported)
            .sorted()
            .toList();
    String heading =
        "rules of "
            + table.getTraceSQL()
            + (keyColumns.isEmpty()
                ? ", in full"
                : keyColumns.stream()
                    .map(i -> tableColumns[i].getTraceSQL())
                    .collect(joining(", ", ", by ", "")));
    Command running = planner.isClosed() ? null : planner.getCurrentCommand();
    boolean isExplain =
        running != null
            && (running.getCommandType() == CommandInterface.EXPLAIN
                || running.getCommandType() == CommandInterface.EXPLAIN_ANALYZE);
    return (isExplain ? heading + "\n" + ruleTable.rows(planner).explain(keyColumns) : heading)
        .replace("*/", "* /")
        .replace("/*", "/ *");
  }
}
