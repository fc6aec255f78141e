package org.hornbridge.examples;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ObjectArrays;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.hornbridge.cli.Main;
import org.hornbridge.diagnostic.ErrorKind;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs what the README and the tutorial show, and follows the links of all the docs. */
class DocsTest {
  private static final Path README = Path.of("../README.md");
  private static final Path DOCS = Path.of("../docs");

  @TempDir Path folder;

  private record Block(String language, String text) {}

  private static List<Block> blocks(Path page) throws IOException {
    return Pattern.compile("(?s)```(\\w*)\n(.*?)```")
        .matcher(Files.readString(page))
        .results()
        .map(found -> new Block(found.group(1), found.group(2)))
        .toList();
  }

  private String run(String... files) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    String[] command = {"run", "--db", "jdbc:datalog:h2:" + folder.resolve("shop")};
    int status = Main.run(out, err, ObjectArrays.concat(command, files, String.class));
    assertThat(err.toString(UTF_8)).isEmpty();
    assertThat(status).isZero();
    return out.toString(UTF_8);
  }

  private String run(Block block) throws IOException {
    return run(Files.writeString(folder.resolve("block." + block.language), block.text).toString());
  }

  /** A block without a language is what the one before it prints. */
  @Test
  void theTutorialPrintsWhatItShows() throws IOException {
    List<Block> blocks = blocks(DOCS.resolve("tutorial.md"));
    assertThat(blocks).hasSizeGreaterThan(10);
    String printed = "";
    for (Block block : blocks) {
      if (block.language.isEmpty()) {
        assertThat(printed).isEqualTo(block.text);
      } else {
        printed = run(block);
      }
    }
  }

  @Test
  void theReadmePrintsWhatItShows() throws Exception {
    List<Block> blocks = blocks(README);
    String[] files =
        blocks
            .get(2)
            .text
            .strip()
            .replace("bin/hornbridge run ", "")
            .replace("examples/", "")
            .split(" ");
    assertThat(run(files)).isEqualTo(blocks.get(1).text);
    assertThat(run(blocks.get(0))).isEqualTo(blocks.get(1).text);

    Files.writeString(
        folder.resolve("App.java"),
        "import java.sql.*; class App { public static void main(String[] a) throws Exception {"
            + blocks.get(4).text
            + "} }");
    Process java =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-cp",
                System.getProperty("java.class.path"),
                "App.java")
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .start();
    assertThat(java.inputReader(UTF_8).lines()).containsExactlyInAnyOrder("Dmitri", "Esra");
  }

  @Test
  void everyLinkLeadsSomewhere() throws IOException {
    try (Stream<Path> docs = Files.list(DOCS)) {
      for (Path page : Stream.concat(docs, Stream.of(README)).toList()) {
        Matcher link =
            Pattern.compile("]\\((?!http)([\\w./-]*)(?:#([\\w-]+))?\\)")
                .matcher(Files.readString(page));
        while (link.find()) {
          Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
          assertThat(target).as(page + link.group()).exists();
          if (link.group(2) != null) {
            assertThat(Files.readString(target))
                .as(page + link.group())
                .containsPattern("(?im)^#+ " + link.group(2).replace("-", "[- ]") + "$");
          }
        }
      }
    }
  }

  @Test
  void everySqlStateIsListed() throws IOException {
    assertThat(Files.readString(DOCS.resolve("errors.md")))
        .contains(Stream.of(ErrorKind.values()).map(ErrorKind::sqlState).toList());
  }
}
