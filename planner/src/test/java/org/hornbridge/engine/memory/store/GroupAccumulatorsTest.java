package org.hornbridge.engine.memory.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.hornbridge.engine.memory.store.StoreFixtures.memory;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.IntBinaryOperator;
import java.util.stream.Stream;
import org.hornbridge.budget.MemoryAccount;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.function.StandardAggregate;
import org.hornbridge.value.Type;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class GroupAccumulatorsTest {
  private final MemoryAccount memory = memory();
  private final ValueDictionary dictionary = new ValueDictionary(memory);

  @ParameterizedTest
  @EnumSource(names = {"COUNT", "COUNT_DISTINCT", "SUM", "MIN", "MAX", "LIST"})
  void agreesWithAListOfValuesForEachGroup(StandardAggregate function) {
    Random random = new Random(1);
    GroupAccumulators accumulators =
        GroupAccumulators.of(function, Type.BIGINT, dictionary, memory);
    List<List<Long>> groups = new ArrayList<>();
    for (int step = 0; step < 3000; step++) {
      if (step % 10 == 0) {
        accumulators.addGroup(groups.size());
        groups.add(new ArrayList<>());
      }
      int group = random.nextInt(groups.size());
      if (random.nextInt(5) == 0) {
        accumulators.add(group, ValueCodes.NULL);
      } else {
        // Large values are interned, so their codes are not in the order of the values.
        long value = (random.nextInt(21) - 10L) << (random.nextBoolean() ? 0 : 40);
        accumulators.add(group, dictionary.encode(value));
        groups.get(group).add(value);
      }
    }
    assertThat(groups).anyMatch(List::isEmpty);
    for (int group = 0; group < groups.size(); group++) {
      assertThat(dictionary.decode(accumulators.result(group)))
          .isEqualTo(expected(function, groups.get(group)));
    }
  }

  @Test
  void allowsASumToOverflowOnTheWayToATotalInRange() {
    long max = Long.MAX_VALUE;
    assertThat(aggregate(StandardAggregate.SUM, Type.BIGINT, max, max, max, -max, -max, -1L))
        .isEqualTo(max - 1);
    assertThat(aggregate(StandardAggregate.SUM, Type.BIGINT, Long.MIN_VALUE, -1L, 1L))
        .isEqualTo(Long.MIN_VALUE);
  }

  @ParameterizedTest
  @ValueSource(longs = {Long.MAX_VALUE, Long.MIN_VALUE})
  void refusesATotalOutOfRange(long extreme) {
    assertThatThrownBy(
            () ->
                aggregate(StandardAggregate.SUM, Type.BIGINT, extreme, (long) Long.signum(extreme)))
        .isInstanceOfSatisfying(
            DatalogException.class, e -> assertThat(e.kind()).isEqualTo(ErrorKind.OVERFLOW));
  }

  @Test
  void aggregatesOtherTypes() {
    assertThat(aggregate(StandardAggregate.SUM, Type.DOUBLE, 0.5, null, 0.25)).isEqualTo(0.75);
    assertThat(aggregate(StandardAggregate.AVG, Type.INTEGER, 1L, null, 2L)).isEqualTo(1.5);
    assertThat(aggregate(StandardAggregate.AVG, Type.INTEGER)).isNull();
    assertThat(aggregate(StandardAggregate.MIN, Type.TEXT, "b", null, "a", "c")).isEqualTo("a");
  }

  @Test
  void joinsTwoCodesAndSkipsNull() {
    IntBinaryOperator min =
        GroupAccumulators.latticeJoin(StandardAggregate.MIN, Type.TEXT, dictionary);
    int b = dictionary.encode("b");
    int a = dictionary.encode("a");
    assertThat(min.applyAsInt(a, b)).isEqualTo(a);
    assertThat(min.applyAsInt(b, a)).isEqualTo(a);
    assertThat(min.applyAsInt(ValueCodes.NULL, b)).isEqualTo(b);
    assertThat(min.applyAsInt(b, ValueCodes.NULL)).isEqualTo(b);
  }

  private Object aggregate(StandardAggregate function, Type type, Object... values) {
    GroupAccumulators accumulators = GroupAccumulators.of(function, type, dictionary, memory);
    accumulators.addGroup(0);
    Stream.of(values).forEach(value -> accumulators.add(0, dictionary.encode(value)));
    return dictionary.decode(accumulators.result(0));
  }

  private static Object expected(StandardAggregate function, List<Long> values) {
    return switch (function) {
      case COUNT -> values.stream().count();
      case COUNT_DISTINCT -> values.stream().distinct().count();
      case SUM -> values.stream().reduce(Long::sum).orElse(null);
      case MIN -> values.stream().reduce(Math::min).orElse(null);
      case MAX -> values.stream().reduce(Math::max).orElse(null);
      case LIST -> values.stream().sorted().toList();
      default -> throw new IllegalArgumentException(function.label());
    };
  }
}
