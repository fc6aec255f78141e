package org.hornbridge.reliability;

import com.google.common.collect.ImmutableList;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** Starts another JVM on this one's class path. */
final class ChildJvm {
  private ChildJvm() {}

  static List<String> command(Class<?> main, List<String> options, String... arguments) {
    return ImmutableList.<String>builder()
        .add(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-cp",
            System.getProperty("java.class.path"))
        .addAll(options)
        .add(main.getName())
        .add(arguments)
        .build();
  }

  static Process start(Class<?> main, List<String> options, String... arguments)
      throws IOException {
    return new ProcessBuilder(command(main, options, arguments))
        .redirectError(ProcessBuilder.Redirect.INHERIT)
        .start();
  }

  /** Runs a main class with this JVM's standard streams, and returns its exit status. */
  static int run(Class<?> main, List<String> options, String... arguments)
      throws IOException, InterruptedException {
    return new ProcessBuilder(command(main, options, arguments)).inheritIO().start().waitFor();
  }
}
