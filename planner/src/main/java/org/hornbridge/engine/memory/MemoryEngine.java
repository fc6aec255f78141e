package org.hornbridge.engine.memory;

import com.google.common.base.Suppliers;
import java.sql.SQLException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.calcite.rel.RelNode;
import org.hornbridge.algebra.DerivedRelation;
import org.hornbridge.algebra.Plan;
import org.hornbridge.algebra.ProcedureCall;
import org.hornbridge.algebra.RecursiveUnion;
import org.hornbridge.algebra.RelNodes;
import org.hornbridge.backend.RowCursor;
import org.hornbridge.backend.Snapshot;
import org.hornbridge.budget.MemoryAccount;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.engine.ExecutionContext;
import org.hornbridge.engine.ExecutionProfile;
import org.hornbridge.engine.FactCounter;
import org.hornbridge.engine.SharedScanPlan;
import org.hornbridge.engine.memory.cache.CachePool;
import org.hornbridge.engine.memory.cache.PlanFingerprint;
import org.hornbridge.engine.memory.cache.RelationCache;
import org.hornbridge.engine.memory.join.JoinBody;
import org.hornbridge.engine.memory.store.MemoryTable;

/** Evaluates a plan in the heap, on encoded rows. It can be run many times, by many threads. */
public final class MemoryEngine {
  /** A plan with fewer tasks has little to free before it ends. */
  private static final int MIN_TASKS_TO_FREE = 5;

  private final SharedScanPlan reads;
  private final List<PlanTask> tasks;
  private final Supplier<List<PlanFingerprint>> fingerprints;
  private final Map<RelNode, JoinBody> bodies = new ConcurrentHashMap<>();

  /**
   * Whether some join may need only a few rows of a table, so that key lookups could replace a full
   * read.
   */
  private final boolean mayLookUp;

  /**
   * A plan that reads no table and calls procedures, as on fact files, has no results that another
   * could use.
   */
  private final boolean cachesResults;

  public MemoryEngine(Plan plan, SharedScanPlan reads) {
    this.reads = reads;
    this.tasks = PlanTask.of(plan, reads);
    this.fingerprints = Suppliers.memoize(() -> PlanTask.fingerprints(tasks));
    this.cachesResults =
        !reads.tables().isEmpty()
            || tasks.stream()
                .allMatch(task -> RelNodes.find(task.algebra(), ProcedureCall.class).isEmpty());
    this.mayLookUp =
        tasks.stream()
            .anyMatch(
                task ->
                    task.slices().size() + task.inputs().size() > 1 && !task.slices().isEmpty());
  }

  /** One cursor for each of the plan's outputs. */
  public List<RowCursor> run(ExecutionContext execution) throws SQLException {
    MemoryAccount memory = execution.budget().memory();
    Object database = execution.usesCache() ? execution.backend().cacheKey() : null;
    RelationCache cache =
        database == null ? new RelationCache(memory) : CachePool.borrow(database, memory);
    memory.onLowMemory(
        () -> {
          CachePool.clear();
          cache.clear();
        });
    List<RowCursor> cursors;
    try (Snapshot snapshot =
        execution.backend().snapshot(reads.tables(), mayLookUp, execution.budget())) {
      OperatorEvaluator evaluator =
          new OperatorEvaluator(
              execution,
              cache.dictionary(),
              node -> bodies.computeIfAbsent(node, n -> new JoinBody(n, reads)));
      cursors =
          run(
              evaluator,
              snapshot,
              new CacheAccess(
                  database != null, cachesResults, cache, snapshot, reads.tables(), execution));
    } catch (StatementBudget.TrialExceeded e) {
      // It is thrown between rows, when no index is half built.
      if (database != null) {
        CachePool.release(database, cache);
      }
      throw e;
    } catch (OutOfMemoryError e) {
      // Another thread took the memory that the account had found free. What this run held is
      // garbage now.
      throw MemoryAccount.heapFullError();
    } finally {
      memory.onLowMemory(() -> {});
    }
    if (database != null) {
      CachePool.release(database, cache);
    }
    return cursors;
  }

  private List<RowCursor> run(
      OperatorEvaluator evaluator, Snapshot snapshot, CacheAccess cacheAccess) throws SQLException {
    // Work back from the outputs, since the inputs of a cached result need not be computed.
    Map<Integer, List<MemoryTable>> cached = new HashMap<>();
    Deque<Integer> needed = new ArrayDeque<>();
    Set<DerivedRelation> wanted = new HashSet<>();
    Map<SharedScanPlan.Slice, BackendTableSource> sources = new LinkedHashMap<>();
    for (int i = tasks.size() - 1; i >= 0; i--) {
      PlanTask task = tasks.get(i);
      if (cacheAccess.cachesResults()
          && !task.defines().isEmpty()
          && Collections.disjoint(wanted, task.defines())) {
        continue;
      }
      needed.push(i);
      List<MemoryTable> found =
          cacheAccess.cachesResults()
              ? cacheAccess.get(fingerprints.get().get(i), task.resultCount())
              : null;
      if (found != null) {
        cached.put(i, found);
        continue;
      }
      if (cacheAccess.cachesResults()) {
        wanted.addAll(task.inputs());
      }
      for (SharedScanPlan.Slice slice : task.slices()) {
        if (!sources.containsKey(slice)) {
          sources.put(slice, new BackendTableSource(slice, snapshot, evaluator, cacheAccess));
        }
      }
    }
    loadSources(sources, evaluator, snapshot);
    List<RowCursor> cursors = new ArrayList<>();
    // A table that may be cached must stay whole.
    RelationLifetimes lifetimes =
        !cacheAccess.cachesResults() && tasks.size() > MIN_TASKS_TO_FREE
            ? new RelationLifetimes(tasks, evaluator)
            : null;
    for (int i : needed) {
      PlanTask task = tasks.get(i);
      List<MemoryTable> tables = cached.containsKey(i) ? cached.get(i) : compute(task, evaluator);
      if (cacheAccess.cachesResults() && !cached.containsKey(i)) {
        cacheAccess.put(fingerprints.get().get(i), tables);
      }
      for (int member = 0; member < task.defines().size(); member++) {
        evaluator.define(task.defines().get(member), tables.get(member));
      }
      TableCursor rows = new TableCursor(tables.get(0), evaluator.dictionary());
      if (task.check() != null && rows.next()) {
        throw ExecutionContext.violation(task.check(), rows.row());
      } else if (task.check() == null && task.defines().isEmpty()) {
        cursors.add(rows);
      }
      if (lifetimes != null) {
        lifetimes.endTask(task, tables);
      }
    }
    ExecutionProfile profile = evaluator.execution().profile();
    if (profile != null) {
      sources.values().forEach(source -> source.report(profile));
    }
    return cursors;
  }

  /**
   * Returns a table for each relation that the task defines, or else one table of the task's rows.
   */
  private static List<MemoryTable> compute(PlanTask task, OperatorEvaluator evaluator) {
    if (task.defines().isEmpty()) {
      return List.of(evaluator.materialise(task.algebra()));
    }
    long start = System.nanoTime();
    List<MemoryTable> tables;
    if (task.algebra() instanceof RecursiveUnion recursion) {
      tables = new SemiNaiveFixpoint(recursion, evaluator).run();
    } else {
      DerivedRelation relation = task.defines().get(0);
      FactCounter facts = evaluator.facts();
      tables =
          List.of(
              evaluator.materialise(
                  task.algebra(), growing -> facts.track(relation, growing::size)));
      facts.track(relation, tables.get(0)::visible);
    }
    evaluator.endStratum();
    ExecutionProfile profile = evaluator.execution().profile();
    if (profile != null) {
      Map<DerivedRelation, Long> sizes = new LinkedHashMap<>();
      IntStream.range(0, tables.size())
          .forEach(i -> sizes.put(task.defines().get(i), (long) tables.get(i).visible()));
      profile.recordStratum(sizes, System.nanoTime() - start);
    }
    return tables;
  }

  /**
   * Reads the tables that cannot be searched by key, and closes the snapshot if no other table
   * needs it.
   */
  private static void loadSources(
      Map<SharedScanPlan.Slice, BackendTableSource> sources,
      OperatorEvaluator evaluator,
      Snapshot snapshot)
      throws SQLException {
    List<BackendTableSource> fullScans = new ArrayList<>();
    sources.forEach(
        (slice, source) -> {
          evaluator.defineSource(slice, source);
          if (!source.isLoaded() && source.lookups() == null) {
            fullScans.add(source);
          }
        });
    if (!fullScans.isEmpty()) {
      BackendTableSource.load(fullScans, snapshot);
    }
    if (sources.values().stream().allMatch(BackendTableSource::isLoaded)) {
      snapshot.close();
    }
  }
}
