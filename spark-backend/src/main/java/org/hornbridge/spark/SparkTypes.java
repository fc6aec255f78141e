package org.hornbridge.spark;

import com.google.common.collect.ImmutableMap;
import java.math.BigDecimal;
import java.time.OffsetDateTime;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructType;
import org.hornbridge.catalog.StoredColumn;
import org.hornbridge.value.Conversions;
import org.hornbridge.value.JavaValues;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/** Converts between Spark's types and values and those of rules. */
final class SparkTypes {
  private static final Map<String, Type> BY_NAME =
      ImmutableMap.<String, Type>builder()
          .put("void", Type.NULL)
          .put("boolean", Type.BOOLEAN)
          .put("tinyint", Type.of(TypeKind.TINYINT))
          .put("smallint", Type.of(TypeKind.SMALLINT))
          .put("int", Type.INTEGER)
          .put("bigint", Type.BIGINT)
          .put("float", Type.of(TypeKind.REAL))
          .put("double", Type.DOUBLE)
          .put("binary", Type.BINARY)
          .put("date", Type.DATE)
          .put("timestamp_ntz", Type.of(TypeKind.TIMESTAMP, 6))
          .put("timestamp", Type.of(TypeKind.TIMESTAMP_TZ, 6))
          .buildOrThrow();

  private SparkTypes() {}

  static List<StoredColumn> columns(StructType row) {
    return Stream.of(row.fields())
        .map(
            field ->
                new StoredColumn(
                    field.name(),
                    type(field.dataType()),
                    field.dataType().sql(),
                    !field.dataType().simpleString().matches("float|array.*|string .*")
                        && !field.metadata().contains("__CHAR_VARCHAR_TYPE_STRING")))
        .toList();
  }

  private static @Nullable Type type(DataType type) {
    if (type instanceof ArrayType array) {
      Type element = type(array.elementType());
      return element == null ? null : Type.listOf(element);
    }
    return type instanceof DecimalType decimal
        ? Type.decimal(decimal.precision(), decimal.scale())
        : type instanceof StringType ? Type.TEXT : BY_NAME.get(type.simpleString());
  }

  /**
   * A value of a type that rules lack is converted to text. Only plain SQL can return such a value.
   */
  static @Nullable Object fromSpark(@Nullable Object value, Type type) {
    if (value instanceof scala.collection.Seq<?> list && type.kind() == TypeKind.LIST) {
      return Values.list(
          scala.jdk.javaapi.CollectionConverters.asJava(list).stream()
              .map(element -> fromSpark(element, type.element()))
              .toList());
    }
    if (value instanceof BigDecimal number) {
      return Conversions.fitDecimal(number, Type.decimal(Type.MAX_DIGITS, type.scale()));
    }
    return value != null && type.kind().isText() ? value.toString() : JavaValues.fromJava(value);
  }

  static @Nullable Object toSpark(@Nullable Object value) {
    return value instanceof OffsetDateTime time
        ? time.toInstant()
        : JavaValues.toJava(value, Type.ANY);
  }
}
