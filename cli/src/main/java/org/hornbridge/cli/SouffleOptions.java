package org.hornbridge.cli;

import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.hornbridge.program.CompilerFlags;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that Soufflé has for its preprocessor, pragmas, warnings and functor libraries. */
final class SouffleOptions {
  @Option(
      names = {"-M", "--macro"},
      paramLabel = "MACROS",
      description = "Defines macros: NAME or NAME=VALUE, with spaces between them.")
  private List<String> macros = new ArrayList<>();

  @Option(
      names = {"-I", "--include-dir"},
      paramLabel = "DIR",
      description = "A folder to search for included files.")
  private List<Path> includeFolders = new ArrayList<>();

  @Option(
      names = {"-P", "--pragma"},
      paramLabel = "KEY:VALUE",
      description = "Sets a pragma, overriding the program's.")
  private List<String> pragmas = new ArrayList<>();

  @Option(
      names = {"-w", "--no-warn"},
      description = "Prints no warnings, and takes a missing fact file as empty.")
  private boolean noWarn;

  @Option(
      names = {"-l", "--libraries", "-L", "--library-dir"},
      paramLabel = "NATIVE",
      description = "Ignored: functors are written in Java.")
  private List<String> libraries = new ArrayList<>();

  /** Where warnings go. */
  PrintWriter warnings(PrintWriter err) {
    return pragmas().containsKey("no-warn") ? new PrintWriter(Writer.nullWriter()) : err;
  }

  /** A folder that a pragma names, or null. */
  @Nullable Path folder(String pragma) {
    String name = pragmas().get(pragma);
    return name == null ? null : Path.of(name);
  }

  CompilerFlags compilerFlags(Path factFolder, PrintWriter warnings) throws CommandFailure {
    List<Path> folders = new ArrayList<>(includeFolders);
    Stream.ofNullable(folder("include-dir")).forEach(folders::add);
    for (Path folder : folders) {
      if (!Files.isDirectory(folder)) {
        throw new CommandFailure(
            CommandFailure.USAGE, "the include folder " + folder + " does not exist");
      }
    }
    folders.addAll(List.of(factFolder, Path.of(".")));
    List<String> definitions =
        (macros.isEmpty() ? Stream.ofNullable(pragmas().get("macro")) : macros.stream())
            .flatMap(each -> Stream.of(each.split(" ")))
            .filter(each -> !each.isEmpty())
            .toList();
    for (String definition : definitions) {
      if (!definition.matches("(?s)[A-Za-z_]\\w*(\\([\\w,.]*\\))?(=.*)?")) {
        throw new CommandFailure(
            CommandFailure.USAGE, "-M takes NAME or NAME=VALUE, not " + definition);
      }
    }
    if (!libraries.isEmpty()) {
      warnings.println(
          "warning: native functor libraries are not loaded. Write each functor as a Java RuleFunction, list it for ServiceLoader, and put its jar in HORNBRIDGE_CLASSPATH.");
    }
    return new CompilerFlags(definitions, folders, pragmas());
  }

  private Map<String, String> pragmas() {
    Map<String, String> values = new HashMap<>(noWarn ? Map.of("no-warn", "") : Map.of());
    for (String pragma : pragmas) {
      String[] parts = pragma.split(":", 2);
      values.put(parts[0], parts.length == 2 ? parts[1] : "");
    }
    return values;
  }
}
