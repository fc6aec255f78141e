package org.hornbridge.command;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.hornbridge.backend.BackendSyntax;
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
  private final BackendSyntax sql;
  private final Use use;
  private final boolean mixed;

  /** Whether it is compared as a double, to which several of its own values may round. */
  private final boolean asDouble;

  /** {@code given} is the type of the values that will come. */
  WrittenColumn(StoredColumn column, Type given, Use use, BackendSyntax sql) {
    if (column.type() == null || column.storage() == null) {
      throw new DatalogException(
          ErrorKind.UNSUPPORTED,
          "rules cannot write the column %s, of type %s"
              .formatted(Identifier.written(column.name()), column.declaredType()));
    }
    this.column = column;
    this.type = column.type();
    this.storage = column.storage();
    this.sql = sql;
    this.use = use;
    this.mixed = given.innermost().kind() == TypeKind.ANY;
    Type own = Types.asDecimal(type.innermost());
    this.asDouble =
        use == Use.FIND
            && given.innermost().kind().isFloating()
            && own.kind() == TypeKind.DECIMAL
            && (own.precision() == Type.OPEN || own.precision() > DOUBLE_DIGITS);
  }

  /** The quoted name. */
  String name() {
    return sql.quote(column.name());
  }

  /** The type of the values that {@link #convert} returns. */
  Type transferType() {
    return asDouble ? withElements(type, Type.DOUBLE) : storage.transferType();
  }

  /**
   * Converts a non-null value for sending. Returns null for a search value that no row can have.
   *
   * @throws DatalogException if a value to store would not be read back unchanged
   */
  @Nullable Object fit(Object given) {
    if (use == Use.FIND) {
      return find(given);
    }
    try {
      Object value = requireNonNull(Conversions.exact(given, widened(type)));
      ColumnStorage.Stored stored = storage.store(value);
      if (stored.read() == null || !(storage.parsesText() || isKept(value, stored.read()))) {
        throw new DatalogException(
            ErrorKind.INEXACT,
            ValueText.brief(given) + " would become " + ValueText.brief(stored.read()),
            "Round or convert it first, or give the column a wider type.");
      }
      return stored.sent();
    } catch (DatalogException e) {
      Diagnostic why = e.diagnostics().get(0);
      throw new DatalogException(
          e.fault(),
          "the column "
              + Identifier.written(column.name())
              + " cannot hold this value: "
              + why.cause(),
          why.mend());
    }
  }

  /** A double is kept in a REAL if it is the float's decimal form, or the float itself. */
  private boolean isKept(@Nullable Object value, @Nullable Object read) {
    if (value instanceof List<?> values && read instanceof List<?> reads) {
      return IntStream.range(0, values.size()).allMatch(i -> isKept(values.get(i), reads.get(i)));
    }
    return Values.compare(value, read) == 0
        || (value instanceof Double number
            && (number.floatValue() == number
                || Conversions.real(Conversions.toFloat(number)).equals(number)));
  }

  private @Nullable Object find(Object given) {
    if (asDouble) {
      return given;
    }
    // Text that is no number or date at all is an error, as it would be in a query.
    boolean parsed =
        !mixed && !type.innermost().kind().isText() && Types.of(given).innermost().kind().isText();
    try {
      Object value =
          requireNonNull(
              parsed
                  ? Conversions.exact(given, widened(type))
                  : Conversions.convert(given, widened(type)));
      if (!sql.holds(value)) {
        return null;
      }
      ColumnStorage.Stored stored = storage.store(value);
      return isMatch(parsed ? value : given, stored.read()) ? stored.sent() : null;
    } catch (DatalogException e) {
      if (!e.fault().isAboutData()
          || (parsed
              && (e.fault() == ErrorKind.BAD_CONVERSION || e.fault() == ErrorKind.BAD_DATETIME))) {
        throw e;
      }
      return null;
    }
  }

  /**
   * Equality as an atom tests it: in the common type, except that mixed values are not converted.
   */
  private boolean isMatch(Object given, @Nullable Object read) {
    if (mixed) {
      return Objects.equals(Values.key(given), Values.key(read));
    }
    Type common = Types.common(storage.transferType(), Types.of(given));
    return common != null
        && Values.compare(Conversions.convert(given, common), Conversions.convert(read, common))
            == 0;
  }

  /** The type without the sizes, which are left to the storage. */
  private static Type widened(Type type) {
    TypeKind kind = type.innermost().kind();
    return withElements(type, kind == TypeKind.REAL ? Type.DOUBLE : Type.of(kind));
  }

  private static Type withElements(Type type, Type element) {
    return type.kind() == TypeKind.LIST
        ? Type.listOf(withElements(type.element(), element))
        : element;
  }

  /** A value of the transfer type as an expression to assign to the column. */
  String assign(String value) {
    return storage.assign(value);
  }

  /** A converted value as an expression to assign to the column. */
  BoundSql assigned(@Nullable Object value) {
    return bound(storage.assign(sql.parameter(transferType())), value);
  }

  /** The expressions by which the column is compared, in the table that has this alias. */
  List<String> columnKeys(String table) {
    String qualified = table + "." + name();
    return asDouble
        ? List.of("CAST(" + qualified + " AS " + sql.typeName(transferType()) + ")")
        : storage.keys(storage.read(qualified));
  }

  /** The expressions by which a value of the transfer type is compared. */
  List<String> valueKeys(String value) {
    boolean respelled = use == Use.STORE && storage.parsesText();
    return storage.keys(respelled ? storage.read(storage.assign(value)) : value);
  }

  /** The condition that the column, in the table that has this alias, equals a converted value. */
  BoundSql has(String table, @Nullable Object value) {
    String qualified = table + "." + name();
    if (value == null) {
      return BoundSql.of(qualified + " IS NULL");
    }
    String parameter = sql.parameter(transferType());
    // A search would parse the text, which need not be valid unless it is to be stored.
    String search =
        asDouble || (use == Use.FIND && storage.parsesText())
            ? null
            : storage.search(qualified, parameter);
    List<BoundSql> tests = new ArrayList<>();
    if (search != null) {
      tests.add(bound(search, value));
    }
    if (search == null || !column.plain()) {
      List<String> own = columnKeys(table);
      List<String> wanted = valueKeys(parameter);
      for (int i = 0; i < own.size(); i++) {
        tests.add(bound(own.get(i) + " IS NOT DISTINCT FROM " + wanted.get(i), value));
      }
    }
    return BoundSql.join(" AND ", tests);
  }

  private BoundSql bound(String text, @Nullable Object value) {
    return new BoundSql(text, List.of(new BoundSql.Parameter(value, transferType())));
  }
}
