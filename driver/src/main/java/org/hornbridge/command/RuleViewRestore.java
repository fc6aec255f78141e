package org.hornbridge.command;

import java.util.List;
import org.hornbridge.backend.TableName;
import org.hornbridge.bridge.SqlTokens;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.session.Command;
import org.hornbridge.session.Session;
import org.hornbridge.session.SessionRuleViews;
import org.jspecify.annotations.Nullable;

/**
 * The statement by which a script of plain H2 restores the stored view of a rule view. The rows of
 * its rule set come earlier in the script, so the view exists already, and nothing is left to do.
 */
record RuleViewRestore() implements Command {
  /** Null unless the statement is of this kind. */
  static @Nullable RuleViewRestore of(Span statement, Session session) {
    SessionRuleViews views = session.ruleViews();
    if (views == null
        || !statement.text().contains("SIGNAL(")
        || !statement.text().contains("jdbc:datalog:")) {
      return null;
    }
    SqlTokens tokens = new SqlTokens(statement);
    boolean isView =
        tokens.is(0, "CREATE")
            && tokens.is(1, "FORCE")
            && tokens.is(2, "VIEW")
            && tokens.isName(3)
            && tokens.is(4, ".")
            && tokens.isName(5);
    return isView
            && views
                    .host()
                    .definition(
                        new TableName(
                            tokens.name(3, session.casing()).text(),
                            tokens.name(5, session.casing()).text()))
                != null
        ? new RuleViewRestore()
        : null;
  }

  @Override
  public Description describe() {
    return new Description(List.of(), List.of());
  }

  @Override
  public Outcome execute(List<@Nullable Object> parameters, RunContext run) {
    return Outcome.of(new UpdateCount(0));
  }

  @Override
  public boolean mayReturnRows() {
    return false;
  }
}
