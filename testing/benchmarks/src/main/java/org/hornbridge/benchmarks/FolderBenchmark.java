package org.hornbridge.benchmarks;

import com.google.common.collect.Iterables;
import com.google.common.hash.Hashing;
import com.google.common.io.MoreFiles;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * Measures other people's Soufflé programs, whole process against whole process. Each is a folder
 * NAME that holds NAME.dl, and its inputs in a folder {@code facts}.
 */
final class FolderBenchmark {
  private static final Path OUTPUT = Path.of("testing/benchmarks/target/output").toAbsolutePath();

  private FolderBenchmark() {}

  static void run(Path root, List<String> only) throws IOException, InterruptedException {
    List<Path> folders;
    try (Stream<Path> all = Files.list(root.toAbsolutePath())) {
      folders =
          all.filter(
                  folder ->
                      Files.exists(program(folder)) && Files.isDirectory(folder.resolve("facts")))
              .filter(folder -> only.isEmpty() || only.contains(folder.getFileName().toString()))
              .sorted()
              .toList();
    }
    List<Double> ratios = new ArrayList<>();
    MarkdownTable.start("program", "Soufflé -j1, s", "Soufflé -j2, s", "Hornbridge, s", "ratio");
    for (Path folder : folders) {
      Timing one = measure(folder, "souffle", "-j1");
      Timing two = measure(folder, "souffle", "-j2");
      Timing ours = measure(folder, Path.of("bin/hornbridge").toAbsolutePath().toString(), "run");
      ratios.add(Math.min(ours.speedUpOver(one), ours.speedUpOver(two)));
      MarkdownTable.row(
          folder.getFileName(),
          one.seconds(),
          two.seconds(),
          ours.seconds(),
          Iterables.getLast(ratios));
    }
    System.out.println(
        "\nGeometric mean over "
            + ratios.size()
            + " programs: "
            + MarkdownTable.text(
                Math.exp(ratios.stream().mapToDouble(Math::log).average().orElseThrow()))
            + " times as fast as Soufflé");
  }

  private static Path program(Path folder) {
    return folder.resolve(folder.getFileName() + ".dl");
  }

  /** Runs a command once. Its answer is a digest of all that it wrote. */
  private static Timing measure(Path folder, String... command)
      throws IOException, InterruptedException {
    if (Files.exists(OUTPUT)) {
      MoreFiles.deleteRecursively(OUTPUT);
    }
    Files.createDirectories(OUTPUT);
    List<String> words = new ArrayList<>(List.of(command));
    words.addAll(List.of("-w", "-F", "facts", "-D", OUTPUT.toString(), program(folder).toString()));
    long start = System.nanoTime();
    Process process =
        new ProcessBuilder(words)
            .directory(folder.toFile())
            .redirectOutput(OUTPUT.resolve("standard output").toFile())
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    if (process.waitFor() != 0) {
      throw new IOException(String.join(" ", words) + " failed");
    }
    double seconds = (System.nanoTime() - start) / 1e9;
    return new Timing(digestOfOutput(), seconds);
  }

  /** A sum over all lines, since rows may come in any order. */
  private static long digestOfOutput() throws IOException {
    long digest = 0;
    try (DirectoryStream<Path> files = Files.newDirectoryStream(OUTPUT)) {
      for (Path file : files) {
        try (Stream<String> lines = Files.lines(file, StandardCharsets.ISO_8859_1)) {
          digest +=
              lines
                  .mapToLong(
                      line ->
                          Hashing.murmur3_128()
                              .hashUnencodedChars(file.getFileName() + "/" + line)
                              .asLong())
                  .sum();
        }
      }
    }
    return digest;
  }
}
