package org.hornbridge.cli.load;

import java.io.IOException;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;
import java.util.function.Consumer;
import org.hornbridge.value.ValueText;
import org.jspecify.annotations.Nullable;

/** Formats the warnings and errors about one file. */
final class LoadMessages {
  private final String file;
  private final String lineNoun;
  private final Consumer<String> warnings;
  private final Set<String> topics = new HashSet<>();

  /** {@code lineNoun} is what this kind of file calls a line, such as "row" in a workbook. */
  LoadMessages(String file, String lineNoun, Consumer<String> warnings) {
    this.file = file;
    this.lineNoun = lineNoun;
    this.warnings = warnings;
  }

  void warn(String format, Object... arguments) {
    warnings.accept(formatMessage(format, arguments));
  }

  /** Whether a topic comes up for the first time. A warning is not repeated for every row. */
  boolean isFirstOccurrence(String topic) {
    return topics.add(topic);
  }

  IOException error(String format, @Nullable Object... arguments) {
    return new IOException(formatMessage(format, arguments));
  }

  String line(long line) {
    return lineNoun + " " + line;
  }

  /** Says, for instance, {@code line 2 has "n/a"}. */
  String describe(SourceExcerpt sample) {
    return line(sample.line()) + " has " + ValueText.brief(sample.text());
  }

  /** A flag with its argument, as it is typed in a shell. */
  static String flag(String name, String argument) {
    String quoted =
        argument.matches("[\\p{L}\\p{N}_./-]+")
            ? argument
            : "'" + argument.replace("'", "'\\''") + "'";
    return name + (argument.startsWith("-") ? "=" : " ") + quoted;
  }

  private String formatMessage(String format, @Nullable Object... arguments) {
    return file + ": " + String.format(Locale.ROOT, format, arguments);
  }
}
