package org.hornbridge.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Loads a file into the table t through the command line, and prints the table. */
record Loader(Path folder) {
  /**
   * What a load gave.
   *
   * @param rows the rows as JSON without the outer brackets, with ' for the quotes around text
   */
  record Result(int status, String headers, String rows, String messages) {}

  private static final Pattern TABLE =
      Pattern.compile("\"headers\":\\[(.*?)\\],\"rows\":\\[(.*)\\]");

  /** In the text, ~ stands for a line feed, → for a tab and ' for a double quote. */
  Result text(String name, String text, String flags) throws IOException {
    String content = text.replace('~', '\n').replace('→', '\t').replace('\'', '"');
    return file(Files.writeString(folder.resolve(name), content), flags);
  }

  Result file(Path file, String flags) throws IOException {
    List<Object> arguments =
        new ArrayList<>(List.of("run", "--format=json", "--load", "t=" + file));
    arguments.addAll(Splitter.on(' ').omitEmptyStrings().splitToList(flags));
    arguments.add(Files.writeString(folder.resolve("show.sql"), "SELECT * FROM t"));
    Console console = Console.run(arguments.toArray());
    Matcher table = TABLE.matcher(console.out());
    boolean found = table.find();
    return new Result(
        console.status(),
        found ? table.group(1).replace("\"", "") : "",
        found ? table.group(2).replace('"', '\'') : "",
        console.err().replace('"', '\''));
  }

  /** Checks that a load gave these rows and no message. */
  static void assertQuiet(Result result, String rows) {
    assertThat(result.messages()).isEmpty();
    assertThat(result.rows()).isEqualTo(rows);
  }
}
