package org.hornbridge.dialect.cozo;

import com.google.common.primitives.Bytes;
import com.google.common.primitives.Longs;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.calcite.avatica.util.ByteString;
import org.hornbridge.dialect.syntax.ParserSupport;
import org.hornbridge.value.JsonValue;
import org.hornbridge.value.Type;
import org.hornbridge.value.ValueText;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/** Functions on JSON documents. */
final class JsonBuiltins {
  private JsonBuiltins() {}

  static List<BuiltinFunction> all() {
    return List.of(
        BuiltinFunction.of(
            "json", 1, Type.ANY, arguments -> JsonValue.of(toTree(arguments.get(0)))),
        BuiltinFunction.of(
            "parse_json",
            1,
            Type.ANY,
            arguments -> JsonValue.of(JsonValue.parse(arguments.text(0)))),
        BuiltinFunction.of(
            "dump_json",
            1,
            Type.TEXT,
            arguments -> arguments.as(0, JsonValue.class, "JSON").text()),
        BuiltinFunction.of(
            "json_to_scalar",
            1,
            Type.ANY,
            arguments ->
                arguments.get(0) instanceof JsonValue json
                    ? JsonValue.toValue(json.tree())
                    : arguments.get(0)),
        BuiltinFunction.of(
            "json_object", 0, BuiltinFunction.VARIADIC, types -> Type.ANY, JsonBuiltins::object),
        BuiltinFunction.of(
            "set_json_path",
            3,
            Type.ANY,
            arguments ->
                JsonValue.of(
                    editPath(
                        toTree(arguments.get(0)),
                        arguments.elements(1),
                        0,
                        Optional.of(JsonValue.of(toTree(arguments.get(2))))))),
        BuiltinFunction.of(
            "remove_json_path",
            2,
            Type.ANY,
            arguments ->
                JsonValue.of(
                    editPath(
                        toTree(arguments.get(0)), arguments.elements(1), 0, Optional.empty()))));
  }

  /** Converts a value to a JSON tree. Bytes and UUIDs become arrays of numbers. */
  static @Nullable Object toTree(@Nullable Object value) {
    if (value instanceof UUID id) {
      return toTree(
          new ByteString(
              Bytes.concat(
                  Longs.toByteArray(id.getMostSignificantBits()),
                  Longs.toByteArray(id.getLeastSignificantBits()))));
    }
    if (value instanceof ByteString bytes) {
      return Bytes.asList(bytes.getBytes()).stream().map(Byte::toUnsignedLong).toList();
    }
    return value instanceof JsonValue json
        ? json.tree()
        : value instanceof List<?> list ? list.stream().map(JsonBuiltins::toTree).toList() : value;
  }

  /** Returns a string unchanged, a UUID or a time as SQL formats it, and anything else as JSON. */
  static String toText(@Nullable Object value) {
    if (value instanceof UUID || value instanceof java.time.temporal.Temporal) {
      return ValueText.plain(value);
    }
    return toTree(value) instanceof String text ? text : JsonValue.of(toTree(value)).text();
  }

  private static JsonValue object(BuiltinArguments arguments) {
    if (arguments.size() % 2 != 0) {
      throw arguments.badArgument("a value for each key", arguments.all());
    }
    Map<String, @Nullable Object> fields = new HashMap<>();
    for (int i = 0; i < arguments.size(); i += 2) {
      fields.put(toText(arguments.get(i)), toTree(arguments.get(i + 1)));
    }
    return JsonValue.of(fields);
  }

  static @Nullable Object get(BuiltinArguments arguments) {
    BuiltinArguments path =
        arguments.get(1) instanceof List<?>
            ? arguments.elements(1)
            : new BuiltinArguments(arguments.function(), arguments.all().subList(1, 2));
    Object part = toTree(arguments.get(0));
    for (int i = 0; i < path.size(); i++) {
      if (part instanceof Map<?, ?> object && object.containsKey(toText(path.get(i)))) {
        part = object.get(toText(path.get(i)));
      } else if (part instanceof List<?> array
          && path.integer(i) >= 0
          && path.integer(i) < array.size()) {
        part = array.get((int) path.integer(i));
      } else {
        throw arguments.badArgument("a path that the document has", arguments.get(1));
      }
    }
    return JsonValue.toValue(part);
  }

  /**
   * Copies a tree, setting the node at a path, or removing it if {@code part} is empty. Missing
   * parent nodes are created.
   */
  private static @Nullable Object editPath(
      @Nullable Object tree, BuiltinArguments path, int depth, Optional<JsonValue> part) {
    if (depth == path.size()) {
      return part.orElseThrow(() -> path.badArgument("a path", path.all()));
    }
    boolean removes = part.isEmpty() && depth == path.size() - 1;
    if (tree instanceof Map<?, ?> object && depth < ParserSupport.MAX_NESTING) {
      Map<Object, @Nullable Object> fields = new HashMap<>(object);
      String key = toText(path.get(depth));
      if (removes) {
        fields.remove(key);
      } else {
        fields.put(key, editPath(fields.getOrDefault(key, Map.of()), path, depth + 1, part));
      }
      return fields;
    }
    if (!(tree instanceof List<?> array)
        || path.integer(depth) < 0
        || (removes && path.integer(depth) >= array.size())) {
      throw path.badArgument("a path that the document can have", path.all());
    }
    Values.checkLength(path.integer(depth));
    int index = (int) path.integer(depth);
    List<@Nullable Object> elements = new ArrayList<>(array);
    elements.addAll(Collections.nCopies(Math.max(0, index + 1 - array.size()), null));
    if (removes) {
      elements.remove(index);
    } else {
      elements.set(index, editPath(elements.get(index), path, depth + 1, part));
    }
    return elements;
  }

  static JsonValue merge(BuiltinArguments arguments) {
    Object merged = null;
    for (int i = 0; i < arguments.size(); i++) {
      merged = merge(merged, arguments.as(i, JsonValue.class, "JSON").tree());
    }
    return JsonValue.of(merged);
  }

  private static @Nullable Object merge(@Nullable Object left, @Nullable Object right) {
    if (left instanceof Map<?, ?> first && right instanceof Map<?, ?> second) {
      Map<Object, @Nullable Object> both = new HashMap<>(first);
      second.forEach((key, value) -> both.put(key, merge(first.get(key), value)));
      return both;
    }
    return left instanceof List<?> first && right instanceof List<?> second
        ? Stream.concat(first.stream(), second.stream()).toList()
        : right;
  }
}
