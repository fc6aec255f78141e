package org.hornbridge.value;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.util.List;
import org.junit.jupiter.api.Test;

class TypesTest {
  private static final List<Type> SAMPLES =
      List.of(
          Type.NULL,
          Type.BOOLEAN,
          Type.of(TypeKind.SMALLINT),
          Type.INTEGER,
          Type.BIGINT,
          Type.decimal(8, 2),
          Type.DECIMAL,
          Type.of(TypeKind.REAL),
          Type.DOUBLE,
          Type.of(TypeKind.CHAR, 3),
          Type.TEXT,
          Type.DATE,
          Type.TIMESTAMP,
          Type.listOf(Type.INTEGER),
          Type.listOf(Type.TEXT),
          Type.ANY);

  @Test
  void findsTheNarrowestCommonType() {
    assertThat(Types.common(Type.INTEGER, Type.BIGINT)).isEqualTo(Type.BIGINT);
    assertThat(Types.common(Type.INTEGER, Type.decimal(8, 2))).isEqualTo(Type.decimal(12, 2));
    assertThat(Types.common(Type.DECIMAL, Type.DOUBLE)).isEqualTo(Type.DOUBLE);
    assertThat(Types.common(Type.DATE, Type.TIMESTAMP)).isEqualTo(Type.TIMESTAMP);
    assertThat(Types.common(Type.listOf(Type.NULL), Type.listOf(Type.TEXT)))
        .isEqualTo(Type.listOf(Type.TEXT));
  }

  @Test
  void findsNoCommonTypeAcrossFamilies() {
    assertThat(Types.common(Type.INTEGER, Type.TEXT)).isNull();
    assertThat(Types.common(Type.TIMESTAMP, Type.TIMESTAMP_TZ)).isNull();
    assertThat(Types.common(Type.listOf(Type.INTEGER), Type.INTEGER)).isNull();
  }

  @Test
  void theCommonTypeIsSymmetricAndTheMixedTypeIsASupertype() {
    for (Type left : SAMPLES) {
      for (Type right : SAMPLES) {
        assertThat(Types.common(left, right))
            .as("%s and %s", left, right)
            .isEqualTo(Types.common(right, left));
        assertThat(Types.isSubtype(left, Types.leastSupertype(left, right)))
            .as("%s and %s", left, right)
            .isTrue();
      }
    }
  }

  @Test
  void aSubtypeNeedsNoConversion() {
    assertThat(Types.isSubtype(Type.INTEGER, Type.BIGINT)).isTrue();
    assertThat(Types.isSubtype(Type.BIGINT, Type.INTEGER)).isFalse();
    assertThat(Types.isSubtype(Type.INTEGER, Type.DOUBLE)).isFalse();
    assertThat(Types.isSubtype(Type.decimal(5, 1), Type.decimal(9, 2))).isFalse();
  }

  @Test
  void typesAConstantByItsValue() {
    assertThat(Types.of(2_147_483_647L)).isEqualTo(Type.INTEGER);
    assertThat(Types.of(2_147_483_648L)).isEqualTo(Type.BIGINT);
    assertThat(Types.of(new BigDecimal("12.340"))).isEqualTo(Type.decimal(5, 3));
    assertThat(Types.of(List.of(1L, "a"))).isEqualTo(Type.listOf(Type.ANY));
  }
}
