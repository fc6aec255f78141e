package org.hornbridge.h2;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.h2.command.Command;
import org.h2.command.query.Query;
import org.h2.engine.Right;
import org.h2.engine.Session;
import org.h2.engine.SessionLocal;
import org.h2.message.DbException;
import org.h2.mvstore.Page;
import org.h2.result.ResultTarget;
import org.h2.value.Value;
import org.hornbridge.backend.Snapshot;
import org.hornbridge.backend.TableRead;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.catalog.StoredTable;
import org.hornbridge.value.RowSink;
import org.jspecify.annotations.Nullable;

/**
 * Reads the tables of an embedded database in one snapshot. When a statement starts, H2 takes a
 * snapshot of all its tables. So this class starts one statement that names them all, and does all
 * its reading inside it. Through JDBC that would need a change of isolation level, which commits.
 */
final class EmbeddedSnapshot implements Snapshot {
  /**
   * A token for each root page that is known to hold only committed rows. Table versions refer to
   * the token, so that they do not keep pages in memory.
   */
  private static final Cache<Page<?, ?>, Object> COMMITTED_ROOTS =
      CacheBuilder.newBuilder().weakKeys().build();

  private final SessionLocal session;
  private final TableMetadataCache metadataCache;
  private final StatementBudget budget;
  private final long catalogVersion;
  private final Map<StoredTable, Page<?, ?>> roots;
  private @Nullable Command statement;
  private @Nullable Session previousSession;
  private boolean locked;

  private EmbeddedSnapshot(
      SessionLocal session,
      TableMetadataCache metadataCache,
      Map<StoredTable, Page<?, ?>> roots,
      StatementBudget budget) {
    this.session = session;
    this.metadataCache = metadataCache;
    this.roots = roots;
    this.budget = budget;
    this.catalogVersion = metadataCache.refresh();
  }

  /** A query that depends on all these tables. */
  static String dependencyQuery(List<StoredTable> storedTables) {
    StringBuilder text = new StringBuilder("SELECT TRUE");
    storedTables.forEach(
        table -> text.append(", EXISTS (SELECT * FROM ").append(table.sql()).append(")"));
    return text.toString();
  }

  /**
   * The root pages of those tables that are base tables. Call this before the statement that reads
   * them starts.
   */
  static Map<StoredTable, Page<?, ?>> roots(
      List<StoredTable> storedTables, TableMetadataCache metadataCache) {
    metadataCache.refresh();
    Map<StoredTable, Page<?, ?>> roots = new HashMap<>();
    for (StoredTable table : storedTables) {
      TableMetadataCache.BaseTable baseTable = metadataCache.baseTable(table);
      if (baseTable != null) {
        roots.put(table, baseTable.root());
      }
    }
    return roots;
  }

  /** Returns a snapshot inside a statement that names the tables and is already running. */
  static Snapshot insideStatement(
      SessionLocal session,
      TableMetadataCache metadataCache,
      Map<StoredTable, Page<?, ?>> rootsBefore,
      StatementBudget budget) {
    return new EmbeddedSnapshot(session, metadataCache, rootsBefore, budget);
  }

  static Snapshot start(
      SessionLocal session,
      TableMetadataCache metadataCache,
      List<StoredTable> storedTables,
      StatementBudget budget)
      throws SQLException {
    EmbeddedSnapshot snapshot =
        new EmbeddedSnapshot(
            session, metadataCache, new IdentityHashMap<>(storedTables.size()), budget);
    boolean started = false;
    try {
      if (!storedTables.isEmpty()) {
        snapshot.begin(storedTables);
      }
      started = true;
      return snapshot;
    } catch (DbException e) {
      throw snapshot.translate(e);
    } finally {
      if (!started) {
        snapshot.close();
      }
    }
  }

  private void begin(List<StoredTable> storedTables) {
    session.waitIfExclusiveModeEnabled();
    session.lock();
    locked = true;
    previousSession = session.setThreadLocalSession();
    roots.putAll(roots(storedTables, metadataCache));
    Command command = session.prepareLocal(dependencyQuery(storedTables));
    session.startStatementWithinTransaction(command);
    statement = command;
    budget.onStop(command::cancel);
    budget.check();
  }

  @Override
  public boolean isRemote() {
    return false;
  }

  @Override
  public boolean isRepeatable() {
    return true;
  }

  @Override
  public @Nullable Object version(StoredTable table) throws SQLException {
    try {
      TableMetadataCache.BaseTable baseTable = metadataCache.baseTable(table);
      Page<?, ?> root = roots.get(table);
      // A transaction above READ COMMITTED may be looking at an older root.
      if (baseTable == null
          || root == null
          || !(session.getAutoCommit() || session.getIsolationLevel().allowNonRepeatableRead())) {
        return null;
      }
      session.getUser().checkTableRight(baseTable.table(), Right.SELECT);
      Object known = COMMITTED_ROOTS.getIfPresent(root);
      boolean clean = known != null || nobodyIsWriting();
      // The root is compared after that test, because a commit that ended before the test has
      // changed it.
      if (!clean || !root.equals(baseTable.root())) {
        return null;
      }
      return List.of(
          catalogVersion,
          known != null
              ? known
              : COMMITTED_ROOTS.asMap().computeIfAbsent(root, page -> new Object()));
    } catch (DbException e) {
      throw translate(e);
    }
  }

  private boolean nobodyIsWriting() {
    return Stream.of(session.getDatabase().getSessions(true))
            .noneMatch(SessionLocal::hasPendingTransaction)
        && session.getDatabase().getInDoubtTransactions().isEmpty();
  }

  @Override
  public @Nullable TableLayout layout(StoredTable table) throws SQLException {
    try {
      TableMetadataCache.BaseTable baseTable = metadataCache.baseTable(table);
      return baseTable == null
          ? null
          : new TableLayout(
              baseTable.table().getRowCountApproximation(session),
              List.copyOf(baseTable.indexes().keySet()));
    } catch (DbException e) {
      throw translate(e);
    }
  }

  @Override
  public void read(List<TableRead> reads, List<? extends RowSink> sinks) throws SQLException {
    try {
      for (int i = 0; i < reads.size(); i++) {
        TableRead read = reads.get(i);
        DirectIndexReader direct = metadataCache.indexReader(read);
        if (direct != null) {
          direct.run(session, read.parameters(), sinks.get(i));
        } else {
          query(read, sinks.get(i));
        }
      }
    } catch (DbException e) {
      throw translate(e);
    }
  }

  private void query(TableRead read, RowSink sink) {
    Query query = metadataCache.prepare(read);
    for (int i = 0; i < read.parameters().size(); i++) {
      query.getParameters().get(i).setValue(H2Types.toH2(read.parameters().get(i), session));
    }
    query.query(
        0,
        new ResultTarget() {
          private long rows;

          @Override
          public void addRow(Value... values) {
            rows++;
            H2Types.emit(values, 0, read.types(), sink, session);
          }

          @Override
          public long getRowCount() {
            return rows;
          }

          @Override
          public void limitsWereApplied() {}
        });
  }

  private SQLException translate(DbException failure) {
    budget.check();
    return failure.getSQLException();
  }

  @Override
  public void close() throws SQLException {
    Command command = statement;
    statement = null;
    try {
      if (command != null) {
        budget.onStop(null);
        session.endStatement();
        command.stop(true);
        // H2 reuses a closed command, so one that may hold a cancel request is left open.
        if (!budget.isStopped()) {
          command.close();
        }
      }
    } catch (DbException e) {
      throw translate(e);
    } finally {
      if (locked) {
        locked = false;
        session.resetThreadLocalSession(previousSession);
        session.unlock();
      }
    }
  }
}
