package org.hornbridge.cli;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.Locale;
import org.hornbridge.cli.output.ResultPrinter;
import org.hornbridge.cli.output.StatementRunner;
import org.hornbridge.command.ScriptSplitter;
import org.hornbridge.diagnostic.SourceText;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.files.TextFiles;
import org.jspecify.annotations.Nullable;

/** The text of a program or a script. */
record ProgramFile(Path path, String text) {
  static ProgramFile read(Path path, @Nullable Charset given, PrintWriter err)
      throws CommandFailure, IOException {
    boolean standardInput = path.toString().equals("-");
    if (!standardInput && (!Files.isReadable(path) || Files.isDirectory(path))) {
      throw new CommandFailure(CommandFailure.USAGE, path + " is not a file that can be read");
    }
    byte[] bytes = standardInput ? System.in.readAllBytes() : Files.readAllBytes(path);
    Charset encoding =
        given != null ? given : TextFiles.detectEncoding(new ByteArrayInputStream(bytes));
    if (given == null && encoding.equals(TextFiles.LEGACY)) {
      err.println(
          "warning: "
              + path
              + " is not UTF-8, so it is read as "
              + encoding
              + ". --encoding names another.");
    }
    try {
      return new ProgramFile(path, TextFiles.decodeProgram(bytes, encoding));
    } catch (CharacterCodingException e) {
      throw new CommandFailure(
          CommandFailure.ERROR,
          path + " is not " + encoding + " text. Name its encoding with --encoding.");
    }
  }

  void run(StatementRunner runner, ResultPrinter printer) throws CommandFailure, IOException {
    boolean isScript = path.toString().toLowerCase(Locale.ROOT).endsWith(".sql");
    Span whole = new SourceText(path.toString(), text).span(0, text.length());
    for (Span statement : isScript ? ScriptSplitter.split(whole) : List.of(whole)) {
      try {
        runner.run(statement, isScript, printer);
      } catch (SQLException e) {
        // The driver's messages include the source position, but the backend's do not.
        String message = String.valueOf(e.getMessage());
        throw new CommandFailure(
            CommandFailure.ERROR,
            message.startsWith(path + ", line ")
                ? message
                : (isScript ? statement.position() : path) + ": " + message);
      }
    }
  }
}
