package org.hornbridge.function;

import static java.util.Objects.requireNonNull;

import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.temporal.ChronoField;
import java.time.temporal.ChronoUnit;
import java.time.temporal.IsoFields;
import java.time.temporal.TemporalField;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.value.Conversions;
import org.hornbridge.value.TemporalValues;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;
import org.hornbridge.value.ValueText;
import org.jspecify.annotations.Nullable;

/** The everyday SQL functions on dates and times. A zoned timestamp is read in UTC. */
final class DateFunctions {
  private static final List<Type> DATE_TYPES =
      List.of(Type.DATE, Type.TIMESTAMP, Type.TIMESTAMP_TZ);
  private static final LocalDateTime EPOCH_MONDAY = LocalDateTime.of(2001, 1, 1, 0, 0);

  /** A unit as a number of months, or else of seconds. */
  private enum Unit {
    YEAR(12, 0),
    QUARTER(3, 0),
    MONTH(1, 0),
    WEEK(0, 7 * 86_400),
    DAY(0, 86_400),
    HOUR(0, 3600),
    MINUTE(0, 60),
    SECOND(0, 1);

    private final int months;
    private final int seconds;

    Unit(int months, int seconds) {
      this.months = months;
      this.seconds = seconds;
    }

    static Unit named(String name) {
      for (Unit unit : values()) {
        if (unit.name().equalsIgnoreCase(name)) {
          return unit;
        }
      }
      throw new DatalogException(
          ErrorKind.BAD_VALUE,
          ValueText.brief(name) + " is not a unit of time",
          "Use year, quarter, month, week, day, hour, minute or second.");
    }

    LocalDateTime add(LocalDateTime time, long count) {
      return time.plusMonths(Math.multiplyExact(count, months))
          .plusSeconds(Math.multiplyExact(count, seconds));
    }

    /**
     * The index of the period of this unit that contains {@code time}, counted from the start of
     * 2001.
     */
    long periodIndex(LocalDateTime time) {
      return months > 0
          ? Math.floorDiv((time.getYear() - 2001L) * 12 + time.getMonthValue() - 1, months)
          : Math.floorDiv(ChronoUnit.SECONDS.between(EPOCH_MONDAY, time.withNano(0)), seconds);
    }
  }

  private DateFunctions() {}

  static List<ScalarFunction> all() {
    return List.of(
        field("year", ChronoField.YEAR),
        field("quarter", IsoFields.QUARTER_OF_YEAR),
        field("month", ChronoField.MONTH_OF_YEAR),
        field("week", IsoFields.WEEK_OF_WEEK_BASED_YEAR),
        field("day", ChronoField.DAY_OF_MONTH),
        field("day_of_week", ChronoField.DAY_OF_WEEK),
        field("day_of_year", ChronoField.DAY_OF_YEAR),
        field("hour", ChronoField.HOUR_OF_DAY),
        field("minute", ChronoField.MINUTE_OF_HOUR),
        field("second", ChronoField.SECOND_OF_MINUTE),
        forDateTypes(
            type ->
                Overload.of(
                    "dateadd", List.of(Type.TEXT, Type.BIGINT, type), type, a -> add(a, type))),
        forDateTypes(
            type ->
                Overload.of(
                    "datediff", List.of(Type.TEXT, type, type), Type.BIGINT, a -> difference(a))),
        forDateTypes(
            type ->
                Overload.of("date_trunc", List.of(Type.TEXT, type), type, a -> truncate(a, type))));
  }

  /** A date plus or minus days, and the days between two dates. */
  static @Nullable Overload arithmetic(ArithmeticOperator operator, List<Type> arguments) {
    List<Overload> forms = new ArrayList<>();
    if (operator == ArithmeticOperator.ADD || operator == ArithmeticOperator.SUBTRACT) {
      int sign = operator == ArithmeticOperator.ADD ? 1 : -1;
      String name = sign > 0 ? "plus_days" : "minus_days";
      for (Type type : DATE_TYPES) {
        Overload.Body body =
            a ->
                Conversions.convert(
                    localDateTime(a, 0).plusDays(Math.multiplyExact(a.integer(1), sign)), type);
        forms.add(Overload.of(name, List.of(type, Type.BIGINT), type, body).mayFail());
      }
    }
    if (operator == ArithmeticOperator.SUBTRACT) {
      Overload.Body body = a -> ChronoUnit.DAYS.between(localDateTime(a, 1), localDateTime(a, 0));
      forms.add(Overload.of("days_since", List.of(Type.DATE, Type.DATE), Type.BIGINT, body));
    }
    return forms.stream().filter(form -> form.accepts(arguments)).findFirst().orElse(null);
  }

  private static ScalarFunction forDateTypes(Function<Type, Overload> form) {
    return ScalarFunction.of(
        DATE_TYPES.stream().map(form).map(Overload::mayFail).toArray(Overload[]::new));
  }

  private static ScalarFunction field(String name, TemporalField field) {
    List<Overload> forms = new ArrayList<>();
    for (Type type : List.of(Type.TIMESTAMP, Type.TIMESTAMP_TZ)) {
      forms.add(
          Overload.of(name, List.of(type), Type.INTEGER, a -> localDateTime(a, 0).getLong(field)));
    }
    if (field.isTimeBased()) {
      Overload.Body body = a -> ((LocalTime) a.get(0)).getLong(field);
      forms.add(Overload.of(name, List.of(Type.TIME), Type.INTEGER, body));
    }
    return ScalarFunction.of(forms.toArray(Overload[]::new));
  }

  private static @Nullable Object add(FunctionArguments arguments, Type type) {
    Unit unit = Unit.named(arguments.text(0));
    if (type.kind() == TypeKind.DATE && unit.compareTo(Unit.DAY) > 0) {
      throw new DatalogException(
          ErrorKind.BAD_VALUE,
          "a DATE has no " + arguments.text(0) + " to add to",
          "Convert it with timestamp(...) first.");
    }
    return Conversions.convert(unit.add(localDateTime(arguments, 2), arguments.integer(1)), type);
  }

  /** Counts the boundaries between two times, as SQL's DATEDIFF does. */
  private static long difference(FunctionArguments arguments) {
    Unit unit = Unit.named(arguments.text(0));
    return unit.periodIndex(localDateTime(arguments, 2))
        - unit.periodIndex(localDateTime(arguments, 1));
  }

  private static @Nullable Object truncate(FunctionArguments arguments, Type type) {
    Unit unit = Unit.named(arguments.text(0));
    return Conversions.convert(
        unit.add(EPOCH_MONDAY, unit.periodIndex(localDateTime(arguments, 1))), type);
  }

  private static LocalDateTime localDateTime(FunctionArguments arguments, int index) {
    Object time = arguments.get(index);
    if (TemporalValues.infinitySign(time) != 0) {
      throw new DatalogException(
          ErrorKind.BAD_VALUE,
          "a date function cannot take " + ValueText.brief(time),
          "Leave such rows out with a comparison.");
    }
    return requireNonNull(TemporalValues.toLocalDateTime(time));
  }
}
