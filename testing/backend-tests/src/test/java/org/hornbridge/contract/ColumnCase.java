package org.hornbridge.contract;

import static java.util.stream.Collectors.joining;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * A column type, with values for it as SQL expressions.
 *
 * @param edges its extreme values, and those that a collation or a rounding would confuse
 */
record ColumnCase(String type, List<String> edges, Function<Random, String> random) {
  /**
   * Texts that differ only in case, accents, normal form or spaces, and some that SQL must escape.
   */
  static final List<String> TEXTS =
      List.of(
          "", " ", "a", "A", "a ", " a", "á", "a\u0301", "ß", "ss", "i", "I", "ı", "😀", "'",
          "\"\\", "{,}", "NULL", "?", "\n");

  /** A case whose values are given as texts that the backend casts. */
  static ColumnCase of(String type, Function<Random, ?> random, List<String> edges) {
    return new ColumnCase(
        type,
        edges.stream().map(text -> cast(text, type)).toList(),
        source -> cast(String.valueOf(random.apply(source)), type));
  }

  static ColumnCase of(String type, Function<Random, ?> random, String... edges) {
    return of(type, random, List.of(edges));
  }

  static ColumnCase text(String type) {
    return of(type, ColumnCase::word, TEXTS);
  }

  /** A case with no values but its edges. */
  static ColumnCase oneOf(String type, String... edges) {
    return of(type, source -> edges[source.nextInt(edges.length)], edges);
  }

  static String quote(String text) {
    return "'" + text.replace("'", "''") + "'";
  }

  private static String cast(String text, String type) {
    return "CAST(" + quote(text) + " AS " + type + ")";
  }

  /** Arrays of these values: empty, with a NULL, and with each edge. */
  ColumnCase array(String arrayType) {
    UnaryOperator<String> array = elements -> "CAST(ARRAY[" + elements + "] AS " + arrayType + ")";
    return new ColumnCase(
        arrayType,
        Stream.concat(Stream.of("", "NULL", edges.get(0) + ", NULL"), edges.stream())
            .map(array)
            .toList(),
        source -> array.apply(random.apply(source) + ", " + random.apply(source)));
  }

  static String word(Random random) {
    return random
        .ints(1 + random.nextInt(3), 0, 5)
        .mapToObj(i -> "aAáb ".substring(i, i + 1))
        .collect(joining());
  }

  static BigDecimal decimal(Random random, int bits, int scale) {
    BigDecimal size = new BigDecimal(new BigInteger(bits, random), scale);
    return random.nextBoolean() ? size : size.negate();
  }

  static float anyFloat(Random random) {
    return Float.intBitsToFloat(random.nextInt());
  }

  static double anyDouble(Random random) {
    return Double.longBitsToDouble(random.nextLong());
  }

  static String date(Random random) {
    return LocalDate.ofEpochDay(random.nextLong(-700_000, 2_900_000)).toString();
  }

  static String time(Random random) {
    return DateTimeFormatter.ISO_LOCAL_TIME.format(
        LocalTime.ofNanoOfDay(random.nextLong(86_399_000_000_000L)));
  }

  static String timestamp(Random random) {
    return date(random) + " " + time(random);
  }

  static String offset(Random random) {
    return ZoneOffset.ofTotalSeconds(random.nextInt(-48, 56) * 900 + 60).toString();
  }

  static UUID uuid(Random random) {
    return new UUID(random.nextLong(), random.nextLong());
  }

  static String json(Random random) {
    return "{\"b\": " + random.nextInt(9) + ", \"" + word(random) + "x\": [null]}";
  }

  @Override
  public String toString() {
    return type;
  }
}
