package org.hornbridge.cli.load;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import java.io.IOException;
import java.io.StringWriter;
import java.math.BigDecimal;
import java.nio.charset.CharacterCodingException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads a file with one JSON object per line, or one array of objects. A nested value stays JSON
 * text.
 */
final class JsonFile implements DataFile {
  private static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          // Python writes NaN for a missing number. It is read as text, which --null can name.
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .build();

  /** A number with a larger exponent is left as text, as no database holds it. */
  private static final int MAX_SCALE = 1000;

  private final TextSource source;
  private final LoadMessages messages;
  private final List<String> headers = new ArrayList<>();
  private final Map<String, Integer> columnsByKey = new HashMap<>();

  JsonFile(TextSource source, LoadMessages messages) {
    this.source = source;
    this.messages = messages;
  }

  @Override
  public List<String> headers() {
    return headers;
  }

  @Override
  public LoadSettings.DecimalMark defaultDecimalMark() {
    return LoadSettings.DecimalMark.POINT;
  }

  @Override
  public LoadMessages messages() {
    return messages;
  }

  @Override
  public void read(FileRow.Visitor visitor) throws SQLException, IOException {
    try (JsonParser parser = JSON.createParser(source.open(0))) {
      boolean inArray = parser.nextToken() == JsonToken.START_ARRAY;
      JsonToken token = inArray ? parser.nextToken() : parser.currentToken();
      for (; token == JsonToken.START_OBJECT; token = parser.nextToken()) {
        visitor.visit(row(parser));
      }
      if (token != null && (token != JsonToken.END_ARRAY || parser.nextToken() != null)) {
        throw messages.error(
            "line %s: each line must be a JSON object, or the file one array of objects",
            parser.currentTokenLocation().getLineNr());
      }
    } catch (JsonProcessingException e) {
      throw messages.error(
          "line %s is not JSON: %s",
          e.getLocation() == null ? 1 : e.getLocation().getLineNr(), e.getOriginalMessage());
    } catch (CharacterCodingException e) {
      throw source.wrongEncoding(e);
    }
  }

  private FileRow row(JsonParser parser) throws IOException {
    long line = parser.currentTokenLocation().getLineNr();
    List<@Nullable Cell> cells = new ArrayList<>();
    for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
      int column = columnsByKey.computeIfAbsent(key, this::column);
      cells.addAll(Collections.nCopies(Math.max(0, column + 1 - cells.size()), null));
      if (cells.set(column, cell(parser)) != null) {
        throw messages.error(
            "on line %s, two keys would both be the column %s", line, name(column));
      }
    }
    return new FileRow(line, cells);
  }

  private int column(String key) {
    String name = DataFile.normalizeName(key);
    if (!headers.contains(name)) {
      headers.add(name);
    }
    return headers.indexOf(name);
  }

  private static @Nullable Cell cell(JsonParser parser) throws IOException {
    JsonToken token = parser.nextToken();
    String text = parser.getText();
    return switch (token) {
      case VALUE_NULL -> null;
      case VALUE_TRUE, VALUE_FALSE -> Cell.typed(text, token == JsonToken.VALUE_TRUE);
      case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> number(text);
      case VALUE_STRING -> Cell.of(text, Cell.Origin.STRING);
      default -> Cell.of(nested(parser), Cell.Origin.STRING);
    };
  }

  private static Cell number(String text) {
    try {
      BigDecimal value = new BigDecimal(text);
      if (Math.abs((long) value.scale()) <= MAX_SCALE) {
        return Cell.typed(
            text, new ParsedNumber(value, text.contains("e") || text.contains("E"), ""));
      }
    } catch (NumberFormatException e) {
      // It is NaN or infinite, or its exponent is too large even for a BigDecimal.
    }
    return Cell.of(text, Cell.Origin.STRING);
  }

  /** The array or object that starts here, without spaces and with its numbers as written. */
  private static String nested(JsonParser parser) throws IOException {
    StringWriter text = new StringWriter();
    try (JsonGenerator copy = JSON.createGenerator(text)) {
      do {
        if (parser.currentToken().isNumeric()) {
          copy.writeNumber(parser.getText());
        } else {
          copy.copyCurrentEvent(parser);
        }
      } while (!copy.getOutputContext().inRoot() && parser.nextToken() != null);
    }
    return text.toString();
  }
}
