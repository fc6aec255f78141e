package org.hornbridge.dialect.cozo;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import org.hornbridge.catalog.Name;
import org.hornbridge.catalog.TableDetails;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Fault;
import org.hornbridge.diagnostic.Source;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.diagnostic.Spelling;
import org.hornbridge.dialect.syntax.Syntax;
import org.hornbridge.function.ScalarFunction;
import org.hornbridge.grammar.CozoParser;
import org.hornbridge.program.Surroundings;
import org.hornbridge.program.Term;
import org.hornbridge.value.Conversions;
import org.hornbridge.value.Json;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/**
 * A table as a stored relation. What SQL's types cannot say of a column stands in its remark, as in
 * {@code CozoScript key: [Int; 2] default [0, 0]}. Tables hold that form, so it must not change.
 */
final class StoredRelation {
  private static final String REMARK = "CozoScript";

  /** A column, with the text of its default if it has one. */
  record Column(TableDetails.Field field, ColumnType type, boolean isKey, @Nullable Term initial) {
    /**
     * A new column. A key of no one type stores null as JSON, so that it can be in a primary key.
     */
    static Column define(String name, ColumnType type, boolean isKey, @Nullable Term initial) {
      boolean nullable =
          type.nullable() && !(isKey && type.sql() == null && !type.name().equals("Json"));
      String remark =
          REMARK
              + (isKey ? " key: " : ": ")
              + type
              + (initial == null ? "" : " default " + initial.span().text());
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
          initial);
    }

    boolean isOurs() {
      return field.remark().startsWith(REMARK);
    }

    /** What to store for a value. */
    @Nullable Object write(@Nullable Object given) {
      Object value = type.coerce(given, Name.written(field.name()));
      if (!field.isJson() || (value == null && field.nullable())) {
        return value;
      }
      return type.name().equals("Json") ? String.valueOf(value) : Tagged.write(value);
    }

    @Nullable Object read(@Nullable Object stored) {
      if (stored instanceof String text && field.isJson()) {
        return type.name().equals("Json") ? Json.of(Json.parse(text)) : Tagged.read(text);
      }
      return Conversions.convert(
          stored, Builtins.withoutDecimals(requireNonNullElse(field.type(), Type.ANY)));
    }

    /** The function that reads it in a plan, or null if its values are right as they are. */
    @Nullable ScalarFunction reader() {
      if (field.isJson()) {
        return Builtin.of(
            type.name().equals("Json") ? "stored json" : "stored value",
            1,
            Type.ANY,
            given -> read(given.get(0)));
      }
      return field.type() == null || Builtins.withoutDecimals(field.type()).equals(field.type())
          ? null
          : Builtins.FROM_SQL;
    }
  }

  private StoredRelation() {}

  static Name name(String written, Span span) {
    if (written.startsWith("_")) {
      throw CozoFrontEnd.refusal(
          "an ephemeral relation, which belongs to imperative scripts,", span);
    }
    return Name.of(written);
  }

  static TableDetails require(String name, Span span, Surroundings surroundings) {
    TableDetails table = surroundings.tables().details(name(name, span));
    if (table == null) {
      throw new DatalogException(
          Fault.UNKNOWN_RELATION,
          span,
          "no stored relation, table or view is named " + name,
          Spelling.suggest(
              name,
              surroundings.tables().names().stream().map(Name::written).toList(),
              "Make it with :create."));
    }
    return table;
  }

  /** A table that has no key is all key. */
  static List<Column> columns(TableDetails table, Surroundings surroundings) {
    List<Column> columns =
        table.fields().stream().map(field -> column(field, surroundings)).toList();
    return columns.stream().anyMatch(column -> column.isKey || column.isOurs())
        ? columns
        : columns.stream()
            .map(column -> new Column(column.field, column.type, true, null))
            .toList();
  }

  static Column column(TableDetails.Field field, Surroundings surroundings) {
    if (!field.remark().matches("(?s)" + REMARK + "( key)?: .*")) {
      return new Column(
          field,
          field.isJson()
              ? new ColumnType("Json", List.of(), -1, field.nullable())
              : ColumnType.of(requireNonNullElse(field.type(), Type.ANY), field.nullable()),
          field.isKey(),
          null);
    }
    Span text =
        new Source("the remark of the column " + field.name(), field.remark())
            .span(REMARK.length(), field.remark().length());
    Syntax syntax = new Syntax(text.source());
    CozoParser.RemarkContext remark = CozoFrontEnd.parser(text, syntax).remark();
    TermReader terms = new TermReader(syntax, surroundings, List.of(), null);
    return new Column(
        field,
        ColumnType.read(remark.type(), syntax, terms),
        remark.key != null,
        remark.expression() == null ? null : terms.term(remark.expression()));
  }
}
