package org.hornbridge.dialect.souffle;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.OutputStream;
import java.io.Writer;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.files.AtomicFileWriter;
import org.hornbridge.files.FileErrors;
import org.hornbridge.files.WriteBehindOutputStream;
import org.hornbridge.value.CompoundValue;
import org.jspecify.annotations.Nullable;

/** Writes a relation in Soufflé's output format. */
final class FactWriter {
  private static final int CHUNK_LENGTH = 1 << 17;
  private static final String SEPARATOR_LINE = "===============\n";
  private final IoOptions ioOptions;
  private final List<String> attributes;
  private final MachineWords words;
  private final String delimiter;
  private final boolean isRfc4180;

  FactWriter(IoOptions ioOptions, List<String> attributes, MachineWords words) {
    this.ioOptions = ioOptions;
    this.attributes = attributes;
    this.words = words;
    this.delimiter = ioOptions.delimiter();
    this.isRfc4180 = ioOptions.isEnabled("rfc4180");
  }

  void writeFile(Path file, Iterator<List<@Nullable Object>> rows) {
    try {
      AtomicFileWriter.write(
          file,
          bytes -> {
            try (OutputStream out =
                new WriteBehindOutputStream(
                    ioOptions.isCompressed() ? new GZIPOutputStream(bytes) : bytes)) {
              out.write((ioOptions.isEnabled("headers") ? header() : "").getBytes(UTF_8));
              write(lines -> out.write(lines.getBytes(UTF_8)), rows);
            }
          });
    } catch (IOException e) {
      throw new DatalogException(
          ErrorKind.CANNOT_WRITE,
          "cannot write " + file.getFileName() + ": " + FileErrors.cause(e));
    }
  }

  void print(Writer console, boolean withHeader, Iterator<List<@Nullable Object>> rows)
      throws IOException {
    console.write(
        "---------------\n"
            + ioOptions.name()
            + "\n"
            + (withHeader || ioOptions.isEnabled("headers") ? header() : "")
            + SEPARATOR_LINE);
    write(console::write, rows);
    console.append(SEPARATOR_LINE).flush();
  }

  private String header() {
    return String.join(ioOptions.options().containsKey("delimiter") ? delimiter : "\t", attributes)
        + "\n";
  }

  private interface LineConsumer {
    void accept(String lines) throws IOException;
  }

  private void write(LineConsumer out, Iterator<List<@Nullable Object>> rows) throws IOException {
    StringBuilder lines = new StringBuilder();
    while (rows.hasNext()) {
      List<@Nullable Object> row = rows.next();
      for (int i = 0; i < attributes.size(); i++) {
        String quote = isRfc4180 && !(row.get(i) instanceof Number) ? "\"" : "";
        appendValue(row.get(i), false, lines.append(i == 0 ? "" : delimiter).append(quote));
        lines.append(quote);
      }
      lines.append(!attributes.isEmpty() ? "\n" : Boolean.TRUE.equals(row.get(0)) ? "()\n" : "");
      if (lines.length() >= CHUNK_LENGTH) {
        out.accept(lines.toString());
        lines.setLength(0);
      }
    }
    out.accept(lines.toString());
  }

  private void appendValue(@Nullable Object value, boolean nested, StringBuilder text) {
    if (value instanceof CompoundValue compound) {
      boolean isRecord = compound.tag().isEmpty();
      text.append(compound.tag()).append(isRecord ? "[" : compound.fields().isEmpty() ? "" : "(");
      for (int i = 0; i < compound.fields().size(); i++) {
        appendValue(compound.fields().get(i), true, text.append(i == 0 ? "" : ", "));
      }
      text.append(isRecord ? "]" : compound.fields().isEmpty() ? "" : ")");
    } else if (value instanceof String symbol && isRfc4180) {
      text.append(nested ? "\"\"" : "")
          .append(symbol.replace("\"", "\\\"\""))
          .append(nested ? "\"\"" : "");
    } else if (value instanceof Long number) {
      text.append(number.longValue());
    } else {
      text.append(
          value instanceof Double number
              ? words.formatGeneral(number)
              : requireNonNullElse(value, ""));
    }
  }
}
