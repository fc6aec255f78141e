package org.hornbridge.engine.memory;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.hornbridge.backend.Snapshot;
import org.hornbridge.budget.ResourceLimits;
import org.hornbridge.catalog.StoredTable;
import org.hornbridge.engine.ExecutionContext;
import org.hornbridge.engine.SharedScanPlan;
import org.hornbridge.engine.memory.cache.PlanFingerprint;
import org.hornbridge.engine.memory.cache.RelationCache;
import org.hornbridge.engine.memory.store.MemoryTable;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/**
 * One run's access to a {@link RelationCache}. It builds the keys and versions under which table
 * slices and computed relations are cached.
 */
final class CacheAccess {
  private final RelationCache cache;
  private final ExecutionContext execution;
  private final Map<StoredTable, Object> versions = new HashMap<>();
  private final boolean cachesResults;

  /** If {@code enabled} is false, nothing is read from the cache or stored in it. */
  CacheAccess(
      boolean enabled,
      boolean withResults,
      RelationCache cache,
      Snapshot snapshot,
      List<StoredTable> tables,
      ExecutionContext execution)
      throws SQLException {
    this.cache = cache;
    this.execution = execution;
    ResourceLimits limits = execution.budget().limits();
    // Whether a statement exceeds a limit on its work must not depend on what ran before it.
    this.cachesResults =
        enabled
            && withResults
            && execution.profile() == null
            && limits.maxFacts() == ResourceLimits.NONE
            && limits.maxIterations() == ResourceLimits.NONE;
    for (StoredTable table : enabled ? tables : List.<StoredTable>of()) {
      versions.put(table, snapshot.version(table));
    }
  }

  boolean cachesResults() {
    return cachesResults;
  }

  @Nullable MemoryTable get(SharedScanPlan.Slice slice) {
    Object version = versions.get(slice.table());
    return version == null ? null : cache.get(key(slice), version);
  }

  void put(SharedScanPlan.Slice slice, MemoryTable table) {
    Object version = versions.get(slice.table());
    if (version != null) {
      cache.put(key(slice), version, table);
    }
  }

  /** All of a task's tables, or null if any is missing. */
  @Nullable List<MemoryTable> get(PlanFingerprint fingerprint, int count) {
    Object version = version(fingerprint);
    List<MemoryTable> tables = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      MemoryTable table = version == null ? null : cache.get(key(fingerprint, i), version);
      if (table == null) {
        return null;
      }
      tables.add(table);
    }
    return tables;
  }

  void put(PlanFingerprint fingerprint, List<MemoryTable> tables) {
    Object version = version(fingerprint);
    for (int i = 0; version != null && i < tables.size(); i++) {
      cache.put(key(fingerprint, i), version, tables.get(i));
    }
  }

  private Object key(SharedScanPlan.Slice slice) {
    return List.of(
        slice.sql(), slice.toRead(execution).parameters(), execution.budget().limits().maxMemory());
  }

  private Object key(PlanFingerprint fingerprint, int position) {
    return List.of(
        fingerprint.digest(),
        position,
        fingerprint.usesParameters() ? Values.list(execution.parameters()) : List.of(),
        execution.budget().limits().maxMemory());
  }

  private @Nullable Object version(PlanFingerprint fingerprint) {
    List<Object> all = new ArrayList<>();
    fingerprint.tables().forEach(table -> all.add(versions.get(table)));
    return fingerprint.repeatable() && !all.contains(null) ? all : null;
  }
}
