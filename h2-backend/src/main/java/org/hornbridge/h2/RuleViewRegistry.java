package org.hornbridge.h2;

import static java.util.Objects.requireNonNull;

import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.h2.engine.Database;
import org.h2.engine.SessionLocal;
import org.h2.message.DbException;
import org.h2.schema.Schema;
import org.h2.table.MetaTable;
import org.h2.table.Table;
import org.hornbridge.backend.RuleViewHost;
import org.hornbridge.backend.TableName;
import org.jspecify.annotations.Nullable;

/** The rule views of one embedded database, and the sessions that read them. */
final class RuleViewRegistry {
  private static final List<String> STORE_TABLES =
      List.of("FORMAT", "STORED_RULES", "STORED_VIEWS", "STORED_INVARIANTS");

  private final Database database;
  private final RuleViewRights rights;
  private final ReentrantLock publicationLock = new ReentrantLock();
  private final ReentrantLock ddlLock = new ReentrantLock();
  private final Map<SessionLocal, EmbeddedRuleViewHost> hosts = new ConcurrentHashMap<>();
  private final Set<TableName> dropped = ConcurrentHashMap.newKeySet();
  private volatile RuleViewHost.@Nullable EvaluatorFactory factory;
  private volatile Published published =
      new Published(List.of(), Map.of(), Set.of(), Map.of(), List.of(), -1, -1);

  /**
   * The outcome of the last publication, and the state of the database that it was made from.
   *
   * @param viewRows the key of each view's row in the store, which changes if the view is dropped
   *     and made again
   * @param schemas the schemas that had rule sets, by the names that they had
   */
  record Published(
      List<RuleViewTable> views,
      Map<TableName, Long> viewRows,
      Set<TableName> viewlessSets,
      Map<String, Schema> schemas,
      List<Table> store,
      long catalogVersion,
      long storeVersion) {}

  private RuleViewRegistry(Database database) {
    this.database = database;
    this.rights = new RuleViewRights(database, this);
  }

  static RuleViewRegistry of(SessionLocal session) {
    Database database = session.getDatabase();
    Schema schema = database.getSchema(database.sysIdentifier("INFORMATION_SCHEMA"));
    synchronized (RuleViewRegistry.class) {
      // A session of its own, since the user's may have chosen the old layout of this schema.
      Table views =
          schema.findTableOrView(
              PrivateSession.of(session, session.getUser()), database.sysIdentifier("VIEWS"));
      if (views instanceof ViewsMetaTable installed) {
        return installed.registry();
      }
      RuleViewRegistry registry = new RuleViewRegistry(database);
      H2Internals.replaceMetaTable(new ViewsMetaTable((MetaTable) views, registry));
      return registry;
    }
  }

  RuleViewRights rights() {
    return rights;
  }

  Lock publicationLock() {
    return publicationLock;
  }

  /** Held with a {@link RuleStoreLock}. */
  ReentrantLock ddlLock() {
    return ddlLock;
  }

  Published published() {
    return published;
  }

  void setPublished(Published next) {
    published = next;
    dropped.clear();
  }

  Set<TableName> dropped() {
    return Set.copyOf(dropped);
  }

  void onDropped(RuleViewTable view) {
    if (!publicationLock.isHeldByCurrentThread()) {
      dropped.add(view.definition().name());
    }
  }

  @Nullable RuleViewTable find(TableName name) {
    Schema schema = database.findSchema(name.schema());
    return schema != null
            && schema.findTableOrView(null, name.table()) instanceof RuleViewTable view
        ? view
        : null;
  }

  /** The tables of the rule store that exist now. */
  List<Table> storeTables() {
    return STORE_TABLES.stream().map(this::storeTable).filter(Objects::nonNull).toList();
  }

  @Nullable Table storeTable(String name) {
    Schema schema = database.findSchema(database.sysIdentifier("HORNBRIDGE"));
    return schema == null ? null : schema.findTableOrView(null, database.sysIdentifier(name));
  }

  /** A number that grows with each commit to these tables. */
  static long version(List<Table> tables) {
    long latest = 0;
    for (Table table : tables) {
      latest = Math.max(latest, table.getMaxDataModificationId());
    }
    return latest;
  }

  boolean isCurrent() {
    Published last = published;
    return last.catalogVersion == database.getModificationMetaId()
        && last.storeVersion == version(last.store);
  }

  void register(
      SessionLocal session,
      EmbeddedRuleViewHost host,
      RuleViewHost.EvaluatorFactory forOtherSessions) {
    factory = forOtherSessions;
    hosts.put(session, host);
    rights.enrol(session.getUser());
  }

  void unregister(SessionLocal session, EmbeddedRuleViewHost host) {
    hosts.remove(session, host);
  }

  /**
   * A session that the driver did not open, such as one of an H2 server in this process, gets a
   * host when it first needs one.
   */
  EmbeddedRuleViewHost hostOf(SessionLocal session) {
    EmbeddedRuleViewHost host = hosts.get(session);
    if (host != null) {
      return host;
    }
    hosts.keySet().removeIf(SessionLocal::isClosed);
    try {
      H2Backend backend = H2Backend.over(session);
      RuleViewHost.EvaluatorFactory evaluators = requireNonNull(factory);
      host = requireNonNull(backend.ruleViewHost());
      host.attach(evaluators.create(backend), evaluators);
      return host;
    } catch (SQLException e) {
      throw DbException.convert(e);
    }
  }
}
