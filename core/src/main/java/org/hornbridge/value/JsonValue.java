package org.hornbridge.value;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.io.JsonStringEncoder;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.jspecify.annotations.Nullable;

/**
 * A JSON document as a value. Its text is compact and its keys are sorted, so equal documents are
 * equal values.
 */
public record JsonValue(String text) implements Comparable<JsonValue> {
  /** Initialises the mapper lazily, since most programs have no JSON. */
  private static final class Parser {
    static final ObjectMapper MAPPER =
        new ObjectMapper().enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);
  }

  /**
   * The document for a tree of maps, lists and values. A value that JSON cannot represent becomes a
   * string, or null if it is a number.
   */
  public static JsonValue of(@Nullable Object tree) {
    if (tree instanceof JsonValue json) {
      return json;
    }
    StringBuilder text = new StringBuilder();
    write(tree, text);
    return new JsonValue(text.toString());
  }

  /**
   * Reads a text into sorted maps, lists, text, {@code Long}, {@code Double}, {@code Boolean} and
   * null.
   */
  public static @Nullable Object parse(String text) {
    try {
      return normalise(Parser.MAPPER.readValue(text, Object.class));
    } catch (JsonProcessingException e) {
      throw new DatalogException(
          ErrorKind.BAD_CONVERSION,
          ValueText.brief(text) + " is not JSON: " + e.getOriginalMessage());
    }
  }

  /** A new tree, which the caller may change. */
  public @Nullable Object tree() {
    return parse(text);
  }

  /** A part of a tree as a value: a scalar as itself, and anything else as a document. */
  public static @Nullable Object toValue(@Nullable Object tree) {
    return tree instanceof Map<?, ?> || tree instanceof List<?> ? of(tree) : tree;
  }

  /** The same, except that an array becomes a list of such values. */
  public static @Nullable Object toValueWithLists(@Nullable Object tree) {
    return tree instanceof List<?> list
        ? list.stream().map(JsonValue::toValueWithLists).toList()
        : toValue(tree);
  }

  private static @Nullable Object normalise(@Nullable Object tree) {
    if (tree instanceof Map<?, ?> object) {
      Map<String, @Nullable Object> sorted = new TreeMap<>(Values::compare);
      object.forEach((key, value) -> sorted.put(String.valueOf(key), normalise(value)));
      return sorted;
    }
    if (tree instanceof List<?> array) {
      return array.stream()
          .map(JsonValue::normalise)
          .collect(Collectors.toCollection(ArrayList::new));
    }
    if (tree instanceof Integer || tree instanceof Long) {
      return ((Number) tree).longValue();
    }
    return tree instanceof Number number ? Values.normaliseZero(number.doubleValue()) : tree;
  }

  private static void write(@Nullable Object tree, StringBuilder text) {
    Values.checkLength(text.length());
    String separator = "";
    if (tree instanceof Map<?, ?> object) {
      text.append('{');
      for (Object key : object.keySet().stream().sorted(Values::compare).toList()) {
        write(key, text.append(separator));
        write(object.get(key), text.append(':'));
        separator = ",";
      }
      text.append('}');
    } else if (tree instanceof List<?> array) {
      text.append('[');
      for (Object element : array) {
        write(element, text.append(separator));
        separator = ",";
      }
      text.append(']');
    } else if (tree instanceof Double number) {
      text.append(Double.isFinite(number) ? formatDouble(number) : "null");
    } else if (tree == null
        || tree instanceof Boolean
        || tree instanceof Number
        || tree instanceof JsonValue) {
      text.append(tree);
    } else {
      text.append('"')
          .append(JsonStringEncoder.getInstance().quoteAsString(ValueText.plain(tree)))
          .append('"');
    }
  }

  /** Formats a double with a point or an exponent, so that it is not read back as an integer. */
  private static String formatDouble(double value) {
    if (value != 0 && (Math.abs(value) >= 1e16 || Math.abs(value) < 1e-5)) {
      return Double.toString(value).replace(".0E", "E").replace('E', 'e');
    }
    BigDecimal exact = BigDecimal.valueOf(value).stripTrailingZeros();
    return exact.setScale(Math.max(1, exact.scale())).toPlainString();
  }

  @Override
  public int compareTo(JsonValue other) {
    return Values.compare(text, other.text);
  }

  @Override
  public String toString() {
    return text;
  }
}
