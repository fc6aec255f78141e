package org.hornbridge.dialect.fluree;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.google.common.primitives.Longs;
import java.io.CharArrayReader;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.diagnostic.SpellingSuggestions;
import org.hornbridge.dialect.syntax.ParserSupport;
import org.hornbridge.value.JsonValue;
import org.jspecify.annotations.Nullable;

/**
 * A JSON value with its source span. {@code value} is a map or a list of nodes, a string, a {@code
 * BigDecimal}, a boolean, or null.
 */
record SpannedJson(@Nullable Object value, Span span) {
  private static final JsonFactory JSON =
      JsonFactory.builder().enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION).build();

  /** Parses a sequence of JSON values, which may be separated by white space or semicolons. */
  static List<SpannedJson> read(Span text) {
    List<SpannedJson> nodes = new ArrayList<>();
    char[] all = text.source().text().toCharArray();
    for (int at = text.start(); at < text.end(); ) {
      if (Character.isWhitespace(all[at]) || all[at] == ';' || all[at] == '\uFEFF') {
        at++;
        continue;
      }
      Span rest = text.source().span(at, text.end());
      try (JsonParser parser = JSON.createParser(new CharArrayReader(all, at, text.end() - at))) {
        parser.nextToken();
        SpannedJson node = read(parser, rest, 0);
        nodes.add(node);
        at = Math.max(at + 1, node.span.end());
      } catch (JsonProcessingException e) {
        int where =
            (int)
                Math.min(
                    text.end() - 1L,
                    at
                        + (e.getLocation() == null
                            ? 0
                            : Math.max(0, e.getLocation().getCharOffset())));
        throw new DatalogException(
            ErrorKind.SYNTAX,
            text.source().span(where, where + 1),
            "this is not JSON: "
                + e.getOriginalMessage()
                    .replaceFirst("(?s)\\s*\\((start marker|for \\w+ starting).*", ""),
            null);
      } catch (IOException | NumberFormatException e) {
        throw new DatalogException(
            ErrorKind.SYNTAX, rest, "this is not JSON: " + e.getMessage(), null);
      }
    }
    return nodes;
  }

  private static SpannedJson read(JsonParser parser, Span text, int depth) throws IOException {
    CancellationCheck.poll();
    int start = text.start() + (int) parser.currentTokenLocation().getCharOffset();
    if (depth > ParserSupport.MAX_NESTING) {
      throw ParserSupport.tooDeep(text.source().span(start, start + 1));
    }
    Object value =
        switch (parser.currentToken()) {
          case START_OBJECT -> {
            Map<String, SpannedJson> fields = new LinkedHashMap<>();
            for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
              parser.nextToken();
              fields.put(key, read(parser, text, depth + 1));
            }
            yield fields;
          }
          case START_ARRAY -> {
            List<SpannedJson> items = new ArrayList<>();
            while (parser.nextToken() != JsonToken.END_ARRAY) {
              items.add(read(parser, text, depth + 1));
            }
            yield items;
          }
          case VALUE_STRING -> parser.getText();
          case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> parser.getDecimalValue();
          case VALUE_TRUE, VALUE_FALSE -> parser.getBooleanValue();
          default -> null;
        };
    Span span =
        text.source()
            .span(
                start,
                Math.min(
                    text.end(), text.start() + (int) parser.currentLocation().getCharOffset()));
    if (value instanceof BigDecimal number && Math.abs((long) number.scale()) > 1000) {
      throw new DatalogException(ErrorKind.OVERFLOW, span, "this number is out of range", null);
    }
    return new SpannedJson(value, span);
  }

  boolean isObject() {
    return value instanceof Map<?, ?>;
  }

  @SuppressWarnings("unchecked") // Only read() creates the maps.
  Map<String, SpannedJson> fields() {
    if (value instanceof Map<?, ?> fields) {
      return (Map<String, SpannedJson>) fields;
    }
    throw error("a JSON object is needed here");
  }

  @Nullable SpannedJson get(String key) {
    return fields().get(key);
  }

  SpannedJson require(String key) {
    SpannedJson found = get(key);
    if (found == null) {
      throw error("this needs the key " + key);
    }
    return found;
  }

  /** Rejects any other key, since ignoring one could change the result. */
  void checkKeys(String... keys) {
    fields()
        .forEach(
            (key, node) -> {
              if (!List.of(keys).contains(key)) {
                throw new DatalogException(
                    ErrorKind.UNSUPPORTED,
                    node.span,
                    "the key " + key + " is not supported here",
                    SpellingSuggestions.suggest(
                        key, List.of(keys), "The keys are " + String.join(", ", keys) + "."));
              }
            });
  }

  /**
   * The elements of an array. Null is treated as an empty array, and any other value as an array of
   * one.
   */
  List<SpannedJson> items() {
    return value instanceof List<?> items
        ? items.stream().map(SpannedJson.class::cast).toList()
        : value == null ? List.of() : List.of(this);
  }

  String text() {
    if (value instanceof String text) {
      return text;
    }
    throw error("a string is needed here");
  }

  long nonNegativeInteger() {
    Long count = value instanceof BigDecimal number ? Longs.tryParse(number.toPlainString()) : null;
    if (count == null || count < 0) {
      throw error("a whole number from 0 is needed here");
    }
    return count;
  }

  /** Converts to plain maps, lists and values, for {@link JsonValue#of}. */
  @Nullable Object toTree() {
    return isObject()
        ? fieldTrees()
        : value instanceof List<?> ? items().stream().map(SpannedJson::toTree).toList() : value;
  }

  Map<String, @Nullable Object> fieldTrees() {
    Map<String, @Nullable Object> trees = new HashMap<>();
    fields().forEach((key, node) -> trees.put(key, node.toTree()));
    return trees;
  }

  DatalogException error(String cause) {
    return new DatalogException(ErrorKind.BAD_STATEMENT, span, cause, null);
  }

  DatalogException unsupported(String what) {
    return new DatalogException(ErrorKind.UNSUPPORTED, span, what + " is not supported", null);
  }
}
