package org.hornbridge.engine.memory;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.hornbridge.backend.Snapshot;
import org.hornbridge.budget.Limits;
import org.hornbridge.catalog.StoredTable;
import org.hornbridge.engine.Execution;
import org.hornbridge.engine.Reads;
import org.hornbridge.engine.memory.cache.Recipe;
import org.hornbridge.engine.memory.cache.Shelf;
import org.hornbridge.engine.memory.store.Table;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/** Finds on a shelf what one run would read or compute, and keeps there what it did. */
final class Reuse {
  private final Shelf shelf;
  private final Execution execution;
  private final Map<StoredTable, Object> versions = new HashMap<>();
  private final boolean keepsResults;

  /** With {@code on} false, nothing is found or kept. */
  Reuse(boolean on, Shelf shelf, Snapshot snapshot, List<StoredTable> tables, Execution execution)
      throws SQLException {
    this.shelf = shelf;
    this.execution = execution;
    Limits limits = execution.budget().limits();
    // Whether a statement passes a bound on its work must not depend on what ran before it.
    this.keepsResults =
        on
            && execution.profile() == null
            && limits.maxFacts() == Limits.NONE
            && limits.maxIterations() == Limits.NONE;
    for (StoredTable table : on ? tables : List.<StoredTable>of()) {
      versions.put(table, snapshot.version(table));
    }
  }

  boolean keepsResults() {
    return keepsResults;
  }

  @Nullable Table find(Reads.Slice slice) {
    Object version = versions.get(slice.table());
    return version == null ? null : shelf.find(key(slice), version);
  }

  void keep(Reads.Slice slice, Table table) {
    Object version = versions.get(slice.table());
    if (version != null) {
      shelf.keep(key(slice), version, table);
    }
  }

  /** All of a task's tables, or null if any is missing. */
  @Nullable List<Table> find(Recipe recipe, int count) {
    Object version = version(recipe);
    List<Table> tables = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      Table table = version == null ? null : shelf.find(key(recipe, i), version);
      if (table == null) {
        return null;
      }
      tables.add(table);
    }
    return tables;
  }

  void keep(Recipe recipe, List<Table> tables) {
    Object version = version(recipe);
    for (int i = 0; version != null && i < tables.size(); i++) {
      shelf.keep(key(recipe, i), version, tables.get(i));
    }
  }

  private Object key(Reads.Slice slice) {
    return List.of(
        slice.sql(), slice.toRead(execution).parameters(), execution.budget().limits().maxMemory());
  }

  private Object key(Recipe recipe, int position) {
    return List.of(
        recipe.digest(),
        position,
        recipe.usesParameters() ? Values.list(execution.parameters()) : List.of(),
        execution.budget().limits().maxMemory());
  }

  private @Nullable Object version(Recipe recipe) {
    List<Object> all = new ArrayList<>();
    recipe.tables().forEach(table -> all.add(versions.get(table)));
    return recipe.repeatable() && !all.contains(null) ? all : null;
  }
}
