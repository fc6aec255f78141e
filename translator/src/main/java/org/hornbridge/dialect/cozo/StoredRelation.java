package org.hornbridge.dialect.cozo;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.catalog.TableColumnMetadata;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.SourceText;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.diagnostic.SpellingSuggestions;
import org.hornbridge.dialect.syntax.ParserSupport;
import org.hornbridge.function.ScalarFunction;
import org.hornbridge.grammar.CozoParser;
import org.hornbridge.program.ParseContext;
import org.hornbridge.program.Term;
import org.hornbridge.value.Conversions;
import org.hornbridge.value.JsonValue;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/**
 * Maps a table to a stored relation. What SQL's types cannot express is kept in the column's
 * remark, as in {@code CozoScript key: [Int; 2] default [0, 0]}. That format is persistent, so it
 * must not change.
 */
final class StoredRelation {
  private static final String REMARK_PREFIX = "CozoScript";

  /** A column, with its CozoScript default expression if it has one. */
  record Column(
      TableColumnMetadata.Field field,
      CozoColumnType type,
      boolean isKey,
      @Nullable Term defaultValue) {
    /**
     * Defines a new column. A key column that is stored as tagged JSON encodes null as JSON too, so
     * that it can be part of a primary key.
     */
    static Column define(
        String name, CozoColumnType type, boolean isKey, @Nullable Term defaultValue) {
      boolean nullable =
          type.nullable() && !(isKey && type.sqlType() == null && !type.name().equals("Json"));
      String remark =
          REMARK_PREFIX
              + (isKey ? " key: " : ": ")
              + type
              + (defaultValue == null ? "" : " default " + defaultValue.span().text());
      return new Column(
          new TableColumnMetadata.Field(
              name,
              requireNonNullElse(type.sqlType(), Type.TEXT),
              type.sqlType() == null,
              nullable,
              isKey,
              false,
              remark),
          type,
          isKey,
          defaultValue);
    }

    boolean isCozoDefined() {
      return field.remark().startsWith(REMARK_PREFIX);
    }

    /** Coerces a value to the column's type, and converts it to its stored form. */
    @Nullable Object encode(@Nullable Object input) {
      Object value = type.coerce(input, Identifier.toSourceText(field.name()));
      if (!field.isJson() || (value == null && field.nullable())) {
        return value;
      }
      return type.name().equals("Json") ? String.valueOf(value) : TaggedJson.write(value);
    }

    @Nullable Object decode(@Nullable Object stored) {
      if (stored instanceof String text && field.isJson()) {
        return type.name().equals("Json")
            ? JsonValue.of(JsonValue.parse(text))
            : TaggedJson.read(text);
      }
      return Conversions.convert(
          stored, BuiltinFunctions.withoutDecimals(requireNonNullElse(field.type(), Type.ANY)));
    }

    /** The function that decodes the column in a plan, or null if it needs no decoding. */
    @Nullable ScalarFunction decoder() {
      if (field.isJson()) {
        return BuiltinFunction.of(
            type.name().equals("Json") ? "stored json" : "stored value",
            1,
            Type.ANY,
            arguments -> decode(arguments.get(0)));
      }
      return field.type() == null
              || BuiltinFunctions.withoutDecimals(field.type()).equals(field.type())
          ? null
          : BuiltinFunctions.FROM_SQL;
    }
  }

  private StoredRelation() {}

  static Identifier name(String written, Span span) {
    if (written.startsWith("_")) {
      throw CozoFrontEnd.unsupported(
          "an ephemeral relation, which belongs to imperative scripts,", span);
    }
    return Identifier.of(written);
  }

  static TableColumnMetadata require(String name, Span span, ParseContext parseContext) {
    TableColumnMetadata table = parseContext.tables().details(name(name, span));
    if (table == null) {
      throw new DatalogException(
          ErrorKind.UNKNOWN_RELATION,
          span,
          "no stored relation, table or view is named " + name,
          SpellingSuggestions.suggest(
              name,
              parseContext.tables().names().stream().map(Identifier::toSourceText).toList(),
              "Make it with :create."));
    }
    return table;
  }

  /** If a table has no key, all its columns form the key. */
  static List<Column> columns(TableColumnMetadata table, ParseContext parseContext) {
    List<Column> columns =
        table.fields().stream().map(field -> column(field, parseContext)).toList();
    return columns.stream().anyMatch(column -> column.isKey || column.isCozoDefined())
        ? columns
        : columns.stream()
            .map(column -> new Column(column.field, column.type, true, null))
            .toList();
  }

  static Column column(TableColumnMetadata.Field field, ParseContext parseContext) {
    if (!field.remark().matches("(?s)" + REMARK_PREFIX + "( key)?: .*")) {
      return new Column(
          field,
          field.isJson()
              ? new CozoColumnType("Json", List.of(), -1, field.nullable())
              : CozoColumnType.of(requireNonNullElse(field.type(), Type.ANY), field.nullable()),
          field.isKey(),
          null);
    }
    Span text =
        new SourceText("the remark of the column " + field.name(), field.remark())
            .span(REMARK_PREFIX.length(), field.remark().length());
    ParserSupport syntax = new ParserSupport(text.source());
    CozoParser.RemarkContext remark = CozoFrontEnd.parser(text, syntax).remark();
    TermReader terms = new TermReader(syntax, parseContext, List.of(), null);
    return new Column(
        field,
        CozoColumnType.read(remark.type(), syntax, terms),
        remark.key != null,
        remark.expression() == null ? null : terms.term(remark.expression()));
  }
}
