package org.hornbridge.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SouffleFilesTest {
  private static final String COPY = ".decl e(name:symbol, n:number) .input e%s .output e%s";
  @TempDir Path folder;

  private Console run(String program, Object... flags) throws IOException {
    Path file = Files.writeString(folder.resolve("p.dl"), program);
    return Console.run(
        Stream.concat(Stream.of("run", "-F", folder, file), Stream.of(flags)).toArray());
  }

  @Test
  void readsAndWritesGzip() throws IOException {
    try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(folder.resolve("e.gz")))) {
      out.write("a\t1\n".getBytes(UTF_8));
    }
    assertThat(run(COPY.formatted("(filename=\"e.gz\")", "(compress=true)"), "-D", folder).status())
        .isZero();
    try (InputStream in = new GZIPInputStream(Files.newInputStream(folder.resolve("e.csv.gz")))) {
      assertThat(in).hasContent("a\t1\n");
    }
  }

  @Test
  void printsAsSouffleDoes() throws IOException {
    Files.writeString(folder.resolve("e.facts"), "a\t1\n");
    assertThat(run(COPY.formatted("", "(IO=stdout)")).out())
        .isEqualTo("---------------\ne\n===============\na\t1\n===============\n");
    assertThat(run(".decl e(a:symbol, b:number) .input e .printsize e").out()).isEqualTo("e\t1\n");
  }

  @Test
  void readsFilesAsWindowsSavesThem() throws IOException {
    Files.writeString(folder.resolve("e.facts"), "\uFEFFzoë\t1\r\n\r\n", StandardCharsets.UTF_16LE);
    run(COPY.formatted("", ""), "-D", folder);
    assertThat(folder.resolve("e.csv")).content(UTF_8).isEqualTo("zoë\t1\n");
  }

  @Test
  void placesAnErrorInTheIncludedFile() throws IOException {
    Files.writeString(
        folder.resolve("part.dl"), "#define TWICE(x) x, x\n\n.decl p(a:number)\np(TWICE(1)).\n");
    assertThat(run("#include \"part.dl\"\n.output p").err())
        .contains("part.dl, line 4", "p has 1 attribute");
  }
}
