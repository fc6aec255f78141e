package org.hornbridge.cli;

import java.io.IOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.concurrent.Callable;
import org.hornbridge.cli.shell.Shell;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** The {@code hornbridge shell} command, which starts the interactive shell. */
@Command(name = "shell", description = "Asks Datalog and SQL interactively.")
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class ShellCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;
  @Mixin private DatabaseOptions database;
  @Mixin private LoadOptions loadOptions;

  @Override
  public Integer call() throws CommandFailure, SQLException, IOException {
    try (Connection connection = database.connect()) {
      loadOptions.load(connection, spec.commandLine().getErr());
      return Shell.run(connection, spec.commandLine().getOut(), spec.commandLine().getErr())
          ? 0
          : CommandFailure.ERROR;
    }
  }
}
