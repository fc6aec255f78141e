package org.hornbridge.cli.load;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.MappingIterator;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.hornbridge.files.TextFiles;
import org.jspecify.annotations.Nullable;

/** One JSON object a line, or one array of objects. A nested value stays JSON text. */
final class JsonFile implements DataFile {
  private static final ObjectMapper JSON =
      new ObjectMapper()
          .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
          .enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION)
          .configure(
              com.fasterxml.jackson.databind.cfg.JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES,
              false);
  private final Path path;
  private final Charset encoding;
  private final Map<String, Integer> columns = new LinkedHashMap<>();

  JsonFile(Path path, Charset encoding) {
    this.path = path;
    this.encoding = encoding;
  }

  @Override
  public List<String> headers() {
    return List.copyOf(columns.keySet());
  }

  @Override
  public LoadSettings.DecimalMark usualMark() {
    return LoadSettings.DecimalMark.POINT;
  }

  @Override
  public void read(Visitor visitor) throws SQLException, IOException {
    try (MappingIterator<JsonNode> objects =
        JSON.readerFor(JsonNode.class)
            .readValues(TextFiles.open(Files.newInputStream(path), encoding))) {
      while (objects.hasNextValue()) {
        long line = objects.getParser().currentTokenLocation().getLineNr();
        visitor.row(line, cells(objects.nextValue(), line));
      }
      if (objects.getParser() != null && objects.getParser().nextToken() != null) {
        throw new IOException(path + ": each line must be a JSON object, not an array");
      }
    } catch (JsonProcessingException e) {
      throw new IOException(
          "%s, line %s: this is not JSON: %s"
              .formatted(
                  path,
                  e.getLocation() == null ? 1 : e.getLocation().getLineNr(),
                  e.getOriginalMessage()),
          e);
    }
  }

  private List<@Nullable Cell> cells(JsonNode object, long line) throws IOException {
    if (!object.isObject()) {
      throw new IOException(path + ", line " + line + ": each line must be a JSON object");
    }
    List<@Nullable Cell> cells = new ArrayList<>();
    for (Map.Entry<String, JsonNode> field : object.properties()) {
      int column = columns.computeIfAbsent(DataFile.tidy(field.getKey()), name -> columns.size());
      cells.addAll(Collections.nCopies(Math.max(0, column + 1 - cells.size()), null));
      JsonNode value = field.getValue();
      if (cells.set(
              column,
              value.isNull()
                  ? null
                  : new Cell(
                      value.isContainerNode() ? value.toString() : value.asText(),
                      value.isTextual()))
          != null) {
        throw new IOException(
            path
                + ", line "
                + line
                + ": two keys would both be the column "
                + DataFile.tidy(field.getKey()));
      }
    }
    return cells;
  }
}
