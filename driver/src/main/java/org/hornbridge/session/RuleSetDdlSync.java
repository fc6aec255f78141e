package org.hornbridge.session;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Sets;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.hornbridge.backend.RuleViewHost;
import org.hornbridge.backend.TableName;
import org.jspecify.annotations.Nullable;

/** Carries over to the stored rule sets what SQL has done to their views and schemas. */
final class RuleSetDdlSync {
  private final Session admin;
  private final RuleViewHost.Publication publication;

  RuleSetDdlSync(Session admin, RuleViewHost.Publication publication) {
    this.admin = admin;
    this.publication = publication;
  }

  /** Whether SQL has dropped or moved a set that the store still has. */
  boolean isPending() throws SQLException {
    return admin.ruleStore().sets().stream().anyMatch(set -> !set.schema().equals(schemaNow(set)));
  }

  /** Null if SQL has dropped the set. */
  private @Nullable String schemaNow(StoredRuleSet set) {
    Set<TableName> dropped = publication.droppedViews();
    return set.views().stream()
            .anyMatch(view -> dropped.contains(new TableName(set.schema(), view)))
        ? null
        : publication.currentName(set.schema());
  }

  void apply() throws SQLException {
    if (!isPending()) {
      return;
    }
    publication.lockStore();
    SessionCatalog catalog = admin.catalog();
    Set<StoredRuleSet> dropped = new LinkedHashSet<>();
    Map<StoredRuleSet, String> moved = new LinkedHashMap<>();
    for (StoredRuleSet set : catalog.sets()) {
      String schema = schemaNow(set);
      if (schema == null) {
        dropped.add(set);
      } else if (!schema.equals(set.schema())) {
        moved.put(set, schema);
      }
    }
    List<StoredRuleSet> doomed =
        catalog.sets().stream()
            .filter(
                set ->
                    dropped.contains(set)
                        || dropped.stream().anyMatch(gone -> catalog.isKnownToUse(set, gone)))
            .toList();
    RuleSetStore store = admin.ruleStore();
    for (StoredRuleSet set : doomed) {
      store.delete(set);
    }
    for (StoredRuleSet set : Sets.difference(moved.keySet(), Set.copyOf(doomed))) {
      store.delete(set);
      store.insert(set.inSchema(requireNonNull(moved.get(set))), List.of());
    }
    admin.backend().connection().commit();
    DefinerStore definers = new DefinerStore(admin);
    List<DefinerStore.Definer> kept = new ArrayList<>();
    for (DefinerStore.Definer definer : definers.read()) {
      catalog.sets().stream()
          .filter(set -> definer.isOf(set) && !doomed.contains(set))
          .forEach(
              set ->
                  kept.add(
                      DefinerStore.Definer.of(
                          set.inSchema(moved.getOrDefault(set, set.schema())), definer.user())));
    }
    definers.write(kept);
  }
}
