package org.hornbridge.command;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.hornbridge.backend.BackendException;
import org.hornbridge.backend.RuleViewHost;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.session.Session;
import org.hornbridge.session.SessionRuleViews;
import org.hornbridge.session.SqlExceptions;

/**
 * Stores the rule sets of a script that has their views but not the store's rows, as SCRIPT writes
 * with NODATA or SCHEMA. The user creates each set anew, so it is checked like any other.
 */
public final class ScriptedSetRestore {
  private ScriptedSetRestore() {}

  /** Restores the sets whose views a script has just made. {@code script} reads it again. */
  static void afterScript(Session session, Session.Work<Stream<String>> script)
      throws SQLException {
    SessionRuleViews views = session.ruleViews();
    if (views == null || session.backend().connection().isClosed()) {
      return;
    }
    views.publish();
    List<RuleViewHost.ScriptedSet> unstored = views.host().unstoredSets();
    if (!unstored.isEmpty()) {
      // Any other view may be the work of a user who has no right to store a set.
      try (Stream<String> statements = script.run()) {
        restore(
            statements
                .flatMap(
                    statement -> unstored.stream().filter(set -> set.isMadeBy().test(statement)))
                .distinct()
                .toList(),
            session);
      }
    }
  }

  /** Restores the sets of a database that was made from such a script in some other way. */
  public static void afterOpening(Session session) throws SQLException {
    SessionRuleViews views = session.ruleViews();
    // Another session may be half-way through a script that has the rows.
    if (views == null || !session.backend().isOnlySession()) {
      return;
    }
    List<RuleViewHost.ScriptedSet> unstored =
        views.host().unstoredSets().stream()
            .filter(RuleViewHost.ScriptedSet::isInAdminSchema)
            .toList();
    if (!unstored.isEmpty() && session.backend().isAdmin() && session.ruleStore().isBlank()) {
      try (StatementBudget budget = new StatementBudget(session.options().limits())) {
        session.durably(
            () ->
                session.runLocked(
                    budget,
                    () -> {
                      restore(unstored, session);
                      return true;
                    }));
      } catch (SQLException e) {
        // The database must still open. Reading one of the views says that its set is missing.
      }
    }
  }

  /** A set may need others, so those that fail are tried again for as long as any succeeds. */
  private static void restore(List<RuleViewHost.ScriptedSet> sets, Session session)
      throws SQLException {
    List<RuleViewHost.ScriptedSet> failed = new ArrayList<>();
    SQLException failure = null;
    for (RuleViewHost.ScriptedSet set : sets) {
      try {
        RuleSetCommand.store(set.schema(), set.text(), session);
        session.transactions().commitImplicitly();
        session.publishRuleViews();
      } catch (SQLException | DatalogException | BackendException e) {
        failed.add(set);
        SQLException cause =
            e instanceof SQLException error ? error : SqlExceptions.fromThrowable(e);
        failure =
            new SQLException(
                "the script's rule set "
                    + Identifier.toSourceText(set.text().name())
                    + " could not be restored: "
                    + cause.getMessage(),
                cause.getSQLState(),
                cause);
      }
    }
    if (failure != null && failed.size() == sets.size()) {
      throw failure;
    } else if (failure != null) {
      restore(failed, session);
    }
  }
}
