package org.hornbridge.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Random;
import org.junit.jupiter.api.Test;

class WriteBehindOutputStreamTest {
  @Test
  void writesEveryChunkInOrderThoughTheCallerReusesItsArray() throws IOException {
    ByteArrayOutputStream expected = new ByteArrayOutputStream();
    ByteArrayOutputStream actual = new ByteArrayOutputStream();
    Random random = new Random(1);
    byte[] chunk = new byte[100_000];
    try (OutputStream out = new WriteBehindOutputStream(actual)) {
      for (int i = 0; i < 40; i++) {
        random.nextBytes(chunk);
        out.write(chunk, i, chunk.length - 2 * i);
        expected.write(chunk, i, chunk.length - 2 * i);
      }
    }
    assertThat(actual.toByteArray()).isEqualTo(expected.toByteArray());
  }

  @Test
  void reportsAFailureOfTheLastWriteWhenItIsClosed() throws IOException {
    OutputStream out =
        new WriteBehindOutputStream(
            new OutputStream() {
              @Override
              public void write(int b) throws IOException {
                throw new IOException("disk full");
              }
            });
    out.write(new byte[2 << 20]);
    assertThatThrownBy(out::close).isInstanceOf(IOException.class).hasMessage("disk full");
  }
}
