package org.hornbridge.dialect.cozo;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.catalog.TableColumnMetadata;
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
    ParserSupport syntax, TermReader terms, ParseContext parseContext, List<String> headers) {
  /** One column of a specification such as {@code {key => value}}. */
  private record ColumnSpec(
      String name, boolean isKey, CozoParser.@Nullable ColumnContext node, Span span) {}

  KeyedMutation read(CozoParser.ChangeContext change, boolean returning) {
    Span span = syntax.span(change);
    String written = change.verb.getText().toUpperCase(Locale.ROOT);
    KeyedMutation.Mode mode =
        written.equals("RM") ? KeyedMutation.Mode.REMOVE : KeyedMutation.Mode.valueOf(written);
    if (headers.isEmpty()
        && (mode != KeyedMutation.Mode.CREATE || change.specification() == null)) {
      throw CozoFrontEnd.missingEntryRule(span);
    }
    List<ColumnSpec> specs = columnSpecs(change.specification(), span);
    Identifier name = StoredRelation.name(change.name().getText(), span);
    List<Column> columns;
    if (mode.createsTable()) {
      columns = specs.stream().map(this::defineColumn).toList();
    } else {
      TableColumnMetadata table =
          StoredRelation.require(name.text(), syntax.span(change.name()), parseContext);
      if (!table.isTable()) {
        throw new DatalogException(
            ErrorKind.BAD_STATEMENT,
            span,
            name + " is a view, so it cannot be written",
            "Write to the tables that it reads.");
      }
      columns = StoredRelation.columns(table, parseContext);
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
  private List<ColumnSpec> columnSpecs(
      CozoParser.@Nullable SpecificationContext specification, Span span) {
    if (specification == null || specification.columns().isEmpty()) {
      if (headers.isEmpty()) {
        throw new DatalogException(
            ErrorKind.ARITY, span, "a stored relation needs at least one column", null);
      }
      return headers.stream().map(header -> new ColumnSpec(header, true, null, span)).toList();
    }
    return specification.columns().stream()
        .flatMap(
            group ->
                group.column().stream()
                    .map(
                        column ->
                            new ColumnSpec(
                                column.name().getText(),
                                group.equals(specification.keys),
                                column,
                                syntax.span(column))))
        .toList();
  }

  private Column defineColumn(ColumnSpec spec) {
    CozoParser.ColumnContext written = spec.node;
    if (!spec.name.matches("[^()]+")) {
      throw new DatalogException(
          ErrorKind.BAD_STATEMENT,
          spec.span,
          spec.name + " cannot be the name of a column",
          "Name it, as in {total = " + spec.name + "}.");
    }
    CozoColumnType type =
        written == null || written.type() == null
            ? CozoColumnType.NULLABLE_ANY
            : CozoColumnType.read(written.type(), syntax, terms);
    Term defaultValue =
        written == null || written.expression() == null
            ? null
            : new TermReader(syntax, parseContext, List.of(), null).term(written.expression());
    if (defaultValue != null) {
      ConstantEvaluator.typeOf(defaultValue);
    }

    return Column.define(spec.name, type, spec.isKey, defaultValue);
  }

  private KeyedMutation.Field field(
      KeyedMutation.Mode mode, Column column, @Nullable ColumnSpec spec, Span span) {
    TableColumnMetadata.Field field = column.field();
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
        needed && !headers.isEmpty() ? valueSource(column, spec, span) : null;
    return new KeyedMutation.Field(
        new TableColumnMetadata.Field(
            field.name(),
            field.type(),
            field.isJson(),
            field.nullable(),
            column.isKey(),
            field.hasDefault(),
            field.remark()),
        source == null ? null : row -> column.encode(source.apply(row)),
        column::decode,
        mode.createsTable()
                && column.defaultValue() != null
                && isDeterministic(column.defaultValue())
            ? column.encode(ConstantEvaluator.evaluate(column.defaultValue()))
            : null,
        field.isJson() && !column.isCozoDefined());
  }

  /** Computes a column's value from a result row. Returns null if the backend's default applies. */
  private @Nullable Function<List<@Nullable Object>, @Nullable Object> valueSource(
      Column column, @Nullable ColumnSpec spec, Span span) {
    CozoParser.ColumnContext written = spec == null ? null : spec.node;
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
            : column.defaultValue();
    if (defaultValue != null && (written == null || written.output() == null)) {
      return row -> ConstantEvaluator.evaluate(defaultValue);
    }
    if (spec == null
        && (column.field().hasDefault()
            || (!column.isCozoDefined() && column.field().nullable()))) {
      return column.field().hasDefault() ? null : row -> null;
    }
    throw new DatalogException(
        ErrorKind.UNKNOWN_COLUMN,
        spec == null ? span : spec.span,
        "the column "
            + Identifier.toSourceText(column.field().name())
            + " gets no value, and has no default",
        "The query gives " + String.join(", ", headers) + ".");
  }

  private static boolean isDeterministic(Term term) {
    return !(term instanceof Term.Call call)
        || (call.function() instanceof BuiltinFunction
            && !call.function().name().matches("now|rand_.*")
            && call.arguments().stream().allMatch(MutationReader::isDeterministic));
  }
}
