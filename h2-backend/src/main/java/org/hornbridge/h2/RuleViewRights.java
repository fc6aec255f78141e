package org.hornbridge.h2;

import com.google.common.collect.MapMaker;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.h2.engine.Database;
import org.h2.engine.Right;
import org.h2.engine.Role;
import org.h2.engine.SessionLocal;
import org.h2.engine.User;
import org.h2.message.DbException;
import org.h2.schema.Schema;
import org.h2.table.Table;
import org.h2.util.HasSQL;
import org.hornbridge.backend.RuleViewDefinition;
import org.hornbridge.backend.TableName;
import org.hornbridge.backend.TransactionMonitor;
import org.jspecify.annotations.Nullable;

/**
 * Decides who may read a rule view. H2 admits a user who has a grant on it. A role that is never
 * stored or listed also admits a user who may read all its sources.
 *
 * <p>The rules then run with the user's own rights if those are enough. Otherwise they borrow the
 * rights of a user who stored the set, provided that this definer may still read the sources.
 */
final class RuleViewRights {
  /** The loan that this thread is running under, if any. */
  private static final ThreadLocal<@Nullable Loan> LOAN = new ThreadLocal<>();

  /** The views whose sources this thread is checking, so that a cycle ends. */
  private static final ThreadLocal<Set<List<Object>>> CHECKING =
      ThreadLocal.withInitial(HashSet::new);

  private final Database database;
  private final RuleViewRegistry registry;
  private final Set<User> enrolled = Collections.newSetFromMap(new MapMaker().weakKeys().makeMap());

  private static final class Loan {
    private final User borrower;
    private boolean used;

    Loan(User borrower) {
      this.borrower = borrower;
    }
  }

  RuleViewRights(Database database, RuleViewRegistry registry) {
    this.database = database;
    this.registry = registry;
  }

  /** Gives a user the role. H2 asks a user's roles only after the user's own grants have failed. */
  synchronized void enrol(User user) {
    if (!enrolled.add(user)) {
      return;
    }
    Role role = new Role(database, 0, "HORNBRIDGE$READER", true);
    Right select = new Right(database, 0, role, Right.SELECT, null);
    H2Internals.setRights(
        role,
        new HashMap<>() {
          @Override
          public @Nullable Right get(@Nullable Object object) {
            return object instanceof Table table && isImplied(user, table) ? select : null;
          }
        });
    user.grantRole(role, new Right(database, 0, user, role));
  }

  private boolean isImplied(User user, Table table) {
    Loan loan = LOAN.get();
    if (loan != null && loan.borrower.equals(user)) {
      loan.used = true;
      return true;
    }
    return table instanceof RuleViewTable view
        && withoutCycle(
            List.of(user, view),
            () ->
                view.definition().columns() != null
                    && view.definition().sources().stream()
                        .allMatch(source -> mayRead(user, view.getSchema(), source)));
  }

  private static boolean withoutCycle(List<Object> check, BooleanSupplier work) {
    if (!CHECKING.get().add(check)) {
      return false;
    }
    try {
      return work.getAsBoolean();
    } finally {
      CHECKING.get().remove(check);
    }
  }

  /** Has H2 prepare a query on the source as that user, which checks every table that it names. */
  boolean mayRead(User user, Schema currentSchema, String source) {
    Loan outer = LOAN.get();
    LOAN.remove();
    SessionLocal session = PrivateSession.of(database, user);
    try {
      enrol(user);
      session.setCurrentSchema(currentSchema);
      session.prepare("SELECT * FROM " + source);
      return true;
    } catch (DbException e) {
      return false;
    } finally {
      session.rollback();
      LOAN.set(outer);
    }
  }

  /** See {@link RuleViewHost#borrowRights}. */
  TransactionMonitor.@Nullable Scope borrow(
      SessionLocal session, Collection<TableName> names, Predicate<RuleViewDefinition> isCurrent) {
    for (TableName name : names) {
      RuleViewTable view = registry.find(name);
      if (view == null || !isAuthorised(view, session.getUser(), session, isCurrent)) {
        return null;
      }
    }
    Loan outer = LOAN.get();
    Loan loan = new Loan(session.getUser());
    LOAN.set(loan);
    return () -> {
      LOAN.set(outer);
      if (loan.used) {
        // H2 checks rights only when it parses, so the user could reuse these statements unchecked.
        H2Internals.clearStatementCache(session);
      }
    };
  }

  /**
   * Whether {@code reader} or a definer may read the view's sources, and so on for the sets that it
   * uses.
   */
  private boolean isAuthorised(
      RuleViewTable view,
      User reader,
      SessionLocal session,
      Predicate<RuleViewDefinition> isCurrent) {
    RuleViewDefinition definition = view.definition();
    if (definition.columns() == null
        || !isCurrent.test(definition)
        || !resolvesAlike(view, session)) {
      return false;
    }
    List<RuleViewTable> used =
        registry.published().views().stream()
            .filter(
                other ->
                    other.isValid()
                        && definition.sources().contains(other.getSQL(HasSQL.DEFAULT_SQL_FLAGS)))
            .toList();
    return withoutCycle(
        List.of(view),
        () ->
            Stream.concat(Stream.of(reader), view.definers())
                .anyMatch(
                    user ->
                        definition.sources().stream()
                                .allMatch(source -> mayRead(user, view.getSchema(), source))
                            && used.stream()
                                .allMatch(other -> isAuthorised(other, user, session, isCurrent))));
  }

  /**
   * A query in a set is resolved in the reader's schema, which must not lead it to other tables.
   */
  private static boolean resolvesAlike(RuleViewTable view, SessionLocal session) {
    return view.definition().sources().stream().noneMatch(source -> source.startsWith("("))
        || (session.getCurrentSchemaName().equals(view.getSchema().getName())
            && session.getSchemaSearchPath() == null);
  }
}
