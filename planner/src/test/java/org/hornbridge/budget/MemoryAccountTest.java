package org.hornbridge.budget;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Random;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.junit.jupiter.api.Test;

class MemoryAccountTest {
  private static final int LIMIT = 100_000;

  private final MemoryAccount statement = new MemoryAccount(LIMIT);

  @Test
  void allowsItsLimitAndNotAByteMore() {
    statement.reserve(LIMIT);
    assertThatThrownBy(() -> statement.reserve(1))
        .hasMessageContaining("maxMemory=100000")
        .isInstanceOfSatisfying(
            DatalogException.class,
            e -> assertThat(e.kind()).isEqualTo(ErrorKind.OVER_MEMORY_BUDGET));
  }

  @Test
  void agreesWithARunningTotal() {
    Random random = new Random(1);
    long total = 0;
    for (int step = 0; step < 1000; step++) {
      long next = random.nextInt(LIMIT);
      if (next > total) {
        statement.reserve(next - total);
      } else {
        statement.release(total - next);
      }
      total = next;
    }
    assertRoom(statement, LIMIT - total);
  }

  @Test
  void countsArraysWithTheirHeaders() {
    MemoryAccount child = statement.newChild();
    int[] array = child.allocateInts(3);
    assertThat(child.used()).isEqualTo(16 + 3 * 4);
    array[2] = 7;
    array = child.grow(array, 5);
    assertThat(array).containsExactly(0, 0, 7, 0, 0);
    assertThat(child.used()).isEqualTo(16 + 5 * 4);
    child.free(array);
    assertThat(child.used()).isZero();
    assertThat(child.grow(new String[] {"a"}, 3)).containsExactly("a", null, null);
    assertThat(child.used()).isEqualTo(2 * 8);
  }

  @Test
  void refusesAnArrayThatJavaCannotMake() {
    assertThatThrownBy(() -> statement.allocateInts(1L << 31))
        .isInstanceOfSatisfying(
            DatalogException.class, e -> assertThat(e.kind()).isEqualTo(ErrorKind.OUT_OF_MEMORY));
  }

  @Test
  void chargesAChildToItsParentASixteenthInAdvance() {
    statement.newChild().reserve(16_000);
    assertRoom(statement, LIMIT - 17_000);
  }

  @Test
  void holdsAGrandchildToTheStatementsLimit() {
    MemoryAccount grandchild = statement.newChild().newChild();
    assertThatThrownBy(() -> grandchild.reserve(LIMIT + 1)).isInstanceOf(DatalogException.class);
  }

  @Test
  void refundsAClosedChild() {
    MemoryAccount child = statement.newChild();
    child.reserve(50_000);
    child.close();
    assertThat(child.used()).isZero();
    assertRoom(statement, LIMIT);
  }

  @Test
  void refundsALargeReleaseAtOnce() {
    MemoryAccount large = new MemoryAccount(500_000);
    MemoryAccount child = large.newChild();
    child.reserve(400_000);
    child.release(300_000);
    assertRoom(large, 400_000);
  }

  @Test
  void chargesOnlyLaterGrowthToANewParent() {
    MemoryAccount child = statement.newChild();
    child.reserve(16_000);
    MemoryAccount next = new MemoryAccount(LIMIT);
    child.chargeTo(next);
    child.reserve(16_000);
    assertThat(child.used()).isEqualTo(32_000);
    assertRoom(statement, LIMIT - 17_000);
    assertRoom(next, LIMIT - 17_000);
  }

  @Test
  void startsAgainAfterReleasingAll() {
    statement.reserve(LIMIT);
    statement.releaseAll();
    assertRoom(statement, LIMIT);
  }

  @Test
  void refusesMoreThanTheShareOfTheHeapWithoutALimit() {
    MemoryAccount unlimited = new MemoryAccount(ResourceLimits.NONE);
    try {
      assertThatThrownBy(() -> unlimited.reserve(Runtime.getRuntime().maxMemory()))
          .isInstanceOfSatisfying(
              DatalogException.class, e -> assertThat(e.kind()).isEqualTo(ErrorKind.OUT_OF_MEMORY));
    } finally {
      unlimited.releaseAll();
    }
    // The shared total has been refunded, so a reservation that draws on it succeeds.
    unlimited.reserve(2 << 20);
    unlimited.releaseAll();
  }

  /** Checks that exactly this many more bytes fit, and leaves the account full. */
  private static void assertRoom(MemoryAccount account, long bytes) {
    account.reserve(bytes);
    assertThatThrownBy(() -> account.reserve(1)).isInstanceOf(DatalogException.class);
  }
}
