package org.hornbridge.dialect.souffle;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.StringReader;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LineScannerTest {
  private static final List<String> PIECES =
      List.of("1", "23", "007", "1234567890", "\t", "\t", "\n", "\r\n", "\r", "-", "x", "5\t6\n");

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 7, 64})
  void readsTheLinesThatABufferedReaderDoes(int bufferSize) throws IOException {
    Random random = new Random(bufferSize);
    int parsed = 0;
    for (int i = 0; i < 500; i++) {
      String text =
          random
              .ints(random.nextInt(30), 0, PIECES.size())
              .mapToObj(PIECES::get)
              .collect(joining());
      LineScanner scanner = new LineScanner(new StringReader(text), bufferSize);
      int[] values = new int[2];
      for (String line : new BufferedReader(new StringReader(text)).lines().toList()) {
        if (scanner.tryNextIntegers('\t', values)) {
          assertThat(line).matches("0*" + values[0] + "\t0*" + values[1]);
          parsed++;
        } else {
          assertThat(scanner.nextLine()).isEqualTo(line);
        }
      }
      assertThat(scanner.tryNextIntegers('\t', values)).isFalse();
      assertThat(scanner.nextLine()).isNull();
    }
    assertThat(parsed > 0).isEqualTo(bufferSize > 4);
  }
}
