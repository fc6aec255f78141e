package org.hornbridge.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.StringWriter;
import java.io.Writer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;

/** Decodes text files, whichever way an editor or a spreadsheet saved them. */
public final class TextFiles {
  /** What Windows programs write when they do not write Unicode, in most of the West. */
  public static final Charset LEGACY = Charset.forName("windows-1252");

  private static final int BUFFER_SIZE = 1 << 16;

  private TextFiles() {}

  /**
   * Detects a file's encoding from its byte-order mark or contents: UTF-8, UTF-16, UTF-32, or else
   * {@link #LEGACY}.
   */
  public static Charset detectEncoding(Path file) throws IOException {
    try (InputStream bytes = Files.newInputStream(file)) {
      return detectEncoding(bytes);
    }
  }

  public static Charset detectEncoding(InputStream stream) throws IOException {
    BufferedInputStream bytes = new BufferedInputStream(stream, BUFFER_SIZE);
    bytes.mark(4);
    String start = HexFormat.of().formatHex(bytes.readNBytes(4));
    bytes.reset();
    if (start.equals("fffe0000") || start.equals("0000feff")) {
      return Charset.forName(start.startsWith("ff") ? "UTF-32LE" : "UTF-32BE");
    }
    // Without a byte-order mark, UTF-16 is recognised by the zero bytes in its first characters.
    if (start.matches("fffe.*|(?!00)..00(..00)?")) {
      return StandardCharsets.UTF_16LE;
    }
    if (start.matches("feff.*|00(?!00)..(00..)?")) {
      return StandardCharsets.UTF_16BE;
    }
    try {
      open(bytes, UTF_8).transferTo(Writer.nullWriter());
      return UTF_8;
    } catch (CharacterCodingException e) {
      return start.startsWith("efbbbf") ? UTF_8 : LEGACY;
    }
  }

  /** The text without its byte-order mark. Reading fails on bytes that the encoding lacks. */
  public static BufferedReader open(InputStream bytes, Charset encoding) throws IOException {
    BufferedReader text =
        new BufferedReader(new InputStreamReader(bytes, encoding.newDecoder()), BUFFER_SIZE);
    text.mark(1);
    if (text.read() != '\uFEFF') {
      text.reset();
    }
    return text;
  }

  /** A program's text, with every line ended by a line feed. */
  public static String decodeProgram(byte[] bytes, Charset encoding) throws IOException {
    StringWriter text = new StringWriter();
    open(new ByteArrayInputStream(bytes), encoding).transferTo(text);
    // Old DOS editors end a file with Ctrl-Z.
    return text.toString().replace("\r\n", "\n").replace('\r', '\n').replaceFirst("\\x1A\\z", "");
  }
}
