package org.hornbridge.cli.load;

import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import org.jspecify.annotations.Nullable;

/** Dates as spreadsheets keep them: a count of days, with the time of day as its fraction. */
final class SerialDates {
  private static final long MILLIS_PER_DAY = Duration.ofDays(1).toMillis();

  /** Excel counts 29 February 1900, which did not exist. */
  private static final int FALSE_LEAP_DAY = 60;

  private static final int MAX_DAYS = 2_958_465;

  private SerialDates() {}

  /** The date and time to the millisecond, or null if the number stands for none. */
  static @Nullable LocalDateTime toDateTime(double days, boolean from1904) {
    Duration elapsed = toDuration(days);
    long whole = elapsed.toDays();
    if (days < 0 || whole > MAX_DAYS || (!from1904 && (whole == 0 || whole == FALSE_LEAP_DAY))) {
      return null;
    }
    LocalDate epoch =
        from1904
            ? LocalDate.of(1904, 1, 1)
            : LocalDate.of(1899, 12, whole < FALSE_LEAP_DAY ? 31 : 30);
    return epoch.atStartOfDay().plus(elapsed);
  }

  static Duration toDuration(double days) {
    return Duration.ofMillis(Math.round(days * MILLIS_PER_DAY));
  }
}
