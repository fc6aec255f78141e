package org.hornbridge.dialect.cozo;

import com.google.common.math.DoubleMath;
import java.math.RoundingMode;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/** Random values and the clock. A time is a float: the seconds since 1970. */
final class RandomAndTimeBuiltins {
  /** A UUID's clock ticks ten million times a second, and began in 1582. */
  private static final long TICKS = 10_000_000;

  private static final long TICKS_BEFORE_1970 = 0x01B21DD213814000L;

  private RandomAndTimeBuiltins() {}

  static List<BuiltinFunction> all() {
    return List.of(
        BuiltinFunction.of(
                "rand_float", 0, Type.DOUBLE, given -> ThreadLocalRandom.current().nextDouble())
            .random(),
        BuiltinFunction.of("rand_bernoulli", 1, Type.BOOLEAN, RandomAndTimeBuiltins::toss).random(),
        BuiltinFunction.of("rand_int", 2, Type.BIGINT, RandomAndTimeBuiltins::between).random(),
        BuiltinFunction.of(
                "rand_choose",
                1,
                1,
                types -> BuiltinFunction.element(types.get(0)),
                given ->
                    given.list(0).isEmpty()
                        ? null
                        : given
                            .list(0)
                            .get(ThreadLocalRandom.current().nextInt(given.list(0).size())))
            .random(),
        BuiltinFunction.of("rand_uuid_v4", 0, Type.UUID, given -> UUID.randomUUID()).random(),
        BuiltinFunction.of("rand_uuid_v1", 0, Type.UUID, given -> timedId()).random(),
        BuiltinFunction.of(
            "uuid_timestamp", 1, Type.DOUBLE, given -> timeOf(given.as(0, UUID.class, "a UUID"))),
        BuiltinFunction.of("now", 0, Type.DOUBLE, given -> seconds(Instant.now())).random(),
        BuiltinFunction.of(
            "format_timestamp", 1, 2, types -> Type.TEXT, RandomAndTimeBuiltins::format),
        BuiltinFunction.of("parse_timestamp", 1, Type.DOUBLE, RandomAndTimeBuiltins::parse));
  }

  private static boolean toss(BuiltinArguments given) {
    if (!(given.floating(0) >= 0 && given.floating(0) <= 1)) {
      throw given.needs("a number from 0 to 1", given.get(0));
    }
    return ThreadLocalRandom.current().nextDouble() < given.floating(0);
  }

  private static long between(BuiltinArguments given) {
    if (given.integer(1) < given.integer(0)) {
      throw given.needs("its lower bound first", given.all());
    }
    return ThreadLocalRandom.current()
        .nextLong(given.integer(0), Math.addExact(given.integer(1), 1));
  }

  private static UUID timedId() {
    Instant now = Instant.now();
    long ticks = TICKS_BEFORE_1970 + now.getEpochSecond() * TICKS + now.getNano() / 100;
    long high = (ticks << 32) | ((ticks >>> 16) & 0xFFFF0000L) | 0x1000 | (ticks >>> 48);
    return new UUID(high, UUID.randomUUID().getLeastSignificantBits());
  }

  private static @Nullable Double timeOf(UUID id) {
    return id.version() == 1 ? (id.timestamp() - TICKS_BEFORE_1970) / (double) TICKS : null;
  }

  private static double seconds(Instant time) {
    return time.getEpochSecond() + time.getNano() / 1e9;
  }

  private static String format(BuiltinArguments given) {
    long millis = DoubleMath.roundToLong(given.floating(0) * 1000, RoundingMode.DOWN);
    if (given.size() > 1 && !ZoneId.getAvailableZoneIds().contains(given.text(1))) {
      throw given.needs("the name of a time zone", given.get(1));
    }
    return DateTimeFormatter.ofPattern(
            "uuuu-MM-dd'T'HH:mm:ss" + (millis % 1000 == 0 ? "" : ".SSS") + "xxx", Locale.ROOT)
        .format(
            Instant.ofEpochMilli(millis)
                .atZone(given.size() > 1 ? ZoneId.of(given.text(1)) : ZoneOffset.UTC));
  }

  private static double parse(BuiltinArguments given) {
    try {
      return seconds(OffsetDateTime.parse(given.text(0).replace(' ', 'T')).toInstant());
    } catch (DateTimeException e) {
      throw given.needs("a time as in 2026-01-31T23:59:00Z", given.get(0));
    }
  }
}
