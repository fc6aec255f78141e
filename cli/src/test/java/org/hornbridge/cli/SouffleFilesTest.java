package org.hornbridge.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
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

  @Test
  void takesMacrosIncludeFoldersAndPragmas() throws IOException {
    Path library = Files.createDirectory(folder.resolve("library"));
    Files.writeString(library.resolve("part.dl"), "p(A). p(B). p(C 3). p(F(2)).");
    String program = ".decl p(x:number)\n#include \"part.dl\"\n.output p";
    assertThat(run(program, "-D", folder, "-I", library, "-M", "A B=2 C= F(x)=x+x").status())
        .isZero();
    assertThat(Files.readAllLines(folder.resolve("p.csv")))
        .containsExactlyInAnyOrder("1", "2", "3", "4");
    assertThat(
            run(
                    ".pragma \"word-size\" \"32\" .decl p(x:number) p(N + 1). .output p(IO=stdout)",
                    "-MN=2147483647",
                    "--pragma=word-size:64",
                    "--jobs=1")
                .out())
        .contains("\n2147483648\n");
    assertThat(run(program, "--include-dir=" + folder.resolve("absent")).status()).isEqualTo(2);
    assertThat(run(program, "--macro=1").status()).isEqualTo(2);
  }

  @Test
  void saysHowToGiveFunctorsUnlessWarningsAreOff() throws IOException {
    Console warned = run(".decl e(a:number) .printsize e", "-L", folder, "-lfunctors");
    assertThat(warned.status()).isZero();
    assertThat(warned.err()).contains("RuleFunction", "HORNBRIDGE_CLASSPATH");
    Console quiet = run(".decl e(a:number) .input e .printsize e", "-w", "--libraries=functors");
    assertThat(quiet.err()).isEmpty();
    assertThat(quiet.out()).isEqualTo("e\t0\n");
  }

  /** The texts are Soufflé's. */
  @Test
  void writesJson() throws IOException {
    String program =
        """
        .type R = [s:symbol, r:R]
        .decl p(n:number, f:float, r:R)
        p(1, 1.5, ["a", nil]).
        .output p(IO=json)
        .output p(IO=jsonfile, format=object)
        """;
    assertThat(run(program, "-D", folder).out()).isEqualTo("[[1, 1.5, [\"a\", null]]]\n");
    assertThat(folder.resolve("p.json"))
        .hasContent("[{\"n\": 1, \"f\": 1.5, \"r\": {\"s\": \"a\", \"r\": null}}]");
  }

  @Test
  void refusesJsonOfAnotherShape() throws IOException {
    for (String text :
        List.of("{}", "[[", "[[\"a\"]]", "[[1, 1]]", "[[\"a\", 1.5]]", "[{\"name\": \"a\"}]")) {
      Files.writeString(folder.resolve("e.json"), text);
      Console console = run(COPY.formatted("(IO=jsonfile)", ""));
      assertThat(console.status()).as(text).isEqualTo(1);
      assertThat(console.err()).contains("e.json: ");
    }
  }
}
