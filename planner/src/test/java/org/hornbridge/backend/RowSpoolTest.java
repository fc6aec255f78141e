package org.hornbridge.backend;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.sql.SQLException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.apache.calcite.avatica.util.ByteString;
import org.hornbridge.value.Values;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RowSpoolTest {
  @ParameterizedTest
  @ValueSource(ints = {0, 1, 300, 5000})
  void givesBackItsRowsInOrder(int count) throws SQLException {
    Random random = new Random(count);
    List<Object[]> rows = new ArrayList<>();
    try (RowSpool spool = new RowSpool()) {
      for (long i = 0; i < count; i++) {
        Object[] row = {
          i,
          null,
          "é\ud800".repeat(random.nextInt(i % 100 == 0 ? 100_000 : 100)),
          new ByteString(new byte[random.nextInt(9)]),
          Values.list(Arrays.asList(BigDecimal.valueOf(i, 2), null, LocalDate.ofEpochDay(i)))
        };
        rows.add(row);
        spool.add(row);
      }
      for (Object[] row : rows) {
        assertThat(spool.poll()).isEqualTo(row);
      }
      assertThat(spool.poll()).isNull();
      assertThat(spool.poll()).isNull();
    }
  }
}
