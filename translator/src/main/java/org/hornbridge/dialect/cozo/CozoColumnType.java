package org.hornbridge.dialect.cozo;

import static java.util.stream.Collectors.joining;

import com.google.common.collect.BiMap;
import com.google.common.collect.ImmutableBiMap;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.calcite.avatica.util.ByteString;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.dialect.syntax.ParserSupport;
import org.hornbridge.grammar.CozoParser;
import org.hornbridge.value.JsonValue;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/**
 * The type of a stored column.
 *
 * @param name the name of a scalar type, "[]" for a list, "()" for a tuple, or "SQL" for a type
 *     that CozoScript lacks
 * @param length the length of a list, or -1 for any length
 */
record CozoColumnType(
    String name, List<CozoColumnType> elementTypes, long length, boolean nullable) {
  static final CozoColumnType NULLABLE_ANY = new CozoColumnType("Any", List.of(), -1, true);

  private static final BiMap<String, Type> SCALAR_TYPES =
      ImmutableBiMap.of(
          "Int",
          Type.BIGINT,
          "Float",
          Type.DOUBLE,
          "Bool",
          Type.BOOLEAN,
          "String",
          Type.TEXT,
          "Bytes",
          Type.BINARY,
          "Uuid",
          Type.UUID);

  static CozoColumnType read(CozoParser.TypeContext type, ParserSupport syntax, TermReader terms) {
    String name = type.list != null ? "[]" : type.tuple != null ? "()" : type.name().getText();
    if (name.equals("Validity")) {
      throw CozoFrontEnd.unsupported("time travel", syntax.span(type));
    }
    if (type.name() != null && !SCALAR_TYPES.containsKey(name) && !name.matches("Any|Json")) {
      throw new DatalogException(
          ErrorKind.TYPE_CLASH,
          syntax.span(type),
          "there is no type named " + name,
          "Use Int, Float, Bool, String, Bytes, Uuid, Json or Any.");
    }
    return new CozoColumnType(
        name,
        type.type().stream().map(part -> read(part, syntax, terms)).toList(),
        type.expression() == null
            ? -1
            : new BuiltinArguments(
                    "a length", Collections.singletonList(terms.evaluate(type.expression())))
                .integer(0),
        type.nullable != null);
  }

  /** The type of a column that was defined in SQL. */
  static CozoColumnType of(Type sql, boolean nullable) {
    if (sql.kind() == TypeKind.LIST) {
      return new CozoColumnType("[]", List.of(of(sql.element(), true)), -1, nullable);
    }
    Type plain = BuiltinFunctions.withoutDecimals(sql);
    TypeKind kind = plain.kind();
    Type widest =
        kind.isInteger()
            ? Type.BIGINT
            : kind.isFloating() ? Type.DOUBLE : kind.isText() ? Type.TEXT : Type.of(kind);
    return new CozoColumnType(
        SCALAR_TYPES.inverse().getOrDefault(widest, "SQL"), List.of(), -1, nullable);
  }

  /** The SQL type that stores its values directly, or null if they are stored as JSON. */
  @Nullable Type sqlType() {
    Type element = name.equals("[]") ? SCALAR_TYPES.get(elementTypes.get(0).name) : null;
    return element != null ? Type.listOf(element) : SCALAR_TYPES.get(name);
  }

  /** Converts a value to this type, or throws if it does not fit. */
  @Nullable Object coerce(@Nullable Object value, String column) {
    BuiltinArguments arguments =
        new BuiltinArguments(
            "the column " + column + ", of type " + this + ",", Collections.singletonList(value));
    if (value == null) {
      if (!nullable) {
        throw arguments.badArgument("a value", null);
      }
      return null;
    }
    return switch (name) {
      case "Int" -> arguments.integer(0);
      case "Float" -> arguments.floating(0);
      case "Bool" -> arguments.bool(0);
      case "String" -> arguments.text(0);
      case "Bytes" ->
          value instanceof ByteString
              ? value
              : BuiltinFunctions.get("decode_base64").body().apply(arguments);
      case "Uuid" -> BuiltinFunctions.get("to_uuid").body().apply(arguments);
      case "Json" -> JsonValue.of(JsonBuiltins.toTree(value));
      case "[]", "()" -> elements(arguments, column);
      default -> value;
    };
  }

  private List<@Nullable Object> elements(BuiltinArguments arguments, String column) {
    List<?> list = arguments.list(0);
    long expectedLength = name.equals("()") ? elementTypes.size() : length;
    if (expectedLength >= 0 && expectedLength != list.size()) {
      throw arguments.badArgument("a list of " + expectedLength, list);
    }
    return Values.list(
        IntStream.range(0, list.size())
            .mapToObj(i -> elementTypes.get(name.equals("()") ? i : 0).coerce(list.get(i), column))
            .toList());
  }

  @Override
  public String toString() {
    String inner =
        elementTypes.stream().map(CozoColumnType::toString).collect(joining(","))
            + (length < 0 ? "" : ";" + length);
    return (name.matches("\\w+") ? name : name.charAt(0) + inner + name.charAt(1))
        + (nullable ? "?" : "");
  }
}
