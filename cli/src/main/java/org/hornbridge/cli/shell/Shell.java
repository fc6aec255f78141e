package org.hornbridge.cli.shell;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.sql.Connection;
import java.time.Instant;
import org.hornbridge.cli.output.PasswordRedactor;
import org.hornbridge.files.FileAccess;
import org.hornbridge.jdbc.HornbridgeConnection;
import org.hornbridge.session.Session;
import org.jline.reader.EndOfFileException;
import org.jline.reader.LineReader;
import org.jline.reader.LineReaderBuilder;
import org.jline.reader.UserInterruptException;
import org.jline.terminal.Terminal;
import org.jline.terminal.TerminalBuilder;

/** Reads statements from a terminal or a pipe. */
public final class Shell {
  private Shell() {}

  /** Runs until the input ends. Gives false if a statement from a pipe failed. */
  public static boolean run(Connection connection, PrintWriter out, PrintWriter err)
      throws IOException {
    Session session = ((HornbridgeConnection) connection).session();
    session.setFileAccess(
        new FileAccess(
            requireNonNullElse(session.options().files(), Path.of(".")), null, false, null));
    try (Terminal terminal = TerminalBuilder.builder().dumb(true).encoding(UTF_8).build()) {
      if (terminal.getType().startsWith(Terminal.TYPE_DUMB)) {
        return readPipe(
            new BufferedReader(new InputStreamReader(System.in, UTF_8)),
            new InputInterpreter(connection, out, err, false));
      }
      InputInterpreter interpreter = new InputInterpreter(connection, out, err, true);
      LineReader reader =
          LineReaderBuilder.builder()
              .terminal(terminal)
              .appName("hornbridge")
              .parser(new InputParser())
              .completer(new NameCompleter(session, interpreter.rules()))
              .highlighter(new InputHighlighter())
              .history(
                  new org.jline.reader.impl.history.DefaultHistory() {
                    @Override
                    public void add(Instant time, String line) {
                      super.add(time, PasswordRedactor.redact(line));
                    }
                  })
              .variable(
                  LineReader.HISTORY_FILE,
                  Path.of(System.getProperty("user.home"), ".hornbridge_history"))
              .variable(LineReader.SECONDARY_PROMPT_PATTERN, "       ...> ")
              .option(LineReader.Option.DISABLE_EVENT_EXPANSION, true)
              .option(LineReader.Option.CASE_INSENSITIVE, true)
              .build();
      terminal.handle(Terminal.Signal.INT, signal -> interpreter.cancel());
      err.println(
          "Hornbridge. End Datalog with . or ? and SQL with ; -- \\help lists the commands.");
      while (true) {
        try {
          if (!interpreter.handle(reader.readLine("hornbridge> "))) {
            return true;
          }
        } catch (UserInterruptException e) {
          // Ctrl-C at the prompt drops what was typed.
        } catch (EndOfFileException e) {
          return true;
        }
      }
    }
  }

  static boolean readPipe(BufferedReader lines, InputInterpreter interpreter) throws IOException {
    StringBuilder text = new StringBuilder();
    for (String line = lines.readLine(); line != null; line = lines.readLine()) {
      text.append(text.isEmpty() ? "" : "\n").append(line);
      if (InputParser.isComplete(text.toString(), false)) {
        if (!interpreter.handle(text.toString())) {
          return !interpreter.hasFailed();
        }
        text.setLength(0);
      }
    }
    interpreter.handle(text.toString());
    return !interpreter.hasFailed();
  }
}
