package org.hornbridge.cli.load;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.function.Consumer;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.hornbridge.files.TextFiles;
import org.jspecify.annotations.Nullable;

/** Detects a file's format from its content, and opens it. */
final class DataFiles {
  private static final int HEAD_SIZE = 256;

  private DataFiles() {}

  /** The sheet is the one to read if the file is a workbook, or null for the first. */
  static DataFile open(
      Path path, @Nullable String sheet, LoadSettings settings, Consumer<String> warnings)
      throws IOException {
    byte[] head;
    try (InputStream bytes = Files.newInputStream(path)) {
      head = bytes.readNBytes(HEAD_SIZE);
    }
    String name = path.toString().toLowerCase(Locale.ROOT);
    String signature = new String(head, ISO_8859_1);
    LoadMessages messages = new LoadMessages(path.toString(), "line", warnings);
    if (signature.startsWith("PK\003\004")) {
      return new HeaderDetectingFile(
          Worksheet.open(path, sheet, settings.layout(), warnings), settings.layout());
    }
    if (ReadableWorkbook.isOLE2Header(Arrays.copyOf(head, HEAD_SIZE))) {
      throw messages.error(
          "this is an Excel workbook in the old .xls format, or one with a password."
              + " Save it as .xlsx without a password, or as CSV.");
    }
    Charset encoding =
        settings.encoding() != null ? settings.encoding() : TextFiles.detectEncoding(path);
    String start = new String(head, encoding).replace("\uFEFF", "");
    if (start.indexOf('\0') >= 0) {
      throw messages.error(
          "line %s has a NUL character, so this is not a text file. Save it as CSV or .xlsx.",
          start.substring(0, start.indexOf('\0') + 1).lines().count());
    }
    if (name.matches(".*\\.(xlsx?|f?ods)") && start.stripLeading().startsWith("<")) {
      throw messages.error("this is HTML or XML, and no Excel workbook. Save it as CSV or .xlsx.");
    }
    if (settings.encoding() == null && encoding.equals(TextFiles.LEGACY)) {
      warnings.accept(
          path + " is not UTF-8, so it is read as " + encoding + ". --encoding names another.");
    }
    TextSource text = new TextSource(path, encoding);
    return name.matches(".*\\.(jsonl|ndjson|json)") || start.matches("(?s)\\s*\\[?\\s*\\{\\s*\".*")
        ? new JsonFile(text, messages)
        : new HeaderDetectingFile(new DelimitedText(text, settings, messages), settings.layout());
  }
}
