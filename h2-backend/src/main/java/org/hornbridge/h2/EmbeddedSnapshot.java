package org.hornbridge.h2;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.h2.command.Command;
import org.h2.command.query.Query;
import org.h2.engine.Right;
import org.h2.engine.Session;
import org.h2.engine.SessionLocal;
import org.h2.index.Index;
import org.h2.message.DbException;
import org.h2.mvstore.Page;
import org.h2.mvstore.db.MVIndex;
import org.h2.mvstore.tx.TransactionMap;
import org.h2.result.ResultTarget;
import org.h2.table.Table;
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

  private @Nullable Command statement;
  private @Nullable Session previousSession;
  private boolean locked;

  private EmbeddedSnapshot(
      SessionLocal session, TableMetadataCache metadataCache, StatementBudget budget) {
    this.session = session;
    this.metadataCache = metadataCache;

    this.budget = budget;
    this.catalogVersion = metadataCache.refresh();
  }

  /** A query that depends on all these tables. */
  private static String dependencyQuery(List<StoredTable> storedTables) {
    StringBuilder text = new StringBuilder("SELECT TRUE");
    storedTables.forEach(
        table -> text.append(", EXISTS (SELECT * FROM ").append(table.sql()).append(")"));
    return text.toString();
  }

  /** Returns the snapshot of the statement that is running. */
  static Snapshot insideStatement(
      SessionLocal session,
      TableMetadataCache metadataCache,
      List<StoredTable> storedTables,
      StatementBudget budget)
      throws SQLException {
    EmbeddedSnapshot snapshot = new EmbeddedSnapshot(session, metadataCache, budget);
    try {
      snapshot.include(storedTables);
    } catch (DbException e) {
      throw snapshot.translate(e);
    }
    return snapshot;
  }

  /** Makes sure that the statement's snapshot has these tables, however deep in views they lie. */
  private void include(List<StoredTable> storedTables) {
    List<TransactionMap<?, ?>> maps = new ArrayList<>();
    for (StoredTable stored : storedTables) {
      for (Table table : metadataCache.tablesUnder(stored)) {
        for (Index index : table.getIndexes()) {
          if (index instanceof MVIndex<?, ?> indexed) {
            maps.add(session.getTransaction().openMapX(indexed.getMVMap()));
          }
        }
      }
    }
    H2Internals.extendSnapshot(maps);
  }

  static Snapshot start(
      SessionLocal session,
      TableMetadataCache metadataCache,
      List<StoredTable> storedTables,
      StatementBudget budget)
      throws SQLException {
    EmbeddedSnapshot snapshot = new EmbeddedSnapshot(session, metadataCache, budget);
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

    Command command = session.prepareLocal(dependencyQuery(storedTables));
    session.startStatementWithinTransaction(command);
    statement = command;
    budget.onStop(command::cancel);
    include(storedTables);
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

      // A transaction above READ COMMITTED may be looking at an older root.
      if (baseTable == null
          || !(session.getAutoCommit() || session.getIsolationLevel().allowNonRepeatableRead())) {
        return null;
      }
      session.getUser().checkTableRight(baseTable.table(), Right.SELECT);
      Page<?, ?> root =
          H2Internals.snapshotRoot(
              session.getTransaction().openMapX(baseTable.primaryIndex().getMVMap()));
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
