package org.hornbridge.benchmarks;

import static java.util.Objects.requireNonNull;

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
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Measures other people's Soufflé programs, whole process against whole process. Each is a folder
 * NAME that holds NAME.dl, and its inputs in a folder {@code facts}.
 */
final class FolderBenchmark {
  private static final Path OUTPUT = Path.of("testing/benchmarks/target/output").toAbsolutePath();

  private static final double NO_LIMIT = Double.POSITIVE_INFINITY;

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
      Timing one = requireNonNull(measure(folder, NO_LIMIT, "souffle", "-j1"));
      // With many short rounds, two threads can take thirty times as long as one.
      Timing two = measure(folder, one.seconds(), "souffle", "-j2");
      Timing ours =
          requireNonNull(
              measure(
                  folder, NO_LIMIT, Path.of("bin/hornbridge").toAbsolutePath().toString(), "run"));
      ratios.add(Math.min(ours.speedUpOver(one), ours.speedUpOver(two == null ? one : two)));
      MarkdownTable.row(
          folder.getFileName(),
          one.seconds(),
          two == null ? "slower" : two.seconds(),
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

  /**
   * Runs a command once. Its answer is a digest of all that it wrote. Returns null if it is stopped
   * at the limit.
   */
  private static @Nullable Timing measure(Path folder, double limitSeconds, String... command)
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
    if (!process.waitFor((long) (1000 * limitSeconds), TimeUnit.MILLISECONDS)) {
      process.destroyForcibly().waitFor();
      return null;
    }
    if (process.exitValue() != 0) {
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
