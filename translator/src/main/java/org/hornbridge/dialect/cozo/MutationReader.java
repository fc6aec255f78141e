package org.hornbridge.dialect.cozo;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.catalog.TableDetails;
import org.hornbridge.check.ArgumentPositions;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.dialect.cozo.StoredRelation.Column;
import org.hornbridge.dialect.syntax.ParserSupport;
import org.hornbridge.grammar.CozoParser;
import org.hornbridge.program.ConstantEvaluator;
import org.hornbridge.program.KeyedMutation;
import org.hornbridge.program.Literal;
import org.hornbridge.program.ParseContext;
import org.hornbridge.program.Term;
import org.jspecify.annotations.Nullable;

/**
 * Reads an option such as {@code :put}, and matches its columns with those of the query's result.
 */
record MutationReader(
    ParserSupport syntax, TermReader terms, ParseContext surroundings, List<String> headers) {
  /** One column of a specification such as {@code {key => value}}. */
  private record Mention(
      String name, boolean isKey, CozoParser.@Nullable ColumnContext written, Span span) {}

  KeyedMutation read(CozoParser.ChangeContext change, boolean returning) {
    Span span = syntax.span(change);
    String written = change.verb.getText().toUpperCase(Locale.ROOT);
    KeyedMutation.Mode mode =
        written.equals("RM") ? KeyedMutation.Mode.REMOVE : KeyedMutation.Mode.valueOf(written);
    if (headers.isEmpty()
        && (mode != KeyedMutation.Mode.CREATE || change.specification() == null)) {
      throw CozoFrontEnd.noEntry(span);
    }
    List<Mention> specs = mentions(change.specification(), span);
    Identifier name = StoredRelation.name(change.name().getText(), span);
    List<Column> columns;
    if (mode.defines()) {
      columns = specs.stream().map(this::define).toList();
    } else {
      TableDetails table =
          StoredRelation.require(name.text(), syntax.span(change.name()), surroundings);
      if (!table.isTable()) {
        throw new DatalogException(
            ErrorKind.BAD_STATEMENT,
            span,
            name + " is a view, so it cannot be written",
            "Write to the tables that it reads.");
      }
      columns = StoredRelation.columns(table, surroundings);
    }
    List<Integer> positions =
        ArgumentPositions.of(
            name,
            columns.stream().map(column -> column.field().name()).toList(),
            specs.stream()
                .map(
                    each ->
                        new Literal.Argument(
                            Identifier.of(each.name), new Term.Wildcard(each.span), each.span))
                .toList());
    List<KeyedMutation.Field> fields = new ArrayList<>();
    for (int i = 0; i < columns.size(); i++) {
      fields.add(
          field(
              mode,
              columns.get(i),
              positions.contains(i) ? specs.get(positions.indexOf(i)) : null,
              span));
    }
    return new KeyedMutation(mode, name, fields, returning, span);
  }

  /** Without a specification, each result column maps to the stored column of the same name. */
  private List<Mention> mentions(
      CozoParser.@Nullable SpecificationContext specification, Span span) {
    if (specification == null || specification.columns().isEmpty()) {
      if (headers.isEmpty()) {
        throw new DatalogException(
            ErrorKind.ARITY, span, "a stored relation needs at least one column", null);
      }
      return headers.stream().map(header -> new Mention(header, true, null, span)).toList();
    }
    return specification.columns().stream()
        .flatMap(
            group ->
                group.column().stream()
                    .map(
                        column ->
                            new Mention(
                                column.name().getText(),
                                group.equals(specification.keys),
                                column,
                                syntax.span(column))))
        .toList();
  }

  private Column define(Mention spec) {
    CozoParser.ColumnContext written = spec.written;
    if (!spec.name.matches("[^()]+")) {
      throw new DatalogException(
          ErrorKind.BAD_STATEMENT,
          spec.span,
          spec.name + " cannot be the name of a column",
          "Name it, as in {total = " + spec.name + "}.");
    }
    CozoColumnType type =
        written == null || written.type() == null
            ? CozoColumnType.ANYTHING
            : CozoColumnType.read(written.type(), syntax, terms);
    Term defaultValue =
        written == null || written.expression() == null
            ? null
            : new TermReader(syntax, surroundings, List.of(), null).term(written.expression());
    if (defaultValue != null) {
      ConstantEvaluator.type(defaultValue);
    }

    return Column.define(spec.name, type, spec.isKey, defaultValue);
  }

  private KeyedMutation.Field field(
      KeyedMutation.Mode mode, Column column, @Nullable Mention spec, Span span) {
    TableDetails.Field field = column.field();
    boolean needed =
        column.isKey()
            || EnumSet.of(
                    KeyedMutation.Mode.CREATE,
                    KeyedMutation.Mode.REPLACE,
                    KeyedMutation.Mode.PUT,
                    KeyedMutation.Mode.INSERT,
                    KeyedMutation.Mode.ENSURE)
                .contains(mode)
            || (mode == KeyedMutation.Mode.UPDATE && spec != null);
    Function<List<@Nullable Object>, @Nullable Object> source =
        needed && !headers.isEmpty() ? source(column, spec, span) : null;
    return new KeyedMutation.Field(
        new TableDetails.Field(
            field.name(),
            field.type(),
            field.isJson(),
            field.nullable(),
            column.isKey(),
            field.hasDefault(),
            field.remark()),
        source == null ? null : row -> column.write(source.apply(row)),
        column::read,
        mode.defines() && column.initial() != null && isFixed(column.initial())
            ? column.write(ConstantEvaluator.constant(column.initial()))
            : null,
        field.isJson() && !column.isOurs());
  }

  /** Computes a column's value from a result row. Returns null if the backend's default applies. */
  private @Nullable Function<List<@Nullable Object>, @Nullable Object> source(
      Column column, @Nullable Mention spec, Span span) {
    CozoParser.ColumnContext written = spec == null ? null : spec.written;
    String binding =
        written != null && written.output() != null
            ? written.output().getText()
            : spec == null ? null : spec.name;
    int index = headers.indexOf(requireNonNullElse(binding, ""));
    if (index >= 0) {
      return row -> row.get(index);
    }
    Term defaultValue =
        written != null && written.expression() != null
            ? terms.term(written.expression())
            : column.initial();
    if (defaultValue != null && (written == null || written.output() == null)) {
      return row -> ConstantEvaluator.constant(defaultValue);
    }
    if (spec == null
        && (column.field().hasDefault() || (!column.isOurs() && column.field().nullable()))) {
      return column.field().hasDefault() ? null : row -> null;
    }
    throw new DatalogException(
        ErrorKind.UNKNOWN_COLUMN,
        spec == null ? span : spec.span,
        "the column "
            + Identifier.written(column.field().name())
            + " gets no value, and has no default",
        "The query gives " + String.join(", ", headers) + ".");
  }

  private static boolean isFixed(Term term) {
    return !(term instanceof Term.Call call)
        || (call.function() instanceof BuiltinFunction
            && !call.function().name().matches("now|rand_.*")
            && call.arguments().stream().allMatch(MutationReader::isFixed));
  }
}
