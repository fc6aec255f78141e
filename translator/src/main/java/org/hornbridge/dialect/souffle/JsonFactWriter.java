package org.hornbridge.dialect.souffle;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.files.AtomicFileWriter;
import org.hornbridge.files.FileErrors;
import org.hornbridge.value.CompoundValue;
import org.hornbridge.value.JsonValue;
import org.jspecify.annotations.Nullable;

/**
 * Writes a relation as a JSON array with a tuple on each line. Tuples and records are arrays, or
 * else objects.
 */
record JsonFactWriter(JsonSchema schema, boolean asObjects) {
  void writeFile(Path file, Iterator<List<@Nullable Object>> rows) {
    try {
      AtomicFileWriter.write(
          file,
          bytes -> {
            try (Writer out = new BufferedWriter(new OutputStreamWriter(bytes, UTF_8))) {
              write(out, rows);
            }
          });
    } catch (IOException e) {
      throw new DatalogException(
          ErrorKind.CANNOT_WRITE,
          "cannot write " + file.getFileName() + ": " + FileErrors.cause(e));
    }
  }

  void write(Writer out, Iterator<List<@Nullable Object>> rows) throws IOException {
    out.write('[');
    for (String separator = ""; rows.hasNext(); separator = ",\n") {
      List<@Nullable Object> row = rows.next();
      if (schema.types().isEmpty()) {
        out.write(Boolean.TRUE.equals(row.get(0)) ? "null\n" : "");
      } else {
        out.write(separator);
        writeFields(out, row, schema);
      }
    }
    out.append("]\n").flush();
  }

  private void writeFields(Writer out, List<@Nullable Object> values, JsonSchema shape)
      throws IOException {
    out.write(asObjects ? '{' : '[');
    for (int i = 0; i < values.size(); i++) {
      out.append(i == 0 ? "" : ", ")
          .append(asObjects ? JsonValue.of(shape.names().get(i)) + ": " : "");
      Object value = values.get(i);
      if (Functors.NIL.equals(value)) {
        out.write("null");
      } else if (value instanceof CompoundValue record) {
        writeFields(out, record.fields(), schema.ofRecord(shape.types().get(i)));
      } else {
        out.write(
            value instanceof Double number
                ? schema.words().formatGeneral(number)
                : JsonValue.of(value).text());
      }
    }
    out.write(asObjects ? '}' : ']');
  }
}
