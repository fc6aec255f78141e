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

/** Carries over to the stored rule sets what SQL has done to their views and schemas. */
final class RuleSetDdlSync {
  private final Session admin;

  RuleSetDdlSync(Session admin) {
    this.admin = admin;
  }

  void apply(RuleViewHost.Publication publication) throws SQLException {
    SessionCatalog catalog = admin.catalog();
    Set<StoredRuleSet> dropped = new LinkedHashSet<>();
    Map<StoredRuleSet, String> moved = new LinkedHashMap<>();
    Set<TableName> droppedViews = publication.droppedViews();
    for (StoredRuleSet set : catalog.sets()) {
      String schema = publication.currentName(set.schema());
      if (schema == null
          || set.views().stream()
              .anyMatch(view -> droppedViews.contains(new TableName(set.schema(), view)))) {
        dropped.add(set);
      } else if (!schema.equals(set.schema())) {
        moved.put(set, schema);
      }
    }
    if (dropped.isEmpty() && moved.isEmpty()) {
      return;
    }
    List<StoredRuleSet> doomed =
        catalog.sets().stream()
            .filter(
                set ->
                    dropped.contains(set)
                        || dropped.stream().anyMatch(gone -> catalog.mayUse(set, gone)))
            .toList();
    RuleSetStore store = admin.ruleStore();
    admin
        .transactions()
        .run(
            () -> {
              store.lock();
              for (StoredRuleSet set : doomed) {
                store.delete(set);
              }
              for (StoredRuleSet set : Sets.difference(moved.keySet(), Set.copyOf(doomed))) {
                store.delete(set);
                store.insert(set.inSchema(requireNonNull(moved.get(set))));
              }
              return true;
            },
            TransactionManager.Completion.COMMIT_UNCHECKED);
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
