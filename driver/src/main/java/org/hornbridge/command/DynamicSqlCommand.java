package org.hornbridge.command;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.hornbridge.backend.TransactionEffect;
import org.hornbridge.backend.TransactionMonitor.Isolation;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.diagnostic.SourceText;
import org.hornbridge.lexer.StatementLexer;
import org.hornbridge.session.Command;
import org.hornbridge.session.Session;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/**
 * RUNSCRIPT and EXECUTE IMMEDIATE. Their statements are run one at a time where invariants must be
 * checked between them, and where a script has statements that only the driver understands.
 */
record DynamicSqlCommand(String text, TransactionEffect.Indirect effect, Session session)
    implements Command {
  /**
   * A quick filter that avoids classifying other statements. One that it misses is refused, not run
   * unchecked.
   */
  private static final Pattern KEYWORDS = Pattern.compile("(?i)RUNSCRIPT|IMMEDIATE");

  private static final Pattern DRIVER_KEYWORDS =
      Pattern.compile("(?i)DATALOG\\s*\\(|\\bRECURSIVE\\b|RUNSCRIPT|(DROP|ALTER)\\s+SCHEMA");

  /** Null unless the statement is of this kind, and the driver may have to run its statements. */
  static @Nullable DynamicSqlCommand of(String statement, Session session) throws SQLException {
    if (!KEYWORDS.matcher(statement).find()) {
      return null;
    }
    boolean isGuarded = isGuarded(statement, session);
    boolean isLocalScript =
        session.ruleViews() != null && new StatementLexer(statement, 0).consumeKeyword("runscript");
    TransactionEffect.Indirect effect =
        isGuarded || isLocalScript ? session.transactions().indirectEffect(statement) : null;
    return effect == null ? null : new DynamicSqlCommand(statement, effect, session);
  }

  private static boolean isGuarded(String statement, Session session) throws SQLException {
    return session.transactions().ifGuarded(List.of(statement), () -> false, () -> true);
  }

  @Override
  public Description describe() throws SQLException {
    try (PreparedStatement query =
        session.transactions().prepare(() -> connection().prepareStatement(effect.query()))) {
      return new Description(
          Collections.nCopies(query.getParameterMetaData().getParameterCount(), Type.NULL),
          List.of());
    }
  }

  @Override
  public Outcome execute(List<@Nullable Object> parameters, RunContext run) throws SQLException {
    Session.Work<Long> oneAtATime = () -> runEach(parameters, run);
    long count;
    if (isGuarded(text, session)) {
      count =
          effect.isScript()
              ? session.transactions().inTransaction(Isolation.SESSION, oneAtATime)
              : oneAtATime.run();
    } else {
      count = needsDriver(parameters) ? oneAtATime.run() : runPlain(text, parameters, run.budget());
    }
    if (effect.isScript()) {
      ScriptedSetRestore.afterScript(session, () -> read(parameters));
    }
    return Outcome.of(new UpdateCount(count));
  }

  private boolean needsDriver(List<@Nullable Object> parameters) throws SQLException {
    try (Stream<String> statements = read(parameters)) {
      // What SCRIPT has written is left to the database, which restores all rows before any is
      // checked.
      return statements.anyMatch(
          statement ->
              StatementRouter.isRuleSetStatement(statement)
                  || (!statement.contains("INSERT INTO \"")
                      && !statement.contains("CREATE FORCE VIEW")
                      && DRIVER_KEYWORDS.matcher(statement).find()));
    }
  }

  private long runEach(List<@Nullable Object> parameters, RunContext run) throws SQLException {
    long count = 0;
    try (Stream<String> statements = read(parameters)) {
      for (Iterator<String> each = statements.iterator(); each.hasNext(); ) {
        if (effect.isScript()) {
          runOne(each.next(), run);
          count++;
        } else {
          for (String statement : session.transactions().split(each.next())) {
            count += runOne(statement, run);
          }
        }
      }
    }
    return count;
  }

  private Stream<String> read(List<@Nullable Object> parameters) throws SQLException {
    return session
        .transactions()
        .runSql(
            effect.query(),
            () -> {
              try (PreparedStatement query = connection().prepareStatement(effect.query())) {
                bind(query, parameters);
                ResultSet row = query.executeQuery();
                row.next();
                return effect.decoder().decode(row);
              }
            });
  }

  private void bind(PreparedStatement statement, List<@Nullable Object> parameters)
      throws SQLException {
    for (int i = 0; i < parameters.size(); i++) {
      session.backend().syntax().bind(statement, i + 1, parameters.get(i), Type.ANY);
    }
  }

  private long runOne(String statement, RunContext run) throws SQLException {
    Command command =
        StatementRouter.route(SourceText.of(statement).span(0, statement.length()), session, true);
    if (command == null) {
      return runPlain(statement, List.of(), run.budget());
    }
    long count = 0;
    for (Result result : command.execute(List.of(), run).results()) {
      count += result instanceof UpdateCount update ? update.rows() : 0;
      result.close();
    }
    return count;
  }

  private long runPlain(String sql, List<@Nullable Object> parameters, StatementBudget budget)
      throws SQLException {
    session.backend().notePlainSql(sql);
    try (PreparedStatement statement =
        session.transactions().prepare(() -> connection().prepareStatement(sql))) {
      bind(statement, parameters);
      session
          .transactions()
          .runSql(sql, () -> budget.runCancellable(statement, statement::execute));
      return connection().isClosed() ? 0 : Math.max(0, statement.getLargeUpdateCount());
    }
  }

  private Connection connection() {
    return session.backend().connection();
  }

  @Override
  public boolean mayReturnRows() {
    return false;
  }
}
