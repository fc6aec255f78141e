package org.hornbridge.value;

import static java.util.stream.Collectors.joining;

import java.math.BigDecimal;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Writes values as text, whatever the default locale. */
public final class ValueText {
  private static final DateTimeFormatter TIME = DateTimeFormatter.ISO_LOCAL_TIME;
  private static final DateTimeFormatter OFFSET =
      new DateTimeFormatterBuilder().appendOffset("+HH:mm:ss", "+00").toFormatter(Locale.ROOT);

  private ValueText() {}

  /** The value as SQL's cast to text gives it. */
  public static String plain(@Nullable Object value) {
    if (value instanceof BigDecimal number) {
      return number.toPlainString();
    }
    if (value instanceof Boolean truth) {
      return truth ? "TRUE" : "FALSE";
    }
    if (TemporalValues.infinitySign(value) != 0) {
      return TemporalValues.infinitySign(value) > 0 ? "infinity" : "-infinity";
    }
    if (value instanceof LocalTime time) {
      return TIME.format(time);
    }
    if (value instanceof OffsetTime time) {
      return TIME.format(time) + OFFSET.format(time);
    }
    if (value instanceof LocalDateTime time) {
      return time.toLocalDate() + " " + TIME.format(time);
    }
    if (value instanceof OffsetDateTime time) {
      return plain(time.toLocalDateTime()) + OFFSET.format(time);
    }
    if (value instanceof List<?> list) {
      return list.stream().map(ValueText::plain).collect(joining(", ", "[", "]"));
    }
    if (value instanceof CompoundValue compound) {
      return compound(compound, ValueText::plain);
    }
    return String.valueOf(value);
  }

  /** The value as the standard dialect writes it, for plans and messages. */
  public static String literal(@Nullable Object value) {
    if (value instanceof String text) {
      String escaped = text.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n");
      return '"' + escaped + '"';
    }
    if (value instanceof List<?> list) {
      return list.stream().map(ValueText::literal).collect(joining(", ", "[", "]"));
    }
    if (value instanceof CompoundValue compound) {
      return compound(compound, ValueText::literal);
    }
    if (value == null || value instanceof Boolean) {
      return String.valueOf(value);
    }
    if (value instanceof Number || value instanceof JsonValue) {
      return plain(value);
    }
    String kind = Types.of(value).kind().name().replace("_TZ", "").toLowerCase(Locale.ROOT);
    return kind + " " + literal(plain(value));
  }

  /** A literal cut to a length that suits a message. */
  public static String brief(@Nullable Object value) {
    String text = literal(value);
    return text.length() <= 60 ? text : text.substring(0, 57) + "...";
  }

  private static String compound(CompoundValue value, Function<@Nullable Object, String> field) {
    if (value.tag().isEmpty()) {
      return value.fields().stream().map(field).collect(joining(", ", "[", "]"));
    }
    if (value.fields().isEmpty()) {
      return value.tag();
    }
    return value.tag() + value.fields().stream().map(field).collect(joining(", ", "(", ")"));
  }
}
