package org.hornbridge.command;

import java.sql.BatchUpdateException;
import java.sql.SQLException;
import java.sql.SQLSyntaxErrorException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.hornbridge.bridge.SqlTokens;
import org.hornbridge.diagnostic.Fault;
import org.hornbridge.diagnostic.Source;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.session.Command;
import org.hornbridge.session.Session;
import org.hornbridge.session.Transactions;
import org.jspecify.annotations.Nullable;

/**
 * Runs SQL that the backend carries out, so that whatever it commits has had its invariants
 * checked.
 */
public final class PlainSql {
  private static final Set<String> WRITING =
      Set.of(
          "INSERT", "UPDATE", "DELETE", "MERGE", "REPLACE", "SELECT", "WITH", "VALUES", "TABLE",
          "(", "CALL", "{", "?", "DO", "COPY", "EXPLAIN");
  private static final Set<String> HARMLESS =
      Set.of("", "BEGIN", "START", "ROLLBACK", "SAVEPOINT", "RELEASE", "SHOW", "HELP");

  /** What H2 sets without committing. */
  private static final Set<String> SESSION_SETTINGS =
      Set.of(
          "@",
          "SCHEMA",
          "SCHEMA_SEARCH_PATH",
          "CATALOG",
          "LOCK_TIMEOUT",
          "QUERY_TIMEOUT",
          "THROTTLE",
          "TIME",
          "NON_KEYWORDS");

  /** A backend may refuse these once a query has run, even one of ours. */
  private static final Pattern STARTING =
      Pattern.compile("(?i)\\s*+(BEGIN|START|SET\\s++TRANSACTION)\\b[^;]*+;?\\s*+");

  private enum Effect {
    NONE,
    WRITES,
    COMMITS,
    COMMITS_AND_WRITES
  }

  private PlainSql() {}

  /** A text of null stands for a write that has none, such as that of an updatable result set. */
  public static <T> T run(Session session, @Nullable String text, Session.Work<T> work)
      throws SQLException {
    return session.durably(() -> guard(session, text, work));
  }

  private static <T> T guard(Session session, @Nullable String text, Session.Work<T> work)
      throws SQLException {
    if ((text != null && STARTING.matcher(text).matches())
        || !session.transactions().areGuarded()) {
      return work.run();
    }
    List<Effect> effects = List.of(Effect.WRITES);
    if (text != null) {
      effects = new ArrayList<>();
      for (Span statement : Script.split(Source.of(text).span(0, text.length()))) {
        effects.add(effect(new SqlTokens(statement), session));
      }
    }
    if (effects.size() > 1 && !effects.stream().allMatch(Effect.WRITES::equals)) {
      throw new SQLSyntaxErrorException(
          "invariants cannot be checked between the statements of one prepared text. Run them one at a time.",
          Fault.UNSUPPORTED.sqlState());
    }
    Effect effect = effects.isEmpty() ? Effect.NONE : effects.get(0);
    if (effect == Effect.COMMITS || effect == Effect.COMMITS_AND_WRITES) {
      session.transactions().beforeCommit();
    }
    return effect == Effect.NONE || effect == Effect.COMMITS || session.backend().inTransaction()
        ? work.run()
        : alone(session, work);
  }

  /** A command whose SQL the backend carries out in the end. */
  record Guarded(Command command, String text, Session session) implements Command {
    @Override
    public Description describe() throws SQLException {
      return command.describe();
    }

    @Override
    public Outcome execute(List<@Nullable Object> parameters, Run run) throws SQLException {
      return PlainSql.run(session, text, () -> command.execute(parameters, run));
    }

    @Override
    public boolean mayGiveRows() throws SQLException {
      return command.mayGiveRows();
    }
  }

  /** In a transaction of its own. A batch keeps the entries that its error reports as done. */
  private static <T> T alone(Session session, Session.Work<T> work) throws SQLException {
    List<BatchUpdateException> failures = new ArrayList<>();
    List<T> results = new ArrayList<>();
    session
        .transactions()
        .run(
            () -> {
              try {
                return results.add(work.run());
              } catch (BatchUpdateException e) {
                return failures.add(e);
              }
            },
            Transactions.Ending.CHECK);
    if (!failures.isEmpty()) {
      throw failures.get(0);
    }
    return results.get(0);
  }

  private static Effect effect(SqlTokens tokens, Session session) throws SQLException {
    String word = tokens.kind(0) == SqlTokens.Kind.PARAMETER ? "?" : tokens.word(0);
    if (WRITING.contains(word)) {
      return Effect.WRITES;
    }
    if (HARMLESS.contains(word)
        || (word.equals("SET")
            && (SESSION_SETTINGS.contains(tokens.word(1))
                || (tokens.is(1, "AUTOCOMMIT")
                    && tokens.word(tokens.size() - 1).matches("FALSE|OFF"))))) {
      return Effect.NONE;
    }
    if (word.equals("COMMIT") || word.equals("END") || word.equals("PREPARE")) {
      return Effect.COMMITS;
    }
    boolean commits =
        session.backend().connection().getMetaData().dataDefinitionCausesTransactionCommit();
    if (word.equals("TRUNCATE") && commits) {
      throw new SQLSyntaxErrorException(
          "TRUNCATE cannot be rolled back, so it cannot be checked against the stored invariants. Use DELETE.",
          Fault.UNSUPPORTED.sqlState());
    }
    if (word.matches("EXECUTE|EXEC|RUNSCRIPT|TRUNCATE")) {
      return commits ? Effect.COMMITS_AND_WRITES : Effect.WRITES;
    }
    return commits ? Effect.COMMITS : Effect.NONE;
  }
}
