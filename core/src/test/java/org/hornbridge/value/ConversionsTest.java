package org.hornbridge.value;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.List;
import java.util.Random;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.junit.jupiter.api.Test;

class ConversionsTest {
  private static void assertFails(Runnable conversion, ErrorKind expected) {
    assertThatThrownBy(conversion::run)
        .isInstanceOfSatisfying(
            DatalogException.class, e -> assertThat(e.kind()).isEqualTo(expected));
  }

  @Test
  void roundsHalfAwayFromZero() {
    assertThat(Conversions.convert(2.5, Type.INTEGER)).isEqualTo(3L);
    assertThat(Conversions.convert(-2.5, Type.INTEGER)).isEqualTo(-3L);
    assertThat(Conversions.convert(new BigDecimal("1.005"), Type.decimal(5, 2)))
        .isEqualTo(new BigDecimal("1.01"));
  }

  @Test
  void parsesText() {
    assertThat(Conversions.convert(" 42 ", Type.BIGINT)).isEqualTo(42L);
    assertThat(Conversions.convert("Yes", Type.BOOLEAN)).isEqualTo(true);
    assertThat(Conversions.convert("2024-02-29", Type.DATE)).isEqualTo(LocalDate.of(2024, 2, 29));
    assertThat(Conversions.convert(List.of("1", "2"), Type.listOf(Type.INTEGER)))
        .isEqualTo(List.of(1L, 2L));
    assertFails(() -> Conversions.convert("4x", Type.BIGINT), ErrorKind.BAD_CONVERSION);
    assertFails(() -> Conversions.convert("2023-02-29", Type.DATE), ErrorKind.BAD_DATETIME);
  }

  @Test
  void refusesNumbersOutOfRange() {
    assertThat(Conversions.convert(-128L, Type.of(TypeKind.TINYINT))).isEqualTo(-128L);
    assertFails(() -> Conversions.convert(128L, Type.of(TypeKind.TINYINT)), ErrorKind.OVERFLOW);
    assertFails(() -> Conversions.convert(1000L, Type.decimal(5, 2)), ErrorKind.OVERFLOW);
    assertFails(() -> Conversions.convert(Double.NaN, Type.BIGINT), ErrorKind.OVERFLOW);
  }

  @Test
  void anExactConversionLosesNothing() {
    assertThat(Conversions.convertExactly(2.0, Type.INTEGER)).isEqualTo(2L);
    assertThat(Conversions.convertExactly(new BigDecimal("0.1"), Type.DOUBLE)).isEqualTo(0.1);
    assertFails(() -> Conversions.convertExactly(2.5, Type.INTEGER), ErrorKind.INEXACT);
    assertFails(() -> Conversions.convertExactly((1L << 53) + 1, Type.DOUBLE), ErrorKind.INEXACT);
    assertFails(
        () -> Conversions.convertExactly("2024-02-29 12:00:00", Type.DATE), ErrorKind.INEXACT);
  }

  @Test
  void everyFloatSurvivesARoundTripThroughItsValue() {
    assertThat(Conversions.fromFloat(0.1f)).isEqualTo(0.1);
    Random random = new Random(1);
    for (int i = 0; i < 10_000; i++) {
      float number = Float.intBitsToFloat(random.nextInt());
      if (Float.isFinite(number)) {
        assertThat(Conversions.toFloat(Conversions.fromFloat(number))).isEqualTo(number);
      }
    }
  }
}
