package org.hornbridge.cli;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import org.hornbridge.files.TextFiles;
import org.jspecify.annotations.Nullable;

/** The text of a program or a script. */
record ProgramFile(Path path, String text) {
  static ProgramFile read(Path path, @Nullable Charset given, PrintWriter err)
      throws Failure, IOException {
    boolean standardInput = path.toString().equals("-");
    if (!standardInput && (!Files.isReadable(path) || Files.isDirectory(path))) {
      throw new Failure(Failure.USAGE, path + " is not a file that can be read");
    }
    byte[] bytes = standardInput ? System.in.readAllBytes() : Files.readAllBytes(path);
    Charset encoding = given != null ? given : TextFiles.detect(new ByteArrayInputStream(bytes));
    if (given == null && encoding.equals(TextFiles.LEGACY)) {
      err.println(
          "warning: "
              + path
              + " is not UTF-8, so it is read as "
              + encoding
              + ". --encoding names another.");
    }
    try {
      return new ProgramFile(path, TextFiles.program(bytes, encoding));
    } catch (CharacterCodingException e) {
      throw new Failure(
          Failure.WRONG,
          path + " is not " + encoding + " text. Name its encoding with --encoding.");
    }
  }

  boolean isScript() {
    return path.toString().toLowerCase(Locale.ROOT).endsWith(".sql");
  }
}
