package org.hornbridge.dialect.souffle;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.google.common.primitives.Ints;
import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.files.FileErrors;
import org.hornbridge.files.TextFiles;
import org.hornbridge.function.Procedure;
import org.hornbridge.function.RowExpression;
import org.hornbridge.value.RowSink;
import org.hornbridge.value.Type;
import org.hornbridge.value.ValueText;
import org.jspecify.annotations.Nullable;

/** Reads a fact file, which may be compressed, or standard input if there is no file. */
record FactReader(
    @Nullable Path file,
    String name,
    IoOptions ioOptions,
    FactFieldParser fieldParser,
    List<TypeSet> columns,
    Consumer<String> symbolListener)
    implements Procedure {
  @Override
  public List<Type> resultTypes(List<List<Type>> inputs, List<Type> arguments) {
    return columns.stream()
        .map(column -> fieldParser.words().type(column.typeAttribute()))
        .toList();
  }

  @Override
  public void run(
      List<List<List<@Nullable Object>>> inputs, List<RowExpression> arguments, RowSink out) {
    try {
      Charset encoding = UTF_8;
      if (file != null && Files.isRegularFile(file)) {
        try (InputStream bytes = open()) {
          encoding = TextFiles.detectEncoding(bytes);
        }
      }
      try (BufferedReader text = TextFiles.open(open(), encoding)) {
        new LineParser(text, out).readAll();
      }
    } catch (IOException e) {
      throw new DatalogException(
          ErrorKind.BAD_FILE,
          "cannot read the fact file " + name + " as text: " + FileErrors.cause(e));
    }
  }

  private InputStream open() throws IOException {
    InputStream bytes =
        new BufferedInputStream(
            file == null
                ? new FilterInputStream(System.in) {
                  @Override
                  public void close() {}
                }
                : Files.newInputStream(file),
            1 << 16);
    bytes.mark(2);
    boolean compressed = bytes.read() == 0x1F && bytes.read() == 0x8B;
    bytes.reset();
    return compressed ? new GZIPInputStream(bytes, 1 << 16) : bytes;
  }

  /** Parses the lines of the file, and holds the state of one run. */
  private final class LineParser {
    private final LineScanner text;
    private final RowSink out;
    private final String delimiter = ioOptions.delimiter();
    private final boolean isRfc4180 = ioOptions.isEnabled("rfc4180");
    private final boolean tracksBrackets = !isRfc4180 && delimiter.contains(",");
    private final TypeAttribute[] typeAttributes =
        columns.stream().map(TypeSet::typeAttribute).toArray(TypeAttribute[]::new);

    /**
     * The last symbol of each attribute. The next line often repeats it, which then needs no
     * hashing.
     */
    private final @Nullable String[] lastSymbols = new String[typeAttributes.length];

    private String line = "";
    private long lineNumber;
    private int position;

    LineParser(BufferedReader text, RowSink out) {
      this.text = new LineScanner(text, 1 << 16);
      this.out = out;
    }

    void readAll() throws IOException {
      int[] fields = ioOptions.fieldIndexes(typeAttributes.length);
      int[] attributes =
          IntStream.rangeClosed(0, IntStream.of(fields).max().orElse(-1))
              .map(field -> Ints.indexOf(fields, field))
              .toArray();
      // An empty line is a fact only in a nullary relation, or in one with a single symbol column.
      boolean emptyCounts =
          typeAttributes.length == 0
              || (typeAttributes.length == 1 && typeAttributes[0] == TypeAttribute.SYMBOL);
      if (ioOptions.isEnabled("headers")) {
        nextLine();
      }
      int[] integers = isPlainNumbers(fields) ? new int[fields.length] : null;
      while (nextLineAfterIntegers(integers)) {
        if (!line.isEmpty() || emptyCounts) {
          for (int field = 0; field < attributes.length; field++) {
            readField(field, attributes[field]);
          }
          if (typeAttributes.length == 0) {
            out.put(0, true);
          }
          out.endRow();
        }
      }
    }

    private boolean isPlainNumbers(int[] fields) {
      return fields.length > 0
          && delimiter.matches("[^0-9\\r\\n\\[\\]]")
          && IntStream.range(0, fields.length)
              .allMatch(i -> fields[i] == i && typeAttributes[i] == TypeAttribute.NUMBER);
    }

    /**
     * Gives the rows of the lines that are only small integers, and stops at the next other one.
     */
    private boolean nextLineAfterIntegers(int @Nullable [] integers) throws IOException {
      while (integers != null && text.tryNextIntegers(delimiter.charAt(0), integers)) {
        for (int attribute = 0; attribute < integers.length; attribute++) {
          out.putInteger(attribute, integers[attribute]);
        }
        lineNumber++;
        out.endRow();
      }
      return nextLine();
    }

    private boolean nextLine() throws IOException {
      String next = text.nextLine();
      line = requireNonNullElse(next, "");
      lineNumber += next == null ? 0 : 1;
      position = 0;
      return next != null;
    }

    private void readField(int field, int attribute) throws IOException {
      if (position > line.length()) {
        throw error(field, "a value is missing");
      }
      int start = position;
      String quoted = isRfc4180 && line.startsWith("\"", position) ? readQuoted(field) : null;
      int end = quoted != null ? position : fieldEnd(field);
      position = end + delimiter.length();
      if (attribute < 0
          || (quoted == null
              && typeAttributes[attribute] == TypeAttribute.NUMBER
              && tryPutSmallInteger(attribute, start, end))) {
        return;
      }
      String last = lastSymbols[attribute];
      if (last != null
          && quoted == null
          && last.length() == end - start
          && line.startsWith(last, start)) {
        out.put(attribute, last);
        return;
      }
      String written = quoted != null ? quoted : line.substring(start, end);
      Object value = fieldParser.read(written, columns.get(attribute), typeAttributes[attribute]);
      if (value == null) {
        throw error(
            field, ValueText.brief(written) + " is not of the type " + columns.get(attribute));
      }
      if (value instanceof String symbol) {
        lastSymbols[attribute] = symbol;
        if (out.putSymbol(attribute, symbol)) {
          symbolListener.accept(symbol);
        }
      } else {
        out.put(attribute, value);
      }
    }

    /** The fast path for up to nine plain digits, which allocates nothing. */
    private boolean tryPutSmallInteger(int attribute, int start, int end) {
      int value = 0;
      for (int i = start; i < end; i++) {
        int digit = line.charAt(i) - '0';
        if (digit < 0 || digit > 9 || i - start > 8) {
          return false;
        }
        value = 10 * value + digit;
      }
      if (end > start) {
        out.putInteger(attribute, value);
      }
      return end > start;
    }

    /** Finds the end of an unquoted field. A comma inside a record does not end it. */
    private int fieldEnd(int field) {
      if (!tracksBrackets) {
        int next =
            delimiter.length() == 1
                ? line.indexOf(delimiter.charAt(0), position)
                : line.indexOf(delimiter, position);
        return next < 0 ? line.length() : next;
      }
      int end = position;
      int depth = 0;
      for (;
          end < line.length() && depth >= 0 && (depth > 0 || !line.startsWith(delimiter, end));
          end++) {
        depth += line.charAt(end) == '[' ? 1 : line.charAt(end) == ']' ? -1 : 0;
      }
      if (depth != 0) {
        throw error(field, "the brackets of a record do not match");
      }
      return end;
    }

    private String readQuoted(int field) throws IOException {
      StringBuilder value = new StringBuilder();
      for (position++; ; ) {
        int quote = line.indexOf('"', position);
        value.append(line, position, quote < 0 ? line.length() : quote);
        if (quote < 0) {
          value.append('\n');
          if (!nextLine()) {
            throw error(field, "nothing closes a quote");
          }
        } else if (line.startsWith("\"", quote + 1)) {
          value.append('"');
          position = quote + 2;
        } else {
          position = quote + 1;
          if (position < line.length() && !line.startsWith(delimiter, position)) {
            throw error(field, "the delimiter must follow a closing quote");
          }
          return value.toString();
        }
      }
    }

    private DatalogException error(int field, String cause) {
      return new DatalogException(
          ErrorKind.BAD_FILE,
          name + ", line " + lineNumber + ", column " + (field + 1) + ": " + cause);
    }
  }
}
