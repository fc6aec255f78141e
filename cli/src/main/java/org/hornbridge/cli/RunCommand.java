package org.hornbridge.cli;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.hornbridge.cli.output.OutputFormat;
import org.hornbridge.cli.output.ResultPrinter;
import org.hornbridge.cli.output.StatementRunner;
import org.hornbridge.files.FileAccess;
import org.hornbridge.jdbc.HornbridgeConnection;
import org.hornbridge.session.Session;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** The {@code hornbridge run} command, which runs program files and SQL scripts. */
@Command(name = "run", description = "Runs programs and .sql scripts in order, on one connection.")
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class RunCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;
  @Mixin private DatabaseOptions database;

  @Option(
      names = "--format",
      paramLabel = "F",
      description = "table (the default), csv, tsv, json, or dot for a proof.")
  private @Nullable OutputFormat format;

  @Option(
      names = {"-F", "--fact-dir"},
      paramLabel = "DIR",
      description = "Where programs read files (default: here).")
  private @Nullable Path input;

  @Option(
      names = {"-D", "--output-dir"},
      paramLabel = "DIR",
      description =
          "Where .output writes files; - prints them as Soufflé does (default: print as results).")
  private @Nullable Path output;

  @Option(
      names = "--raw",
      description = "Leave text that a spreadsheet would take for a formula as it is.")
  private boolean raw;

  @Mixin private SouffleOptions souffle;
  @Mixin private LoadOptions loadOptions;

  @Parameters(
      arity = "0..*",
      paramLabel = "FILE",
      description = "A program, a .sql script, or - for standard input.")
  private List<Path> files = List.of();

  @Override
  public Integer call() throws CommandFailure, SQLException, IOException {
    PrintWriter err = spec.commandLine().getErr();
    PrintWriter warnings = souffle.warnings(err);
    input = input != null ? input : souffle.folder("fact-dir");
    output = output != null ? output : souffle.folder("output-dir");
    // All files are read before any runs, so that a misspelt name fails before anything changes.
    if (files.isEmpty() && loadOptions.isEmpty()) {
      throw new CommandFailure(
          CommandFailure.USAGE, "name a FILE to run. See hornbridge run --help.");
    }
    List<ProgramFile> programs = new ArrayList<>();
    for (Path file : files) {
      programs.add(ProgramFile.read(file, loadOptions.encoding(), warnings));
    }
    try (Connection connection = database.connect()) {
      loadOptions.load(connection, err);
      StatementRunner runner =
          new StatementRunner(connection, warnings, Boolean.getBoolean("hornbridge.terminal"));
      Session session = ((HornbridgeConnection) connection).session();
      boolean printsAll = output != null && output.toString().equals("-");
      if (output != null && !printsAll) {
        Files.createDirectories(output);
      }
      Path given = session.options().files();
      Path facts =
          input != null && !input.toString().equals(".")
              ? input
              : requireNonNullElse(given, Path.of("."));
      session.setCompilerFlags(souffle.compilerFlags(facts, warnings));
      session.setFileAccess(
          new FileAccess(
              facts,
              output,
              false,
              format == null || printsAll ? spec.commandLine().getOut() : null));
      ResultPrinter printer =
          requireNonNullElse(format, OutputFormat.TABLE).printer(spec.commandLine().getOut(), raw);
      for (ProgramFile program : programs) {
        program.run(runner, printer);
      }
      if (!connection.isClosed() && !connection.getAutoCommit()) {
        connection.commit();
      }
    }
    return 0;
  }
}
