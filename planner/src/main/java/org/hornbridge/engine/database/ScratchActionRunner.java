package org.hornbridge.engine.database;

import com.google.common.collect.Maps;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.hornbridge.algebra.DerivedRelation;
import org.hornbridge.backend.RowCursor;
import org.hornbridge.backend.ScratchSpace;
import org.hornbridge.backend.ScratchTable;
import org.hornbridge.budget.MemoryAccount;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.engine.ExecutionContext;
import org.hornbridge.engine.ExecutionProfile;
import org.hornbridge.engine.FactCounter;
import org.hornbridge.engine.SharedScanPlan;
import org.hornbridge.value.ValueSizes;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/**
 * Executes actions in a scratch space, within the budget. It skips those that have no effect
 * because a table is empty.
 */
final class ScratchActionRunner {
  private final ScratchSpace scratch;
  private final StatementBudget budget;
  private final FactCounter facts;
  private final Map<ScratchTable, Long> sizes = new HashMap<>();
  private final Set<ScratchAction.Index> indexes = new HashSet<>();
  private final Set<String> queriesNeedingGuards = new HashSet<>();

  private final @Nullable ExecutionProfile profile;

  ScratchActionRunner(
      ScratchSpace scratch, StatementBudget budget, @Nullable ExecutionProfile profile) {
    this.profile = profile;
    this.scratch = scratch;
    this.budget = budget;
    this.facts = new FactCounter(budget);
  }

  void copy(
      List<SharedScanPlan.Slice> slices, ExecutionContext execution, List<ScratchTable> targets)
      throws SQLException {
    long start = System.nanoTime();
    long[] copied =
        scratch.copy(slices.stream().map(slice -> slice.toRead(execution)).toList(), targets);
    for (int i = 0; i < copied.length; i++) {
      sizes.put(targets.get(i), copied[i]);
      if (profile != null) {
        profile.recordRead(
            slices.get(i), copied[i], "copied", (System.nanoTime() - start) / copied.length);
      }
    }
  }

  void run(List<ScratchAction> actions) throws SQLException {
    for (ScratchAction action : actions) {
      budget.check();
      run(action);
      facts.check();
    }
  }

  private void run(ScratchAction action) throws SQLException {
    if (action instanceof ScratchAction.Insert insert
        && insert.requiredTables().stream().allMatch(this::hasRows)) {
      sizes.merge(insert.target(), insert(insert), Long::sum);
    } else if (action instanceof ScratchAction.Append append && hasRows(append.source())) {
      scratch.append(append.target(), append.source());
      sizes.merge(append.target(), sizes.getOrDefault(append.source(), 0L), Long::sum);
    } else if (action instanceof ScratchAction.Load load) {
      sizes.merge(load.target(), scratch.load(load.target(), load.rows()), Long::sum);
    } else if (action instanceof ScratchAction.Call call) {
      sizes.merge(call.target(), call(call), Long::sum);
    } else if (action instanceof ScratchAction.Replace replace && hasRows(replace.source())) {
      sizes.put(
          replace.target(), scratch.upsert(replace.target(), replace.source(), replace.keys()));
    } else if (action instanceof ScratchAction.Index index && indexes.add(index)) {
      scratch.requestIndex(index.table(), index.columns(), index.use());
    } else if (action instanceof ScratchAction.Clear clear && hasRows(clear.table())) {
      scratch.clear(clear.table());
      sizes.remove(clear.table());
    } else if (action instanceof ScratchAction.Stratum stratum) {
      compute(stratum);
    }
  }

  private long call(ScratchAction.Call call) throws SQLException {
    MemoryAccount memory = budget.memory().newChild();
    try {
      List<List<List<@Nullable Object>>> inputs = new ArrayList<>();
      for (ScratchTable input : call.inputs()) {
        inputs.add(read(input, memory));
      }
      return scratch.load(call.target(), sink -> call.call().run(inputs, call.arguments(), sink));
    } finally {
      memory.close();
    }
  }

  private List<List<@Nullable Object>> read(ScratchTable table, MemoryAccount memory)
      throws SQLException {
    List<List<@Nullable Object>> rows = new ArrayList<>();
    try (RowCursor cursor = scratch.read(table)) {
      while (cursor.next()) {
        budget.check();
        List<@Nullable Object> row =
            Values.list(IntStream.range(0, table.types().size()).mapToObj(cursor::get).toList());
        memory.reserve(ValueSizes.bytes(row) + row.stream().mapToLong(ValueSizes::bytes).sum());
        rows.add(row);
      }
    }
    return rows;
  }

  private void compute(ScratchAction.Stratum stratum) throws SQLException {
    stratum
        .relations()
        .forEach((relation, table) -> facts.track(relation, () -> sizes.getOrDefault(table, 0L)));
    long start = System.nanoTime();
    run(stratum.start());
    String name =
        stratum.relations().keySet().stream().map(DerivedRelation::name).findFirst().orElse("");
    for (long round = 0;
        stratum.deltas().stream().anyMatch(this::hasRows)
            && stratum.rowLimits().entrySet().stream()
                .allMatch(limit -> sizes.getOrDefault(limit.getKey(), 0L) < limit.getValue());
        round++) {
      budget.checkRounds(round, name);
      if (profile != null) {
        profile.startRound();
      }
      run(stratum.round());
    }
    facts.endStratum();
    if (profile != null && !stratum.relations().isEmpty()) {
      profile.recordStratum(
          Maps.transformValues(stratum.relations(), table -> sizes.getOrDefault(table, 0L)),
          System.nanoTime() - start);
    }
  }

  /**
   * A database evaluates conditions in any order, so a failure may come from a row that a guard
   * excludes. After such a failure, this runs the guarded form of the query.
   */
  private long insert(ScratchAction.Insert insert) throws SQLException {
    Supplier<String> guarded = insert.guarded();
    if (guarded == null) {
      return scratch.insert(insert.target(), insert.query());
    }
    if (!queriesNeedingGuards.contains(insert.query())) {
      try {
        return scratch.insert(insert.target(), insert.query());
      } catch (SQLException e) {
        if (!String.valueOf(e.getSQLState()).startsWith("22")) {
          throw e;
        }
      } catch (DatalogException e) {
        if (!e.kind().isDataError()) {
          throw e;
        }
      }
      queriesNeedingGuards.add(insert.query());
    }
    return scratch.insert(insert.target(), guarded.get());
  }

  private boolean hasRows(ScratchTable table) {
    return sizes.getOrDefault(table, 0L) > 0;
  }
}
