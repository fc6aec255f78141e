package org.hornbridge.h2;

import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import org.h2.command.Token;
import org.h2.command.Tokenizer;
import org.h2.engine.CastDataProvider;
import org.h2.engine.IsolationLevel;
import org.h2.engine.Session;
import org.h2.engine.SessionLocal;
import org.h2.jdbc.JdbcConnection;
import org.h2.message.DbException;
import org.h2.mvstore.tx.Transaction;
import org.h2.table.Table;

/**
 * Gives access by reflection to the private parts of H2 that invariant checking needs. They are
 * looked up when first used, and must be tested again at each upgrade of H2.
 */
final class H2Internals {
  private static final Field LOCKS = accessible(() -> SessionLocal.class.getDeclaredField("locks"));
  private static final Field ISOLATION =
      accessible(() -> Transaction.class.getDeclaredField("isolationLevel"));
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
      throw new IllegalStateException("invariants cannot be checked on this version of H2", e);
    }
  }
}
