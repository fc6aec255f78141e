package org.hornbridge.command;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Pattern;
import org.hornbridge.backend.TransactionEffect;
import org.hornbridge.backend.TransactionMonitor.Isolation;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.session.Command;
import org.hornbridge.session.Session;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/**
 * RUNSCRIPT and EXECUTE IMMEDIATE where invariants are stored. Their statements are run one at a
 * time, so that each is guarded as if the user had run it.
 */
record DynamicSqlCommand(TransactionEffect.Indirect effect, Session session) implements Command {
  /**
   * A quick filter that avoids classifying other statements. One that it misses is refused, not run
   * unchecked.
   */
  private static final Pattern KEYWORDS = Pattern.compile("(?i)RUNSCRIPT|IMMEDIATE");

  /** Null unless the statement is of this kind and must be guarded. */
  static @Nullable DynamicSqlCommand of(String statement, Session session) throws SQLException {
    TransactionEffect.Indirect effect =
        KEYWORDS.matcher(statement).find()
            ? session.transactions().indirectEffect(statement)
            : null;
    return effect == null ? null : new DynamicSqlCommand(effect, session);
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
    return Outcome.of(new UpdateCount(run(parameters, run.budget())));
  }

  private long run(List<@Nullable Object> parameters, StatementBudget budget) throws SQLException {
    Iterator<String> statements =
        session.transactions().runSql(effect.query(), () -> readStatements(parameters));
    Session.Work<Long> all =
        () -> {
          long count = 0;
          while (statements.hasNext()) {
            long rows = 0;
            for (String statement : session.transactions().split(statements.next())) {
              rows += runOne(statement, budget);
            }
            count += effect.isScript() ? 1 : rows;
          }
          return count;
        };
    return effect.isScript()
        ? session.transactions().inTransaction(Isolation.SESSION, all)
        : all.run();
  }

  private Iterator<String> readStatements(List<@Nullable Object> parameters) throws SQLException {
    try (PreparedStatement query = connection().prepareStatement(effect.query())) {
      for (int i = 0; i < parameters.size(); i++) {
        session.backend().syntax().bind(query, i + 1, parameters.get(i), Type.ANY);
      }
      ResultSet row = query.executeQuery();
      row.next();
      return effect.decoder().decode(row);
    }
  }

  private long runOne(String text, StatementBudget budget) throws SQLException {
    DynamicSqlCommand nested = of(text, session);
    if (nested != null) {
      return nested.run(List.of(), budget);
    }
    session.backend().notePlainSql(text);
    try (Statement statement = connection().createStatement()) {
      session
          .transactions()
          .runSql(text, () -> budget.runCancellable(statement, () -> statement.execute(text)));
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
