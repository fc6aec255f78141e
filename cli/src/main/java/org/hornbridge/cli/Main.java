package org.hornbridge.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedWriter;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.sql.SQLException;
import org.hornbridge.cli.output.PasswordRedactor;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ScopeType;

/** The entry point of the {@code hornbridge} command. */
@Command(
    name = "hornbridge",
    description = "Runs Datalog over SQL tables.",
    mixinStandardHelpOptions = true,
    scope = ScopeType.INHERIT,
    version = "Hornbridge 0.1.0",
    subcommands = {RunCommand.class, ShellCommand.class, ServeCommand.class})
public final class Main {
  private Main() {}

  public static void main(String[] arguments) {
    CalcitePreloader.start();
    // Not System.out, which hides a full disk or a closed pipe.
    System.exit(run(new FileOutputStream(FileDescriptor.out), System.err, arguments));
  }

  /** Runs one command line, and gives its exit status. */
  public static int run(OutputStream results, OutputStream messages, String... arguments) {
    PrintWriter out = new PrintWriter(new BufferedWriter(new OutputStreamWriter(results, UTF_8)));
    PrintWriter err = new PrintWriter(new OutputStreamWriter(messages, UTF_8), true);
    try {
      return new CommandLine(new Main())
          .setOut(out)
          .setErr(err)
          .setCaseInsensitiveEnumValuesAllowed(true)
          .setExpandAtFiles(false)
          .setParameterExceptionHandler(
              (problem, given) -> {
                err.println(
                    "error: " + PasswordRedactor.redact(String.valueOf(problem.getMessage())));
                err.println(
                    "See "
                        + problem.getCommandLine().getCommandSpec().qualifiedName()
                        + " --help.");
                return CommandFailure.USAGE;
              })
          .setExecutionExceptionHandler(
              (problem, line, parsed) -> {
                out.flush();
                if (problem instanceof CommandFailure
                    || problem instanceof SQLException
                    || problem instanceof IOException) {
                  err.println(
                      "error: " + PasswordRedactor.redact(String.valueOf(problem.getMessage())));
                  return problem instanceof CommandFailure failure
                      ? failure.status()
                      : CommandFailure.ERROR;
                }
                throw problem;
              })
          .execute(arguments);
    } finally {
      out.flush();
    }
  }
}
