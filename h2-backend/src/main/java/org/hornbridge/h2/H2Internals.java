package org.hornbridge.h2;

import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.h2.command.Token;
import org.h2.command.Tokenizer;
import org.h2.engine.CastDataProvider;
import org.h2.engine.DbObject;
import org.h2.engine.IsolationLevel;
import org.h2.engine.Right;
import org.h2.engine.RightOwner;
import org.h2.engine.Role;
import org.h2.engine.Session;
import org.h2.engine.SessionLocal;
import org.h2.index.Index;
import org.h2.index.IndexCondition;
import org.h2.jdbc.JdbcConnection;
import org.h2.message.DbException;
import org.h2.mvstore.Page;
import org.h2.mvstore.RootReference;
import org.h2.mvstore.tx.Transaction;
import org.h2.mvstore.tx.TransactionMap;
import org.h2.schema.InformationSchema;
import org.h2.schema.Schema;
import org.h2.schema.TriggerObject;
import org.h2.table.PlanItem;
import org.h2.table.Table;
import org.h2.table.TableFilter;

/**
 * Gives access by reflection to the private parts of H2 that invariants and rule views need. They
 * are looked up when first used, and must be tested again at each upgrade of H2.
 */
final class H2Internals {
  private static final Field LOCKS = field(SessionLocal.class, "locks");
  private static final Field ISOLATION = field(Transaction.class, "isolationLevel");
  private static final Constructor<Tokenizer> TOKENIZER =
      accessible(
          () ->
              Tokenizer.class.getDeclaredConstructor(
                  CastDataProvider.class, boolean.class, boolean.class, BitSet.class));
  private static final Method TOKENIZE =
      accessible(
          () ->
              Tokenizer.class.getDeclaredMethod(
                  "tokenize", String.class, boolean.class, BitSet.class));
  private static final Method START = accessible(() -> Token.class.getDeclaredMethod("start"));
  private static final Method IDENTIFIER =
      accessible(() -> Token.class.getDeclaredMethod("asIdentifier"));
  private static final Method IS_QUOTED =
      accessible(() -> Token.class.getDeclaredMethod("isQuoted"));

  private static final Field COMMAND_START = field(SessionLocal.class, "commandStartOrEnd");
  private static final Field INDEX_CONDITIONS = field(TableFilter.class, "indexConditions");
  private static final Field SCAN_COUNT = field(TableFilter.class, "scanCount");
  private static final Field PLAN_COST = field(PlanItem.class, "cost");
  private static final Method SET_PLAN_INDEX =
      accessible(() -> PlanItem.class.getDeclaredMethod("setIndex", Index.class));
  private static final Field GRANTED_OBJECT = field(Right.class, "grantedObject");
  private static final Field GRANTED_RIGHTS = field(RightOwner.class, "grantedRights");
  private static final Field TRIGGER_TABLE = field(TriggerObject.class, "table");
  private static final Field META_TABLES = field(InformationSchema.class, "newTables");
  private static final Field SNAPSHOT = field(TransactionMap.class, "snapshot");
  private static final Field STATEMENT_SNAPSHOT = field(TransactionMap.class, "statementSnapshot");
  private static final Method CREATE_SNAPSHOT =
      accessible(() -> TransactionMap.class.getDeclaredMethod("createSnapshot"));
  private static final Field SNAPSHOT_ROOT = field(SNAPSHOT.getType(), "root");
  private static final Field SNAPSHOT_COMMITTING =
      field(SNAPSHOT.getType(), "committingTransactions");

  private interface ReflectiveCall<T> {
    T get() throws ReflectiveOperationException;
  }

  private H2Internals() {}

  /**
   * Calls {@code listener} with each table that the session locks for writing, before any row of it
   * is written. An exception from the listener fails the statement.
   */
  static void setLockListener(SessionLocal session, Consumer<Table> listener) {
    List<Table> held = call(() -> locks(session));
    if (held instanceof ObservedLocks observed) {
      observed.listener = listener;
    } else {
      set(LOCKS, session, new ObservedLocks(held, listener));
    }
  }

  @SuppressWarnings("unchecked") // The field is declared with this type.
  private static List<Table> locks(SessionLocal session) throws IllegalAccessException {
    return (List<Table>) LOCKS.get(session);
  }

  private static final class ObservedLocks extends ArrayList<Table> {
    private Consumer<Table> listener;

    ObservedLocks(List<Table> held, Consumer<Table> listener) {
      super(held);
      this.listener = listener;
    }

    /** The table is listed first, so that H2 unlocks it even if the listener throws. */
    @Override
    public boolean add(Table table) {
      super.add(table);
      listener.accept(table);
      return true;
    }
  }

  /** Changes the level of a transaction that is under way. H2's own way to do so commits. */
  static void setIsolation(Transaction transaction, IsolationLevel level) {
    set(ISOLATION, transaction, level);
  }

  /** The text's tokens as H2's parser would get them. The last token marks the end of the text. */
  static List<H2Tokens.Token> tokenize(JdbcConnection connection, String text) {
    Session.StaticSettings settings = connection.getStaticSettings();
    return call(
        () -> {
          Tokenizer tokenizer =
              TOKENIZER.newInstance(
                  connection, settings.databaseToUpper, settings.databaseToLower, null);
          List<H2Tokens.Token> tokens = new ArrayList<>();
          for (Object token : (List<?>) TOKENIZE.invoke(tokenizer, text, false, new BitSet())) {
            tokens.add(
                new H2Tokens.Token(
                    (Integer) START.invoke(token),
                    (String) IDENTIFIER.invoke(token),
                    (Boolean) IS_QUOTED.invoke(token)));
          }
          return tokens;
        });
  }

  /** Setting the schema is H2's only public way to do this. */
  static void clearStatementCache(SessionLocal session) {
    Schema current =
        session.isClosed()
            ? null
            : session.getDatabase().findSchema(session.getCurrentSchemaName());
    if (current != null) {
      session.setCurrentSchema(current);
    }
  }

  /** An object that is replaced whenever a statement of the session starts or ends. */
  static Object statementToken(SessionLocal session) {
    return call(() -> COMMAND_START.get(session));
  }

  /** The conditions that H2 could pass to an index of a filter's table. */
  static List<IndexCondition> indexConditions(TableFilter filter) {
    return call(
        () ->
            ((List<?>) INDEX_CONDITIONS.get(filter))
                .stream().map(IndexCondition.class::cast).toList());
  }

  static PlanItem planItem(Index index, double cost) {
    PlanItem item = new PlanItem();
    set(PLAN_COST, item, cost);
    return call(
        () -> {
          SET_PLAN_INDEX.invoke(item, index);
          return item;
        });
  }

  /** How many rows a filter has read in this run of its query. */
  static int scanCount(TableFilter filter) {
    return call(() -> SCAN_COUNT.getInt(filter));
  }

  static void setTable(Right right, Table table) {
    set(GRANTED_OBJECT, right, table);
  }

  static void setTable(TriggerObject trigger, Table table) {
    set(TRIGGER_TABLE, trigger, table);
  }

  @SuppressWarnings("NonApiType") // The field is declared with this type.
  static void setRights(Role role, HashMap<DbObject, Right> rights) {
    set(GRANTED_RIGHTS, role, rights);
  }

  /**
   * Replaces the table of the same name in INFORMATION_SCHEMA, which must have been read before.
   */
  @SuppressWarnings("unchecked") // The field is declared with this type.
  static void replaceMetaTable(Table table) {
    call(
        () ->
            ((Map<String, Table>) META_TABLES.get(table.getSchema())).put(table.getName(), table));
  }

  /**
   * Adds to the running statement's snapshot the maps that it lacks, all as of one moment. H2 takes
   * in only the tables that it finds in the statement and in its outermost views.
   */
  static void extendSnapshot(List<TransactionMap<?, ?>> maps) {
    call(
        () -> {
          List<TransactionMap<?, ?>> missing = new ArrayList<>();
          for (TransactionMap<?, ?> map : maps) {
            if (SNAPSHOT.get(map) == null) {
              missing.add(map);
            }
          }
          List<Object> snapshots = new ArrayList<>();
          // Each commit replaces the list of committing transactions, so equal lists mean no commit
          // between.
          while (snapshots.size() < missing.size()) {
            Object next = CREATE_SNAPSHOT.invoke(missing.get(snapshots.size()));
            if (snapshots.isEmpty()
                || SNAPSHOT_COMMITTING
                    .get(next)
                    .equals(SNAPSHOT_COMMITTING.get(snapshots.get(0)))) {
              snapshots.add(next);
            } else {
              snapshots.clear();
            }
          }
          for (int i = 0; i < missing.size(); i++) {
            SNAPSHOT.set(missing.get(i), snapshots.get(i));
            STATEMENT_SNAPSHOT.set(missing.get(i), snapshots.get(i));
          }
          return true;
        });
  }

  /** The root page of a map in the running statement's snapshot. */
  static Page<?, ?> snapshotRoot(TransactionMap<?, ?> map) {
    return call(() -> ((RootReference<?, ?>) SNAPSHOT_ROOT.get(SNAPSHOT.get(map))).root);
  }

  private static Field field(Class<?> owner, String name) {
    return accessible(() -> owner.getDeclaredField(name));
  }

  private static void set(Field field, Object owner, Object value) {
    call(
        () -> {
          field.set(owner, value);
          return true;
        });
  }

  private static <T extends AccessibleObject> T accessible(ReflectiveCall<T> lookup) {
    T member = call(lookup);
    member.setAccessible(true);
    return member;
  }

  private static <T> T call(ReflectiveCall<T> access) {
    try {
      return access.get();
    } catch (InvocationTargetException e) {
      throw DbException.convert(e.getCause());
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("Hornbridge cannot use this version of H2", e);
    }
  }
}
