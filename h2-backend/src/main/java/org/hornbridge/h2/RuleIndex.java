package org.hornbridge.h2;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.h2.command.Command;
import org.h2.command.CommandInterface;
import org.h2.command.query.AllColumnsForPlan;
import org.h2.command.query.Select;
import org.h2.engine.SessionLocal;
import org.h2.expression.condition.Comparison;
import org.h2.index.Cursor;
import org.h2.index.IndexCondition;
import org.h2.result.ResultInterface;
import org.h2.result.Row;
import org.h2.result.SearchRow;
import org.h2.result.SortOrder;
import org.h2.table.Column;
import org.h2.table.PlanItem;
import org.h2.table.Table;
import org.h2.table.TableFilter;
import org.h2.value.DataType;
import org.h2.value.TypeInfo;
import org.h2.value.Value;
import org.h2.value.ValueArray;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/**
 * The access path to a {@link RuleTable} at one place in one plan. It passes to the rules every
 * column that the query searches for a value.
 *
 * <p>H2 would give an index either one IN list or its equalities, and never both. So the index
 * declares no columns, and evaluates the conditions itself.
 */
final class RuleIndex extends ComputedIndex {
  /** H2's cost of reading one row, and the rows that it adds to every table's count. */
  private static final int ROW_COST = 10;

  private static final int ROW_COUNT_OFFSET = 1000;

  /** A search on one column is taken to cost as much as ten searches of a unique index. */
  private static final int SEARCH_COST = 300;

  /** Beyond the first, a list is used only while the keys are this few. */
  private static final int MAX_KEY_PRODUCT = 1000;

  private final RuleTable ruleTable;
  private final SessionLocal planner;
  private final List<IndexCondition> equalities;
  private final List<IndexCondition> lists;

  /** The first table of the join, unless that is this one. */
  private final @Nullable TableFilter firstFilter;

  private final @Nullable Select select;
  private final Column[] tableColumns;
  private final List<org.hornbridge.algebra.Column> ruleColumns;
  private final Map<Column, RowListIndex> sortedCopies = new HashMap<>();

  private <T extends Table & RuleTable> RuleIndex(
      T table,
      SessionLocal planner,
      List<IndexCondition> equalities,
      List<IndexCondition> lists,
      @Nullable TableFilter firstFilter,
      @Nullable Select select) {
    super(table, "rules", null);
    this.lists = lists;
    this.ruleTable = table;
    this.planner = planner;
    this.equalities = equalities;
    this.firstFilter = firstFilter;
    this.select = select;
    this.tableColumns = table.getColumns();
    this.ruleColumns = table.ruleColumns();
  }

  static <T extends Table & RuleTable> RuleIndex scan(T table, SessionLocal session) {
    return new RuleIndex(table, session, List.of(), List.of(), null, null);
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
    while (own != null && !(own.getTable() instanceof RuleTable)) {
      own = own.getNestedJoin();
    }
    Map<Column, IndexCondition> equalities =
        new TreeMap<>(Comparator.comparingInt(Column::getColumnId));
    Map<Column, IndexCondition> lists = new LinkedHashMap<>();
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
            lists.putIfAbsent(condition.getColumn(), condition);
        default -> {}
      }
    }
    if (own != null && own.getSelect() != null) {
      // A lazy result would evaluate the rules after its statement, without a snapshot or a
      // timeout.
      own.getSelect().setNeverLazy(true);
    }
    lists.keySet().removeAll(equalities.keySet());
    RuleIndex index =
        new RuleIndex(
            table,
            session,
            List.copyOf(equalities.values()),
            List.copyOf(lists.values()),
            filters != null && position > 0 ? filters[0] : null,
            own == null ? null : own.getSelect());
    return H2Internals.planItem(index, index.cost(session));
  }

  private double cost(SessionLocal session) {
    int keys = equalities.size() + Math.min(1, lists.size());
    return keys == 0
        ? ROW_COST * ((double) table.getRowCountApproximation(session) + ROW_COUNT_OFFSET)
        : 3 * ROW_COST + (SEARCH_COST - 3.0 * ROW_COST) * (lists.isEmpty() ? 1 : 2) / (keys * keys);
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
    @Nullable Object[] key = new Object[tableColumns.length];
    Arrays.fill(key, SearchKey.Absent.UNUSABLE);
    IndexCondition unusable = null;
    for (IndexCondition condition : equalities) {
      Value value = condition.getCurrentValue(session);
      int column = condition.getColumn().getColumnId();
      key[column] =
          value.getValueType() == Value.NULL && condition.getCompareType() == Comparison.EQUAL
              ? SearchKey.Absent.NO_MATCH
              : toKey(value, column, session);
      if (key[column] == SearchKey.Absent.NO_MATCH) {
        return ForwardCursor.of(Collections.emptyIterator());
      }
      unusable =
          key[column] == SearchKey.Absent.UNUSABLE && sortsAlike(value, column)
              ? condition
              : unusable;
    }
    RuleRows rows = ruleTable.rows(session);
    if (!lists.isEmpty() && rows.acceptsKeys()) {
      return findListed(session, rows, key);
    }
    if (unusable != null
        && rows.computed().lastPlan() != null
        && Stream.of(key).allMatch(part -> part == SearchKey.Absent.UNUSABLE)) {
      // A join on such a column would otherwise scan the view once for each row.
      Row bound = Row.get(new Value[tableColumns.length], 1);
      bound.setValue(unusable.getColumn().getColumnId(), unusable.getCurrentValue(session));
      return sortedCopies
          .computeIfAbsent(
              unusable.getColumn(),
              column -> new RowListIndex(table, column, reader -> ruleTable.rows(reader).all()))
          .find(session, bound, bound, false);
    }
    return rows.find(key, () -> expectedLookups(session));
  }

  /** Searches for each combination of the lists' values, together with the rest of the key. */
  private Cursor findListed(SessionLocal session, RuleRows rows, @Nullable Object[] key) {
    List<Integer> listed = new ArrayList<>();
    List<List<Object>> choices = new ArrayList<>();
    long product = 1;
    for (IndexCondition list : lists) {
      boolean isOnlyKey = listed.isEmpty() && equalities.isEmpty();
      List<Object> values =
          listedKeys(
              list, isOnlyKey ? Long.MAX_VALUE : MAX_KEY_PRODUCT / Math.max(1, product), session);
      if (values != null) {
        listed.add(list.getColumn().getColumnId());
        choices.add(values);
        product *= values.size();
      }
    }
    List<List<Object>> combinations = Lists.cartesianProduct(choices);
    Iterator<List<Object>> remaining = combinations.iterator();
    return new ForwardCursor() {
      private Cursor current = ForwardCursor.of(Collections.emptyIterator());

      @Override
      @Nullable Row fetch() {
        while (!current.next()) {
          if (!remaining.hasNext()) {
            return null;
          }
          List<Object> values = remaining.next();
          IntStream.range(0, values.size()).forEach(i -> key[listed.get(i)] = values.get(i));
          current = rows.find(key, () -> Math.max(combinations.size(), expectedLookups(session)));
        }
        return current.get();
      }
    };
  }

  /**
   * The distinct keys that a list can match, or null if it has more than {@code max} values or one
   * that is unusable.
   */
  private @Nullable List<Object> listedKeys(IndexCondition list, long max, SessionLocal session) {
    List<Value> values = new ArrayList<>();
    if (list.getCompareType() == Comparison.IN_LIST) {
      list.getExpressionList().forEach(item -> values.add(item.getValue(session)));
    } else if (list.getCompareType() == Comparison.IN_QUERY) {
      ResultInterface result = list.getExpressionQuery().query(0);
      while (values.size() <= max && result.next()) {
        values.add(result.currentRow()[0]);
      }
    } else if (list.getExpression().getValue(session) instanceof ValueArray array) {
      values.addAll(Arrays.asList(array.getList()));
    }
    if (values.size() > max) {
      return null;
    }
    Map<Object, Object> keys = new LinkedHashMap<>();
    for (Value value : values) {
      Object key =
          value.getValueType() == Value.NULL
              ? null
              : toKey(value, list.getColumn().getColumnId(), session);
      if (key == SearchKey.Absent.UNUSABLE) {
        return null;
      }
      if (key != null && key != SearchKey.Absent.NO_MATCH) {
        keys.put(requireNonNull(Values.equalityKey(key)), key);
      }
    }
    return List.copyOf(keys.values());
  }

  private @Nullable Object toKey(Value value, int column, SessionLocal session) {
    return isSupported(column)
        ? SearchKey.of(
            value, tableColumns[column].getType(), ruleColumns.get(column).type(), session)
        : SearchKey.Absent.UNUSABLE;
  }

  /** Whether the rows that H2 finds equal to a value lie together when the column is sorted. */
  private boolean sortsAlike(Value value, int column) {
    TypeInfo declared = tableColumns[column].getType();
    return value.getValueType() == declared.getValueType()
        || (value.getValueType() == Value.VARCHAR
            && DataType.isCharacterStringType(declared.getValueType()));
  }

  private boolean isSupported(int column) {
    return SearchKey.isSupported(
        database, tableColumns[column].getType(), ruleColumns.get(column).type());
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
        Stream.concat(lists.stream(), equalities.stream())
            .map(IndexCondition::getColumn)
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
