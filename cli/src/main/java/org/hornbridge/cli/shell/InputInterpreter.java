package org.hornbridge.cli.shell;

import com.google.common.base.Enums;
import java.io.FilterWriter;
import java.io.IOException;
import java.io.PrintWriter;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import org.hornbridge.backend.BackendException;
import org.hornbridge.backend.BackendSqlWriter;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.cli.output.OutputFormat;
import org.hornbridge.cli.output.PasswordRedactor;
import org.hornbridge.cli.output.StatementRunner;
import org.hornbridge.command.ScriptSplitter;
import org.hornbridge.command.StatementRouter;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Plurals;
import org.hornbridge.diagnostic.SourceText;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.diagnostic.SpellingSuggestions;
import org.hornbridge.jdbc.HornbridgeConnection;
import org.hornbridge.program.Program;
import org.hornbridge.session.Session;

/** Executes one input of the shell: a command, rules to remember, or statements to run. */
final class InputInterpreter {
  static final Set<String> COMMANDS =
      Set.of("\\help", "\\rules", "\\drop", "\\save", "\\tables", "\\format", "\\timing", "\\quit");
  private static final String HELP =
      """
      Datalog ends with . or ? and SQL with ; and an empty line ends anything.
      Rules without a query are remembered for later queries. Ctrl-C cancels a query.
        \\rules                   list the remembered rules
        \\drop N|RELATION|all     forget some of them
        \\save NAME               store them as a rule set, so that SQL can read them too
        \\tables                  list tables and views
        \\format table|csv|tsv|json
        \\timing on|off
        \\quit
      """;

  private final Session session;
  private final StatementRunner runner;
  private final PrintWriter out;
  private final PrintWriter err;
  private final RememberedRules rules = new RememberedRules();
  private OutputFormat format = OutputFormat.TABLE;
  private boolean timing;
  private boolean failed;
  private volatile boolean cancelled;

  InputInterpreter(Connection connection, PrintWriter out, PrintWriter err, boolean interactive) {
    this.session = ((HornbridgeConnection) connection).session();
    this.runner = new StatementRunner(connection, err, interactive);
    // Ctrl-C must also stop a result that is still being printed.
    this.out =
        new PrintWriter(
            new FilterWriter(out) {
              @Override
              public void write(String text, int start, int length) throws IOException {
                if (cancelled) {
                  throw new CancellationException("the statement was cancelled");
                }
                super.write(text, start, length);
              }
            });
    this.err = err;
    this.timing = interactive;
  }

  RememberedRules rules() {
    return rules;
  }

  boolean hasFailed() {
    return failed;
  }

  void cancel() {
    cancelled = true;
    runner.cancel();
  }

  /** Gives false if the input asks to leave. */
  boolean handle(String input) {
    String text = input.strip();
    cancelled = false;
    try {
      if (text.matches("(?i)(\\\\q|\\\\?quit|\\\\?exit);?")) {
        return false;
      }
      if (text.startsWith("\\") || text.equalsIgnoreCase("help")) {
        String[] words = (text.replaceFirst(";\\z", "") + " ").split("\\s+", 2);
        runCommand(words[0].replace("\\", ""), words[1].strip());
      } else {
        for (Span statement : ScriptSplitter.split(SourceText.of(text).span(0, text.length()))) {
          runStatement(statement.text());
        }
      }
    } catch (SQLException
        | IOException
        | DatalogException
        | CancellationException
        | BackendException e) {
      failed = true;
      out.flush();
      err.println("error: " + PasswordRedactor.redact(String.valueOf(e.getMessage())));
    }
    out.flush();
    return true;
  }

  private void runCommand(String name, String argument) throws SQLException, IOException {
    switch (name) {
      case "help", "?" -> out.print(HELP);
      case "rules" ->
          IntStream.range(0, rules.texts().size())
              .forEach(
                  i ->
                      out.print(i + 1 + "  " + rules.texts().get(i).replace("\n", "\n   ") + "\n"));
      case "drop" ->
          err.println(
              argument.isEmpty()
                  ? "Say which: a number, a relation or all."
                  : "Dropped " + rules.drop(argument) + ".");
      case "save" -> save(argument);
      case "tables" ->
          session.catalog().tableNames(null).stream()
              .map(Identifier::toSourceText)
              .sorted()
              .forEach(table -> out.print(table + "\n"));
      case "timing" -> timing = argument.isEmpty() ? !timing : argument.equals("on");
      case "format" ->
          format =
              Enums.getIfPresent(OutputFormat.class, argument.toUpperCase(Locale.ROOT))
                  .toJavaUtil()
                  .orElseThrow(() -> new IOException("the formats are table, csv, tsv and json"));
      default ->
          throw new IOException(
              "there is no command \\"
                  + name
                  + ". "
                  + SpellingSuggestions.suggest("\\" + name, COMMANDS, "\\help lists them."));
    }
  }

  private void save(String name) throws SQLException, IOException {
    if (name.isEmpty() || rules.texts().isEmpty()) {
      throw new IOException("type some rules, and then \\save NAME");
    }
    BackendSqlWriter sql = session.backend().syntax();
    run(
        "CREATE RULES "
            + sql.quote(session.casing().fold(name))
            + " AS '"
            + String.join("\n", rules.texts()).replace("'", "''")
            + "\n'");
    rules.drop("all");
    err.println("Saved. Their relations are now views.");
  }

  private void runStatement(String text) throws SQLException, IOException {
    boolean isProgram = StatementRouter.isDatalog(text, 0);
    if (isProgram) {
      List<Program> programs =
          session
              .parse(SourceText.of(text).span(0, text.length()), session.options().dialect(), 0)
              .programs();
      if (programs.stream().allMatch(program -> program.queries().isEmpty())) {
        rules.add(
            text,
            programs.stream()
                .flatMap(Program::definedNames)
                .map(relation -> relation.name().text()));
        return;
      }
    }
    // The remembered rules come last, so that the lines of a message are those that were typed.
    String remembered =
        isProgram || text.matches("(?is)explain\\s.*[.?]") ? rules.neededBy(text) : "";
    run(text + (remembered.isEmpty() || ScriptSplitter.isComplete(text) ? "" : "\n.") + remembered);
  }

  private void run(String text) throws SQLException, IOException {
    long start = System.nanoTime();
    long changed =
        runner.run(SourceText.of(text).span(0, text.length()), true, format.printer(out, false));
    out.flush();
    if (timing) {
      err.printf(
          Locale.ROOT,
          "%s%.3f s%n",
          changed > 0 ? Plurals.count(changed, "row") + " changed, " : "",
          (System.nanoTime() - start) / 1e9);
    }
  }
}
