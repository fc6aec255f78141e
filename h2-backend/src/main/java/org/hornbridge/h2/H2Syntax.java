package org.hornbridge.h2;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.apache.calcite.avatica.util.ByteString;
import org.h2.engine.Constants;
import org.hornbridge.backend.BackendSqlWriter;
import org.hornbridge.value.TemporalValues;
import org.hornbridge.value.Type;
import org.hornbridge.value.ValueText;
import org.jspecify.annotations.Nullable;

/** Writes names, types and values in H2's SQL. */
class H2Syntax implements BackendSqlWriter {
  private static final Pattern SIZE = Pattern.compile("\\([^)]*\\)");

  private final Supplier<H2DatabaseSettings.Current> settings;

  H2Syntax(Supplier<H2DatabaseSettings.Current> settings) {
    this.settings = settings;
  }

  /** Under ALLOW_LITERALS NONE, not even the size of a type may be written. */
  boolean allowsSizes() {
    return settings.get().allowLiterals() != Constants.ALLOW_LITERALS_NONE;
  }

  @Override
  public boolean allowsLiterals() {
    return settings.get().allowLiterals() == Constants.ALLOW_LITERALS_ALL;
  }

  @Override
  public boolean comparesTextExactly() {
    return !settings.get().hasCollation() && !settings.get().ignoresCase();
  }

  @Override
  public boolean hasHashJoins() {
    return false;
  }

  @Override
  public boolean canRepresent(@Nullable Object value) {
    return value instanceof List<?> list
        ? list.stream().allMatch(this::canRepresent)
        : TemporalValues.infinitySign(value) == 0;
  }

  /** A cast to a type without its size would round. COALESCE gives the type, and does not round. */
  @Override
  public String parameterMarker(Type type) {
    return allowsSizes()
        ? BackendSqlWriter.super.parameterMarker(type)
        : "COALESCE(?, CAST(NULL AS " + withoutSizes(requireNonNull(typeName(type))) + "))";
  }

  private static String withoutSizes(String typeName) {
    return SIZE.matcher(typeName.replaceFirst("NUMERIC|DECIMAL", "DECFLOAT")).replaceAll("");
  }

  @Override
  public @Nullable String typeName(Type type) {
    return switch (type.kind()) {
      case ANY -> null;
      case NULL -> "BOOLEAN";
      case DECIMAL ->
          type.scale() == Type.UNSPECIFIED
              ? "DECFLOAT"
              : "NUMERIC(" + type.precision() + ", " + type.scale() + ")";
      // REAL and CHAR values are held in the wider type's representation.
      case REAL, DOUBLE -> "DOUBLE PRECISION";
      case CHAR, VARCHAR -> "VARCHAR_CASESENSITIVE";
      case TIME, TIMESTAMP -> type.kind() + "(9)";
      case TIME_TZ -> "TIME(9) WITH TIME ZONE";
      case TIMESTAMP_TZ -> "TIMESTAMP(9) WITH TIME ZONE";
      case LIST -> {
        String element = typeName(type.element());
        yield element == null ? null : element + " ARRAY";
      }
      default -> type.sqlName();
    };
  }

  @Override
  public String permittedColumnType(Type type) {
    return allowsSizes()
        ? columnType(type)
        : withoutSizes(columnType(type).replaceFirst("^CHAR", "VARCHAR"));
  }

  @Override
  public String columnType(Type type) {
    String size = type.precision() == Type.UNSPECIFIED ? "" : "(" + type.precision() + ")";
    return switch (type.kind()) {
      case ANY, NULL -> "VARCHAR";
      case REAL -> "REAL";
      case DECIMAL -> requireNonNull(typeName(type)).replace("NUMERIC", "DECIMAL");
      case CHAR, VARCHAR, BINARY, TIME, TIMESTAMP -> type.sqlName() + size;
      case TIME_TZ, TIMESTAMP_TZ -> type.sqlName().replaceFirst(" ", size + " ");
      case LIST -> columnType(type.element()) + " ARRAY";
      default -> requireNonNull(typeName(type));
    };
  }

  @Override
  public String literal(@Nullable Object value, Type type) {
    String text;
    if (value == null || value instanceof Boolean || value instanceof Long) {
      text = ValueText.plain(value);
    } else if (value instanceof ByteString bytes) {
      text = "X'" + bytes + "'";
    } else if (value instanceof List<?> list) {
      text =
          list.stream().map(v -> literal(v, type.element())).collect(joining(", ", "ARRAY[", "]"));
    } else {
      text = org.h2.util.StringUtils.quoteStringSQL(ValueText.plain(value));
    }
    boolean needsNoCast =
        value instanceof Boolean
            || (value instanceof Long && type.equals(Type.INTEGER) && !text.startsWith("-"));
    return needsNoCast ? text : "CAST(" + text + " AS " + typeName(type) + ")";
  }

  @Override
  public String jsonType() {
    return "JSON";
  }

  @Override
  public String parseJson(String text) {
    return text + " FORMAT JSON";
  }

  @Override
  public String stringLiteral(String value) {
    return org.h2.util.StringUtils.quoteStringSQL(value);
  }
}
