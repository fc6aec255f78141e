package org.hornbridge.dialect;

import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Diagnostics;
import org.hornbridge.diagnostic.Fault;
import org.hornbridge.diagnostic.Source;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.diagnostic.Spelling;
import org.hornbridge.dialect.standard.StandardFrontEnd;
import org.hornbridge.program.Program;

/** The languages that programs can be written in. */
public enum Dialect {
  /** Decided from the text. */
  AUTO,
  STANDARD,
  SOUFFLE,
  COZO,
  RACKET,
  DH,
  FLUREE;

  private static final Pattern LANG = Pattern.compile("\\A[\\s\\uFEFF]*#lang[ \\t]+(\\S+)");

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Parses a program in this dialect, unless a first line {@code #lang NAME} names another. */
  public Program parse(Span text, Diagnostics diagnostics) {
    Source source = text.source();
    Matcher line = LANG.matcher(source.text()).region(text.start(), text.end());
    boolean declared = line.find();
    Dialect dialect = declared ? named(source.span(line.start(1), line.end(1))) : this;
    int start = declared ? line.end() : text.start();
    return switch (dialect) {
      case AUTO, STANDARD -> StandardFrontEnd.parse(source.span(start, text.end()), diagnostics);
      default ->
          throw new DatalogException(
              Fault.UNSUPPORTED,
              "this version cannot read the " + dialect.label() + " dialect",
              "Write the program in the standard dialect.");
    };
  }

  private static Dialect named(Span name) {
    if (name.text().equals("datalog") || name.text().equals("datalog/sexp")) {
      return RACKET;
    }
    List<String> labels = Stream.of(values()).map(Dialect::label).toList();
    int index = labels.indexOf(name.text().toLowerCase(Locale.ROOT));
    if (index < 0) {
      throw new DatalogException(
          Fault.SYNTAX,
          name,
          "there is no dialect named " + name.text(),
          Spelling.suggest(name.text(), labels, "Use one of " + String.join(", ", labels) + "."));
    }
    return values()[index];
  }
}
