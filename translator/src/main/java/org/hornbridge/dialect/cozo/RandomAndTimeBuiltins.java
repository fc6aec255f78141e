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

/** Random and time functions. A timestamp is a float that counts seconds since 1970. */
final class RandomAndTimeBuiltins {
  /** A version 1 UUID counts ticks of 100 nanoseconds since 1582. */
  private static final long TICKS_PER_SECOND = 10_000_000;

  private static final long TICKS_BEFORE_1970 = 0x01B21DD213814000L;

  private RandomAndTimeBuiltins() {}

  static List<BuiltinFunction> all() {
    return List.of(
        BuiltinFunction.of(
                "rand_float", 0, Type.DOUBLE, arguments -> ThreadLocalRandom.current().nextDouble())
            .asVolatile(),
        BuiltinFunction.of("rand_bernoulli", 1, Type.BOOLEAN, RandomAndTimeBuiltins::bernoulli)
            .asVolatile(),
        BuiltinFunction.of("rand_int", 2, Type.BIGINT, RandomAndTimeBuiltins::randomInteger)
            .asVolatile(),
        BuiltinFunction.of(
                "rand_choose",
                1,
                1,
                types -> BuiltinFunction.elementType(types.get(0)),
                arguments ->
                    arguments.list(0).isEmpty()
                        ? null
                        : arguments
                            .list(0)
                            .get(ThreadLocalRandom.current().nextInt(arguments.list(0).size())))
            .asVolatile(),
        BuiltinFunction.of("rand_uuid_v4", 0, Type.UUID, arguments -> UUID.randomUUID())
            .asVolatile(),
        BuiltinFunction.of("rand_uuid_v1", 0, Type.UUID, arguments -> uuidV1()).asVolatile(),
        BuiltinFunction.of(
            "uuid_timestamp",
            1,
            Type.DOUBLE,
            arguments -> uuidTimestamp(arguments.as(0, UUID.class, "a UUID"))),
        BuiltinFunction.of("now", 0, Type.DOUBLE, arguments -> seconds(Instant.now())).asVolatile(),
        BuiltinFunction.of(
            "format_timestamp", 1, 2, types -> Type.TEXT, RandomAndTimeBuiltins::format),
        BuiltinFunction.of("parse_timestamp", 1, Type.DOUBLE, RandomAndTimeBuiltins::parse));
  }

  private static boolean bernoulli(BuiltinArguments arguments) {
    if (!(arguments.floating(0) >= 0 && arguments.floating(0) <= 1)) {
      throw arguments.badArgument("a number from 0 to 1", arguments.get(0));
    }
    return ThreadLocalRandom.current().nextDouble() < arguments.floating(0);
  }

  private static long randomInteger(BuiltinArguments arguments) {
    if (arguments.integer(1) < arguments.integer(0)) {
      throw arguments.badArgument("its lower bound first", arguments.all());
    }
    return ThreadLocalRandom.current()
        .nextLong(arguments.integer(0), Math.addExact(arguments.integer(1), 1));
  }

  private static UUID uuidV1() {
    Instant now = Instant.now();
    long ticks = TICKS_BEFORE_1970 + now.getEpochSecond() * TICKS_PER_SECOND + now.getNano() / 100;
    long high = (ticks << 32) | ((ticks >>> 16) & 0xFFFF0000L) | 0x1000 | (ticks >>> 48);
    return new UUID(high, UUID.randomUUID().getLeastSignificantBits());
  }

  private static @Nullable Double uuidTimestamp(UUID id) {
    return id.version() == 1
        ? (id.timestamp() - TICKS_BEFORE_1970) / (double) TICKS_PER_SECOND
        : null;
  }

  private static double seconds(Instant time) {
    return time.getEpochSecond() + time.getNano() / 1e9;
  }

  private static String format(BuiltinArguments arguments) {
    long millis = DoubleMath.roundToLong(arguments.floating(0) * 1000, RoundingMode.DOWN);
    if (arguments.size() > 1 && !ZoneId.getAvailableZoneIds().contains(arguments.text(1))) {
      throw arguments.badArgument("the name of a time zone", arguments.get(1));
    }
    return DateTimeFormatter.ofPattern(
            "uuuu-MM-dd'T'HH:mm:ss" + (millis % 1000 == 0 ? "" : ".SSS") + "xxx", Locale.ROOT)
        .format(
            Instant.ofEpochMilli(millis)
                .atZone(arguments.size() > 1 ? ZoneId.of(arguments.text(1)) : ZoneOffset.UTC));
  }

  private static double parse(BuiltinArguments arguments) {
    try {
      return seconds(OffsetDateTime.parse(arguments.text(0).replace(' ', 'T')).toInstant());
    } catch (DateTimeException e) {
      throw arguments.badArgument("a time as in 2026-01-31T23:59:00Z", arguments.get(0));
    }
  }
}
