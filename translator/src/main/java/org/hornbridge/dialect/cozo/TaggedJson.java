package org.hornbridge.dialect.cozo;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.apache.calcite.avatica.util.ByteString;
import org.hornbridge.value.Conversions;
import org.hornbridge.value.JsonValue;
import org.hornbridge.value.Type;
import org.hornbridge.value.Types;
import org.hornbridge.value.ValueText;
import org.jspecify.annotations.Nullable;

/**
 * Encodes any value as JSON, for a column that has no single SQL type. A value that JSON can
 * represent is written directly, with a point or an exponent in every float. Any other is an object
 * with one field, whose name is a type tag. This format is persistent, so it must not change.
 */
final class TaggedJson {
  private static final String JSON = "$json";
  private static final String BYTES = "$bytes";
  private static final Map<String, Type> TYPES_BY_TAG =
      Map.of(
          "$uuid",
          Type.UUID,
          "$float",
          Type.DOUBLE,
          "$date",
          Type.DATE,
          "$time",
          Type.TIME,
          "$time_tz",
          Type.TIME_TZ,
          "$timestamp",
          Type.TIMESTAMP,
          "$timestamp_tz",
          Type.TIMESTAMP_TZ);

  private TaggedJson() {}

  static String write(@Nullable Object value) {
    return JsonValue.of(toTree(value)).text();
  }

  /** An object without a tag, which SQL may have written, is read as a JSON document. */
  static @Nullable Object read(String text) {
    return fromTree(JsonValue.parse(text));
  }

  private static @Nullable Object toTree(@Nullable Object value) {
    if (value instanceof List<?> list) {
      return list.stream().map(TaggedJson::toTree).toList();
    } else if (value instanceof JsonValue) {
      return Map.of(JSON, value);
    } else if (value instanceof ByteString bytes) {
      return Map.of(BYTES, bytes.toBase64String());
    } else if (value instanceof Double number && Math.abs(number) < 1e16) {
      // A larger float is tagged, since H2 may drop its exponent and make it look like an integer.
      return value;
    }
    return TYPES_BY_TAG.entrySet().stream()
        .filter(tag -> tag.getValue().equals(Types.of(value)))
        .findFirst()
        .<Object>map(tag -> Map.of(tag.getKey(), ValueText.plain(value)))
        .orElse(value);
  }

  private static @Nullable Object fromTree(@Nullable Object tree) {
    if (tree instanceof List<?> list) {
      return list.stream().map(TaggedJson::fromTree).toList();
    }
    if (tree instanceof Map<?, ?> object && object.size() == 1) {
      Map.Entry<?, ?> field = object.entrySet().iterator().next();
      Type type = TYPES_BY_TAG.get(field.getKey());
      if (field.getKey().equals(JSON)) {
        return JsonValue.of(field.getValue());
      } else if (field.getKey().equals(BYTES)) {
        return BuiltinFunctions.get("decode_base64")
            .body()
            .apply(new BuiltinArguments(BYTES, Collections.singletonList(field.getValue())));
      } else if (type != null) {
        return Conversions.convert(field.getValue(), type);
      }
    }
    return JsonValue.toValue(tree);
  }
}
