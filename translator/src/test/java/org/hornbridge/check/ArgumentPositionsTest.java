package org.hornbridge.check;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.hornbridge.translator.TestPrograms.parse;

import java.util.List;
import org.hornbridge.program.Literal;
import org.junit.jupiter.api.Test;

class ArgumentPositionsTest {
  private static List<Integer> positions(String arguments) {
    Literal.Atom atom =
        (Literal.Atom) parse("?- r(" + arguments + ").").rules().get(0).body().get(0);
    return ArgumentPositions.of("r", List.of("SRC", "DST", "KM"), atom.arguments());
  }

  @Test
  void takesUnlabelledArgumentsInOrder() {
    assertThat(positions("A, B, C")).containsExactly(0, 1, 2);
  }

  @Test
  void takesLabelledArgumentsByName() {
    assertThat(positions("km: K, src: A")).containsExactly(2, 0);
    assertThat(positions("A, km: K")).containsExactly(0, 2);
  }

  @Test
  void needsEveryColumnIfNoneIsLabelled() {
    assertThatThrownBy(() -> positions("A, B"))
        .hasMessageContaining("r has 3 columns, but is given 2");
    assertThatThrownBy(() -> positions("A, B, C, D"))
        .hasMessageContaining("r has 3 columns, but is given 4");
  }

  @Test
  void refusesAColumnThatIsGivenTwice() {
    assertThatThrownBy(() -> positions("A, src: B"))
        .hasMessageContaining("the column src is given twice");
  }

  @Test
  void suggestsAColumnForAnUnknownLabel() {
    assertThatThrownBy(() -> positions("dsk: B"))
        .hasMessageContainingAll("r has no column dsk", "Did you mean dst?");
  }
}
