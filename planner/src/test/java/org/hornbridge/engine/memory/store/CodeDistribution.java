package org.hornbridge.engine.memory.store;

import java.util.Random;
import java.util.stream.IntStream;

/** Ways of drawing codes that lead the sets, maps and indexes to their different layouts. */
enum CodeDistribution {
  /** A small range around zero, with many repeats. */
  DENSE,
  /** Any code at all. */
  SPARSE,
  ASCENDING,
  DESCENDING,
  /** Codes that differ only in their high bits. */
  STRIDED,
  LOWEST,
  HIGHEST,
  /** Both ends of the ints, and the borders of the small integers. */
  EXTREME,
  /** A dense range, and then outliers that make it sparse. */
  DENSE_THEN_SPARSE,
  /** A range that is sparse at first, and becomes dense as it fills. */
  FILLING;

  private static final int[] BORDERS = {
    ValueCodes.NULL + 20, -ValueCodes.FIRST_ENTRY, 0, ValueCodes.FIRST_ENTRY, Integer.MAX_VALUE - 20
  };

  /** The code to use at a step. It is never {@link ValueCodes#UNUSED}. */
  int draw(Random random, int step) {
    return switch (this) {
      case DENSE -> random.nextInt(300) - 150;
      case SPARSE -> Math.max(ValueCodes.NULL, random.nextInt());
      case ASCENDING -> step;
      case DESCENDING -> -step;
      case STRIDED -> (random.nextInt(2000) - 1000) << 20;
      case LOWEST -> ValueCodes.NULL + random.nextInt(200);
      case HIGHEST -> Integer.MAX_VALUE - random.nextInt(200);
      case EXTREME -> BORDERS[random.nextInt(BORDERS.length)] + random.nextInt(41) - 20;
      case DENSE_THEN_SPARSE -> (step < 500 || step % 3 > 0 ? DENSE : SPARSE).draw(random, step);
      case FILLING -> random.nextInt(8000);
    };
  }

  int[] row(Random random, int step, int width) {
    return IntStream.range(0, width).map(column -> draw(random, step)).toArray();
  }

  /** A code next to another, which is likely to share its word or to be just out of range. */
  static int near(int code, Random random) {
    return Math.max(ValueCodes.NULL, code + random.nextInt(129) - 64);
  }
}
