package org.hornbridge.command;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.hornbridge.backend.BackendSqlWriter;
import org.hornbridge.catalog.ColumnStorage;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.catalog.StoredColumn;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Diagnostic;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.value.Conversions;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;
import org.hornbridge.value.Types;
import org.hornbridge.value.ValueText;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/**
 * A column that a statement writes. It converts values to the column's type without loss, and
 * matches them as a query would, whatever the column's collation.
 */
final class WrittenColumn {
  /** Decimals of up to this many digits are all different as doubles. */
  private static final int DOUBLE_DIGITS = 15;

  /** What the values are for. */
  enum Use {
    /** They are to be stored, so text is parsed, and padding is not a part of it. */
    STORE,
    /** They are to be found as an atom finds them. */
    FIND
  }

  private final StoredColumn column;
  private final Type type;
  private final ColumnStorage storage;
  private final BackendSqlWriter sql;
  private final Use use;
  private final boolean hasMixedValues;

  /** Whether it is compared as a double, to which several of its own values may round. */
  private final boolean comparesAsDouble;

  /** {@code given} is the type of the values that will come. */
  WrittenColumn(StoredColumn column, Type given, Use use, BackendSqlWriter sql) {
    if (column.type() == null || column.storage() == null) {
      throw new DatalogException(
          ErrorKind.UNSUPPORTED,
          "rules cannot write the column %s, of type %s"
              .formatted(Identifier.toSourceText(column.name()), column.declaredType()));
    }
    this.column = column;
    this.type = column.type();
    this.storage = column.storage();
    this.sql = sql;
    this.use = use;
    this.hasMixedValues = given.innermost().kind() == TypeKind.ANY;
    Type own = Types.asDecimal(type.innermost());
    this.comparesAsDouble =
        use == Use.FIND
            && given.innermost().kind().isFloating()
            && own.kind() == TypeKind.DECIMAL
            && (own.precision() == Type.UNSPECIFIED || own.precision() > DOUBLE_DIGITS);
  }

  /** The quoted name. */
  String name() {
    return sql.quote(column.name());
  }

  /** The type of the values that {@link #convert} returns. */
  Type transferType() {
    return comparesAsDouble ? withElementType(type, Type.DOUBLE) : storage.transferType();
  }

  /**
   * Converts a non-null value for sending. Returns null for a search value that no row can have.
   *
   * @throws DatalogException if a value to store would not be read back unchanged
   */
  @Nullable Object convert(Object given) {
    if (use == Use.FIND) {
      return convertForSearch(given);
    }
    try {
      Object value = requireNonNull(Conversions.convertExactly(given, withoutSizes(type)));
      ColumnStorage.Stored stored = storage.coerce(value);
      if (stored.readValue() == null
          || !(storage.parsesText() || isLossless(value, stored.readValue()))) {
        throw new DatalogException(
            ErrorKind.INEXACT,
            ValueText.brief(given) + " would become " + ValueText.brief(stored.readValue()),
            "Round or convert it first, or give the column a wider type.");
      }
      return stored.transferValue();
    } catch (DatalogException e) {
      Diagnostic why = e.diagnostics().get(0);
      throw new DatalogException(
          e.kind(),
          "the column "
              + Identifier.toSourceText(column.name())
              + " cannot hold this value: "
              + why.message(),
          why.advice());
    }
  }

  /** A double is kept in a REAL if it is the float's decimal form, or the float itself. */
  private boolean isLossless(@Nullable Object value, @Nullable Object read) {
    if (value instanceof List<?> values && read instanceof List<?> reads) {
      return IntStream.range(0, values.size())
          .allMatch(i -> isLossless(values.get(i), reads.get(i)));
    }
    return Values.compare(value, read) == 0
        || (value instanceof Double number
            && (number.floatValue() == number
                || Conversions.fromFloat(Conversions.toFloat(number)).equals(number)));
  }

  private @Nullable Object convertForSearch(Object given) {
    if (comparesAsDouble) {
      return given;
    }
    // Text that is no number or date at all is an error, as it would be in a query.
    boolean parsed =
        !hasMixedValues
            && !type.innermost().kind().isText()
            && Types.of(given).innermost().kind().isText();
    try {
      Object value =
          requireNonNull(
              parsed
                  ? Conversions.convertExactly(given, withoutSizes(type))
                  : Conversions.convert(given, withoutSizes(type)));
      if (!sql.canRepresent(value)) {
        return null;
      }
      ColumnStorage.Stored stored = storage.coerce(value);
      return isMatch(parsed ? value : given, stored.readValue()) ? stored.transferValue() : null;
    } catch (DatalogException e) {
      if (!e.kind().isDataError()
          || (parsed
              && (e.kind() == ErrorKind.BAD_CONVERSION || e.kind() == ErrorKind.BAD_DATETIME))) {
        throw e;
      }
      return null;
    }
  }

  /**
   * Equality as an atom tests it: in the common type, except that mixed values are not converted.
   */
  private boolean isMatch(Object given, @Nullable Object read) {
    if (hasMixedValues) {
      return Objects.equals(Values.equalityKey(given), Values.equalityKey(read));
    }
    Type common = Types.common(storage.transferType(), Types.of(given));
    return common != null
        && Values.compare(Conversions.convert(given, common), Conversions.convert(read, common))
            == 0;
  }

  /** The type without the sizes, which are left to the storage. */
  private static Type withoutSizes(Type type) {
    TypeKind kind = type.innermost().kind();
    return withElementType(type, kind == TypeKind.REAL ? Type.DOUBLE : Type.of(kind));
  }

  private static Type withElementType(Type type, Type element) {
    return type.kind() == TypeKind.LIST
        ? Type.listOf(withElementType(type.element(), element))
        : element;
  }

  /** A value of the transfer type as an expression to assign to the column. */
  String assign(String value) {
    return storage.assignmentSql(value);
  }

  /** A converted value as an expression to assign to the column. */
  BoundSql assignedValue(@Nullable Object value) {
    return withParameter(storage.assignmentSql(sql.parameterMarker(transferType())), value);
  }

  /** The expressions by which the column is compared, in the table that has this alias. */
  List<String> columnKeys(String table) {
    String qualified = table + "." + name();
    return comparesAsDouble
        ? List.of("CAST(" + qualified + " AS " + sql.typeName(transferType()) + ")")
        : storage.equalityKeysSql(storage.readSql(qualified));
  }

  /** The expressions by which a value of the transfer type is compared. */
  List<String> valueKeys(String value) {
    boolean reparsed = use == Use.STORE && storage.parsesText();
    return storage.equalityKeysSql(
        reparsed ? storage.readSql(storage.assignmentSql(value)) : value);
  }

  /** The condition that the column, in the table that has this alias, equals a converted value. */
  BoundSql equalTo(String table, @Nullable Object value) {
    String qualified = table + "." + name();
    if (value == null) {
      return BoundSql.of(qualified + " IS NULL");
    }
    String parameter = sql.parameterMarker(transferType());
    // A search would parse the text, which need not be valid unless it is to be stored.
    String search =
        comparesAsDouble || (use == Use.FIND && storage.parsesText())
            ? null
            : storage.indexConditionSql(qualified, parameter);
    List<BoundSql> conditions = new ArrayList<>();
    if (search != null) {
      conditions.add(withParameter(search, value));
    }
    if (search == null || !column.supportsPushdown()) {
      List<String> own = columnKeys(table);
      List<String> wanted = valueKeys(parameter);
      for (int i = 0; i < own.size(); i++) {
        conditions.add(withParameter(own.get(i) + " IS NOT DISTINCT FROM " + wanted.get(i), value));
      }
    }
    return BoundSql.join(" AND ", conditions);
  }

  private BoundSql withParameter(String text, @Nullable Object value) {
    return new BoundSql(text, List.of(new BoundSql.Parameter(value, transferType())));
  }
}
