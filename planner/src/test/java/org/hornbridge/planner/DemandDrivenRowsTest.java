package org.hornbridge.planner;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.LongStream;
import org.hornbridge.algebra.Column;
import org.hornbridge.backend.RowCursor;
import org.hornbridge.backend.RuleQuery;
import org.hornbridge.budget.ResourceLimits;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.catalog.StoredTable;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.engine.memory.HeapCopy;
import org.hornbridge.value.Type;
import org.junit.jupiter.api.Test;

class DemandDrivenRowsTest {
  private static final int KEYS = 200;

  /**
   * The pairs (k, k + 1) and (k, k + 2). Each evaluation is slow, so that keys soon count as many.
   */
  private static final class Pairs implements RuleQuery {
    private final List<List<Integer>> evaluated = new ArrayList<>();
    private final boolean wholeFails;

    Pairs(boolean wholeFails) {
      this.wholeFails = wholeFails;
    }

    @Override
    public String name() {
      return "pairs";
    }

    @Override
    public List<Column> columns() {
      return List.of(new Column("a", Type.BIGINT), new Column("b", Type.BIGINT));
    }

    @Override
    public boolean acceptsKeys() {
      return true;
    }

    @Override
    public Compiled compile(List<Integer> keyColumns, List<Object> key) {
      return new Compiled() {
        @Override
        public RowCursor run(StatementBudget budget, boolean inMemoryOnly) throws SQLException {
          evaluated.add(keyColumns);
          LockSupport.parkNanos(1_000_000);
          if (keyColumns.isEmpty() && wholeFails) {
            throw new DatalogException(ErrorKind.DIVISION_BY_ZERO, "division by zero");
          }
          List<List<Long>> rows =
              LongStream.range(0, 2 * KEYS)
                  .mapToObj(i -> List.of(i / 2, i / 2 + 1 + i % 2))
                  .filter(row -> keyColumns.stream().map(row::get).toList().equals(key))
                  .toList();
          return HeapCopy.of(RowCursor.of(rows), 2, budget.memory()).find(List.of(), List.of());
        }

        @Override
        public List<StoredTable> tables() {
          return List.of();
        }

        @Override
        public boolean isRepeatable() {
          return true;
        }

        @Override
        public String explain(StatementBudget budget, boolean analyze) {
          return "pairs";
        }
      };
    }
  }

  private static void askEachKeyTwice(Pairs query) throws SQLException {
    try (StatementBudget budget =
            new StatementBudget(
                new ResourceLimits(
                    ResourceLimits.NONE,
                    ResourceLimits.NONE,
                    ResourceLimits.NONE,
                    ResourceLimits.NONE));
        DemandDrivenRows rows = new DemandDrivenRows(query, budget)) {
      for (long i = 0; i < 2 * KEYS; i++) {
        long key = i % KEYS;
        List<Object> found = new ArrayList<>();
        for (RowCursor cursor = rows.find(List.of(0), List.of(key), () -> 1_000_000);
            cursor.next(); ) {
          found.add(cursor.get(1));
        }
        assertThat(found).containsExactly(key + 1, key + 2);
      }
    }
  }

  @Test
  void computesTheViewOnceWhenTheKeysAreMany() throws SQLException {
    Pairs query = new Pairs(false);
    askEachKeyTwice(query);
    assertThat(query.evaluated).hasSizeLessThan(10).endsWith(List.of());
  }

  @Test
  void goesOnKeyByKeyWhenTheWholeViewFails() throws SQLException {
    Pairs query = new Pairs(true);
    askEachKeyTwice(query);
    assertThat(query.evaluated).hasSize(KEYS + 1).containsOnlyOnce(List.of());
  }
}
