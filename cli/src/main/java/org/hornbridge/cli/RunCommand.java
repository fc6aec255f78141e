package org.hornbridge.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.hornbridge.cli.output.Format;
import org.hornbridge.cli.output.Printer;
import org.hornbridge.cli.output.StatementRunner;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code hornbridge run}. */
@Command(name = "run", description = "Runs programs and .sql scripts in order, on one connection.")
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class RunCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;
  @Mixin private DatabaseOptions database;

  @Option(
      names = "--format",
      paramLabel = "F",
      description = "table (the default), csv, tsv or json.")
  private Format format = Format.TABLE;

  @Option(
      names = "--raw",
      description = "Leave text that a spreadsheet would take for a formula as it is.")
  private boolean raw;

  @Mixin private LoadOptions loading;

  @Parameters(
      arity = "0..*",
      paramLabel = "FILE",
      description = "A program, a .sql script, or - for standard input.")
  private List<Path> files = List.of();

  @Override
  public Integer call() throws Failure, SQLException, IOException {
    PrintWriter err = spec.commandLine().getErr();
    // All are read first, so that a misspelt name does not leave the earlier files half done.
    if (files.isEmpty() && loading.isEmpty()) {
      throw new Failure(Failure.USAGE, "name a FILE to run. See hornbridge run --help.");
    }
    List<ProgramFile> programs = new ArrayList<>();
    for (Path file : files) {
      programs.add(ProgramFile.read(file, loading.encoding(), err));
    }
    try (Connection connection = database.connect()) {
      loading.load(connection, err);
      StatementRunner runner =
          new StatementRunner(connection, err, Boolean.getBoolean("hornbridge.terminal"));
      Printer printer = format.printer(spec.commandLine().getOut(), raw);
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
