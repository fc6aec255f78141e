package org.hornbridge.engine.memory.cache;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.hornbridge.budget.MemoryAccount;
import org.hornbridge.budget.ResourceLimits;
import org.hornbridge.engine.memory.store.MemoryTable;
import org.hornbridge.engine.memory.store.ValueDictionary;
import org.jspecify.annotations.Nullable;

/**
 * A least-recently-used cache of tables that share a dictionary. Each is stored under a key, and is
 * valid for one version of the backend's tables. One statement at a time borrows a cache, so its
 * tables need no locking beyond that statement's own.
 */
public final class RelationCache {
  private static final int MAX_ENTRIES = 4096;
  private static final int ENTRY_BYTES = 2048;

  /** Owns cached memory between statements, so that their accounts can be collected. */
  private static final MemoryAccount IDLE_ACCOUNT = new MemoryAccount(ResourceLimits.NONE);

  private record Entry(Object version, MemoryTable table) {}

  private final ValueDictionary dictionary;
  private final Map<Object, Entry> entries = new LinkedHashMap<>(16, 0.75f, true);

  /** Counts the keys of each table, so that a table stored under several is measured once. */
  private final Multiset<MemoryTable> keyCounts = HashMultiset.create();

  private final Map<MemoryTable, Long> sizes = new HashMap<>();
  private final Set<MemoryTable> inUse = new HashSet<>();
  private MemoryAccount statement;
  private long tableBytes;

  public RelationCache(MemoryAccount statement) {
    this.statement = statement;
    this.dictionary = new ValueDictionary(statement.newChild());
  }

  public ValueDictionary dictionary() {
    return dictionary;
  }

  /** The table under a key, or null if there is none. A table of another version is evicted. */
  public @Nullable MemoryTable get(Object key, Object version) {
    Entry entry = entries.get(key);
    if (entry == null) {
      return null;
    }
    if (!entry.version.equals(version)) {
      onRemoved(requireNonNull(entries.remove(key)));
      return null;
    }
    entry.table.memory().chargeTo(statement);
    inUse.add(entry.table);
    return entry.table;
  }

  /** Stores a complete table, whose memory account must be a child of the statement's. */
  public void put(Object key, Object version, MemoryTable table) {
    keyCounts.add(table);
    inUse.add(table);
    Entry old = entries.put(key, new Entry(version, table));
    if (old != null) {
      onRemoved(old);
    }
  }

  /** Evicts every table. The statement can go on using those that it already has. */
  public void clear() {
    entries.clear();
    keyCounts.clear();
    sizes.clear();
    inUse.clear();
    tableBytes = 0;
  }

  void lendTo(MemoryAccount borrower) {
    statement = borrower;
    dictionary.memory().chargeTo(borrower);
  }

  /**
   * Ends a statement's use of the cache, and evicts the least recently used tables until the rest
   * fit.
   */
  void releaseAndEvict(long maxBytes) {
    for (MemoryTable table : inUse) {
      table.dropTransientIndexes();
      table.memory().chargeTo(IDLE_ACCOUNT);
      if (keyCounts.contains(table)) {
        tableBytes +=
            table.memory().used() - requireNonNullElse(sizes.put(table, table.memory().used()), 0L);
      }
    }
    // Evict tables that could never fit first, so that they do not push out all the others.
    if (inUse.stream().anyMatch(table -> table.memory().used() > maxBytes)) {
      List<Entry> large =
          entries.values().stream()
              .filter(entry -> entry.table.memory().used() > maxBytes)
              .toList();
      entries.values().removeAll(large);
      large.forEach(this::onRemoved);
    }
    inUse.clear();
    lendTo(IDLE_ACCOUNT);
    for (Iterator<Entry> oldest = entries.values().iterator();
        oldest.hasNext() && (bytes() > maxBytes || entries.size() > MAX_ENTRIES); ) {
      onRemoved(oldest.next());
      oldest.remove();
    }
  }

  boolean isWorthKeeping() {
    return !entries.isEmpty() && !dictionary.hasAliases();
  }

  long bytes() {
    return dictionary.memory().used() + tableBytes + (long) ENTRY_BYTES * entries.size();
  }

  private void onRemoved(Entry entry) {
    if (keyCounts.remove(entry.table, 1) == 1) {
      tableBytes -= requireNonNullElse(sizes.remove(entry.table), 0L);
    }
  }
}
