package org.hornbridge.cli.load;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import org.hornbridge.files.TextFiles;

/** A text file and its encoding. */
record TextSource(Path path, Charset encoding) {
  /** The text below its first lines. */
  BufferedReader open(long skippedLines) throws IOException {
    InputStream bytes = Files.newInputStream(path);
    try {
      BufferedReader text = TextFiles.open(bytes, encoding);
      long skipped = 0;
      while (skipped < skippedLines && text.readLine() != null) {
        skipped++;
      }
      return text;
    } catch (IOException e) {
      bytes.close();
      throw e instanceof CharacterCodingException ? wrongEncoding(e) : e;
    }
  }

  IOException wrongEncoding(IOException cause) {
    return new IOException(
        path + " is not " + encoding + " text. Name its encoding with --encoding.", cause);
  }
}
