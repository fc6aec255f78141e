package org.hornbridge.dialect.souffle;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Plurals;
import org.hornbridge.dialect.souffle.AstNode.Kind;

/** The options of an .input or .output directive. */
record IoOptions(AstNode directive, Map<String, String> options) {
  static IoOptions of(AstNode directive) {
    Map<String, String> options = new HashMap<>();
    directive
        .children(Kind.OPTION)
        .forEach(option -> options.put(option.text(), option.child(0).text()));
    IoOptions ioOptions = new IoOptions(directive, options);
    if (ioOptions.delimiter().isEmpty()
        || (ioOptions.isEnabled("rfc4180") && ioOptions.delimiter().contains("\""))) {
      throw ioOptions.unsupported("this delimiter cannot part fields");
    }
    if (!ioOptions
        .ioType()
        .matches(
            ioOptions.kind().equals("input")
                ? "file|stdin|json|jsonfile"
                : "file|stdout|stdoutprintsize|json|jsonfile")) {
      throw ioOptions.unsupported("IO=" + ioOptions.ioType() + " is not supported here");
    }
    return ioOptions;
  }

  String kind() {
    return directive.child(0).text();
  }

  String ioType() {
    return options.getOrDefault("IO", "file");
  }

  boolean isJson() {
    return ioType().startsWith("json");
  }

  /** Whether it uses standard input or output. */
  boolean isConsole() {
    return ioType().matches("stdin|stdout|json");
  }

  String name() {
    return options.getOrDefault("name", directive.text());
  }

  boolean isEnabled(String option) {
    return "true".equals(options.get(option));
  }

  String delimiter() {
    return options
        .getOrDefault("delimiter", isEnabled("rfc4180") ? "," : "\t")
        .replace("\\t", "\t");
  }

  boolean isCompressed() {
    return options.containsKey("compress");
  }

  String fileName() {
    return options.getOrDefault(
        "filename",
        name()
            + (isJson()
                ? ".json"
                : kind().equals("input") ? ".facts" : isCompressed() ? ".csv.gz" : ".csv"));
  }

  /** For each attribute, the index of the field that holds it in a line. */
  int[] fieldIndexes(int arity) {
    String columns = options.get("columns");
    if (columns == null) {
      return IntStream.range(0, arity).toArray();
    }
    int[] fields =
        columns.matches("\\d{1,4}(:\\d{1,4}){0,999}")
            ? Stream.of(columns.split(":")).mapToInt(Integer::parseInt).distinct().toArray()
            : new int[0];
    if (fields.length < arity) {
      throw unsupported(
          "columns must give " + Plurals.count(arity, "distinct field number") + ", as in \"0:2\"");
    }
    return Arrays.copyOf(fields, arity);
  }

  DatalogException unsupported(String cause) {
    return new DatalogException(ErrorKind.UNSUPPORTED, directive.span(), cause, null);
  }
}
