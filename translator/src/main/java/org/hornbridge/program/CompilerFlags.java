package org.hornbridge.program;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/**
 * What a command line says about how to read a program, for the dialects that have a preprocessor
 * and pragmas.
 *
 * @param macros definitions, each as NAME or NAME=VALUE
 * @param pragmas these override the program's own
 */
public record CompilerFlags(
    List<String> macros, List<Path> includeFolders, Map<String, String> pragmas) {
  public static final CompilerFlags NONE = new CompilerFlags(List.of(), List.of(), Map.of());
}
