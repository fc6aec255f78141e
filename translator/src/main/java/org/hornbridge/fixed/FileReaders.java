package org.hornbridge.fixed;

import com.google.common.base.Throwables;
import com.google.common.io.CharStreams;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.files.FileAccess;
import org.hornbridge.files.TextFiles;
import org.hornbridge.program.FixedRuleArguments;
import org.hornbridge.program.FixedRuleDefinition;
import org.hornbridge.value.Conversions;
import org.hornbridge.value.JsonValue;
import org.hornbridge.value.Type;
import org.hornbridge.value.ValueText;
import org.jspecify.annotations.Nullable;

/** Reads CSV and JSON files, from the folder that the connection allows. */
final class FileReaders {
  private static final String SCHEME = "file://";
  private static final Map<String, Type> TYPES =
      Map.of(
          "Int",
          Type.BIGINT,
          "Float",
          Type.DOUBLE,
          "String",
          Type.TEXT,
          "Any",
          Type.TEXT,
          "Uuid",
          Type.UUID,
          "Bool",
          Type.BOOLEAN);

  private FileReaders() {}

  /** Parses a file into rows, without the optional index column. */
  private interface RowParser {
    void read(BufferedReader text, Consumer<List<@Nullable Object>> rows) throws IOException;
  }

  static FixedRuleDefinition.Bound csv(FixedRuleArguments call) {
    call.expectOptions("url", "types", "delimiter", "prepend_index", "has_headers", "encoding");
    List<String> written = call.texts("types").stream().map(String::strip).toList();
    List<Type> types = new ArrayList<>();
    for (String name : written) {
      Type type = TYPES.get(name.replaceFirst("\\?$", ""));
      if (type == null) {
        throw call.error(
            call.term("types").span(),
            "reads Int, Float, String, Bool, Uuid and Any, but not " + name);
      }
      types.add(type);
    }
    String delimiter = call.text("delimiter", ",");
    if (!delimiter.matches("[^\"\\r\\n]")) {
      throw call.error(call.term("delimiter").span(), "needs one character as its delimiter");
    }
    int skipped = call.flag("has_headers", true) ? 1 : 0;
    return reader(
        call,
        types,
        (text, rows) -> {
          CSVParser parser = CSVFormat.DEFAULT.builder().setDelimiter(delimiter).get().parse(text);
          for (CSVRecord record : parser) {
            if (record.getRecordNumber() == 1
                && record.size() == 1
                && types.size() > 1
                && record.get(0).matches("(?s).*[,;\t].*")) {
              throw new DatalogException(
                  ErrorKind.BAD_FILE,
                  "line 1 does not have the delimiter "
                      + ValueText.literal(delimiter)
                      + ". Name the right one with the option delimiter");
            }
            if (record.getRecordNumber() > skipped) {
              rows.accept(
                  IntStream.range(0, types.size())
                      .mapToObj(
                          i ->
                              field(
                                  record,
                                  i,
                                  types.get(i),
                                  written.get(i),
                                  parser.getCurrentLineNumber()))
                      .toList());
            }
          }
        });
  }

  /**
   * Converts one field. If the type's name ends in a question mark, a missing or invalid value
   * becomes null.
   */
  private static @Nullable Object field(
      CSVRecord record, int column, Type type, String name, long line) {
    String text = column < record.size() ? record.get(column) : null;
    Object value;
    try {
      value =
          text != null && type.kind().isInteger()
              ? (Object) new BigDecimal(text.strip()).longValueExact()
              : Conversions.convert(text, type);
    } catch (DatalogException | ArithmeticException | NumberFormatException e) {
      value = null;
    }
    if (value == null && !name.endsWith("?")) {
      throw new DatalogException(
          ErrorKind.BAD_FILE,
          "line "
              + line
              + ", column "
              + (column + 1)
              + ": "
              + (text == null
                  ? "a value is missing"
                  : ValueText.brief(text) + " is not of the type " + name));
    }
    return value;
  }

  static FixedRuleDefinition.Bound json(FixedRuleArguments call) {
    call.expectOptions(
        "url", "fields", "json_lines", "null_if_absent", "prepend_index", "encoding");
    List<String> fields = call.texts("fields");
    boolean lines = call.flag("json_lines", true);
    boolean lenient = call.flag("null_if_absent", false);
    return reader(
        call,
        Collections.nCopies(fields.size(), Type.ANY),
        (text, rows) -> {
          Object all = lines ? null : JsonValue.parse(CharStreams.toString(text));
          if (!lines && !(all instanceof List<?>)) {
            throw new DatalogException(
                ErrorKind.BAD_FILE,
                "the text is not an array. For one object a line, set json_lines: true");
          }
          Iterator<?> objects =
              all instanceof List<?> array
                  ? array.iterator()
                  : text.lines().filter(line -> !line.isBlank()).map(JsonValue::parse).iterator();
          for (long number = 1; objects.hasNext(); number++) {
            if (!(objects.next() instanceof Map<?, ?> object)) {
              throw new DatalogException(
                  ErrorKind.BAD_FILE,
                  "record "
                      + number
                      + " is not an object"
                      + (lines ? ". For an array of objects, set json_lines: false" : ""));
            }
            for (String field : fields) {
              if (!lenient && !object.containsKey(field)) {
                throw new DatalogException(
                    ErrorKind.BAD_FILE,
                    "record "
                        + number
                        + " has no field "
                        + field
                        + ". Set null_if_absent: true to allow that");
              }
            }
            rows.accept(
                fields.stream()
                    .map(field -> JsonValue.toValueWithLists(object.get(field)))
                    .toList());
          }
        });
  }

  private static FixedRuleDefinition.Bound reader(
      FixedRuleArguments call, List<Type> types, RowParser rowParser) {
    call.expectInputs(0, 0);
    String url = call.text("url", null);
    if (!url.startsWith(SCHEME)) {
      throw new DatalogException(
          ErrorKind.FILE_ACCESS,
          call.term("url").span(),
          call.ruleName() + " reads only " + SCHEME + " URLs, and never the network",
          "Save the file in the folder of the files setting.");
    }
    FileAccess fileAccess = call.context().fileAccess();
    boolean numbers = call.flag("prepend_index", false);
    Charset given = encoding(call);
    return BuiltInProcedure.of(
        call,
        Stream.concat(Stream.of(Type.BIGINT).filter(index -> numbers), types.stream()).toList(),
        (inputs, out) -> {
          Path file = fileAccess.requireInput(url.substring(SCHEME.length()));
          AtomicLong index = new AtomicLong();
          try (BufferedReader text = open(file, given)) {
            rowParser.read(
                text,
                row ->
                    out.add(
                        numbers
                            ? Stream.concat(Stream.of(index.getAndIncrement()), row.stream())
                                .toList()
                            : row));
          } catch (IOException | UncheckedIOException e) {
            throw new DatalogException(
                ErrorKind.BAD_FILE,
                "cannot read "
                    + fileAccess.displayPath(file)
                    + ": "
                    + Throwables.getRootCause(e).getMessage());
          } catch (DatalogException e) {
            throw e.kind().isDataError()
                ? new DatalogException(
                    ErrorKind.BAD_FILE,
                    fileAccess.displayPath(file) + ": " + e.diagnostics().get(0).message())
                : e;
          }
        });
  }

  private static @Nullable Charset encoding(FixedRuleArguments call) {
    String name = call.text("encoding", "");
    try {
      return name.isEmpty() ? null : Charset.forName(name);
    } catch (IllegalArgumentException e) {
      throw call.error(call.term("encoding").span(), "knows no encoding named " + name);
    }
  }

  private static BufferedReader open(Path file, @Nullable Charset given) throws IOException {
    Charset encoding = given != null ? given : TextFiles.detectEncoding(file);
    if (given == null && encoding.equals(TextFiles.LEGACY)) {
      throw new DatalogException(
          ErrorKind.BAD_FILE,
          "the text is not Unicode. Name its encoding, as in encoding: 'windows-1252'");
    }
    return TextFiles.open(Files.newInputStream(file), encoding);
  }
}
