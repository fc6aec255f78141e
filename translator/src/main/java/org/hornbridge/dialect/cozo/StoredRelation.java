package org.hornbridge.dialect.cozo;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.catalog.TableDetails;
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
 * A table as a stored relation. What SQL's types cannot say of a column stands in its remark, as in
 * {@code CozoScript key: [Int; 2] default [0, 0]}. Tables hold that form, so it must not change.
 */
final class StoredRelation {
  private static final String REMARK = "CozoScript";

  /** A column, with the text of its default if it has one. */
  record Column(
      TableDetails.Field field, CozoColumnType type, boolean isKey, @Nullable Term initial) {
    /**
     * A new column. A key of no one type stores null as JSON, so that it can be in a primary key.
     */
    static Column define(
        String name, CozoColumnType type, boolean isKey, @Nullable Term defaultValue) {
      boolean nullable =
          type.nullable() && !(isKey && type.sql() == null && !type.name().equals("Json"));
      String remark =
          REMARK
              + (isKey ? " key: " : ": ")
              + type
              + (defaultValue == null ? "" : " default " + defaultValue.span().text());
      return new Column(
          new TableDetails.Field(
              name,
              requireNonNullElse(type.sql(), Type.TEXT),
              type.sql() == null,
              nullable,
              isKey,
              false,
              remark),
          type,
          isKey,
          defaultValue);
    }

    boolean isOurs() {
      return field.remark().startsWith(REMARK);
    }

    /** What to store for a value. */
    @Nullable Object write(@Nullable Object given) {
      Object value = type.coerce(given, Identifier.written(field.name()));
      if (!field.isJson() || (value == null && field.nullable())) {
        return value;
      }
      return type.name().equals("Json") ? String.valueOf(value) : TaggedJson.write(value);
    }

    @Nullable Object read(@Nullable Object stored) {
      if (stored instanceof String text && field.isJson()) {
        return type.name().equals("Json")
            ? JsonValue.of(JsonValue.parse(text))
            : TaggedJson.read(text);
      }
      return Conversions.convert(
          stored, BuiltinFunctions.withoutDecimals(requireNonNullElse(field.type(), Type.ANY)));
    }

    /** The function that reads it in a plan, or null if its values are right as they are. */
    @Nullable ScalarFunction reader() {
      if (field.isJson()) {
        return BuiltinFunction.of(
            type.name().equals("Json") ? "stored json" : "stored value",
            1,
            Type.ANY,
            arguments -> read(arguments.get(0)));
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
      throw CozoFrontEnd.refusal(
          "an ephemeral relation, which belongs to imperative scripts,", span);
    }
    return Identifier.of(written);
  }

  static TableDetails require(String name, Span span, ParseContext parseContext) {
    TableDetails table = parseContext.tables().details(name(name, span));
    if (table == null) {
      throw new DatalogException(
          ErrorKind.UNKNOWN_RELATION,
          span,
          "no stored relation, table or view is named " + name,
          SpellingSuggestions.suggest(
              name,
              parseContext.tables().names().stream().map(Identifier::written).toList(),
              "Make it with :create."));
    }
    return table;
  }

  /** A table that has no key is all key. */
  static List<Column> columns(TableDetails table, ParseContext parseContext) {
    List<Column> columns =
        table.fields().stream().map(field -> column(field, parseContext)).toList();
    return columns.stream().anyMatch(column -> column.isKey || column.isOurs())
        ? columns
        : columns.stream()
            .map(column -> new Column(column.field, column.type, true, null))
            .toList();
  }

  static Column column(TableDetails.Field field, ParseContext parseContext) {
    if (!field.remark().matches("(?s)" + REMARK + "( key)?: .*")) {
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
            .span(REMARK.length(), field.remark().length());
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
