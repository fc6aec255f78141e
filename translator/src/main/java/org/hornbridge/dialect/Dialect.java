package org.hornbridge.dialect;

import java.nio.CharBuffer;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Diagnostics;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.SourceText;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.diagnostic.SpellingSuggestions;
import org.hornbridge.dialect.cozo.CozoFrontEnd;
import org.hornbridge.dialect.dh.DhFrontEnd;
import org.hornbridge.dialect.fluree.FlureeFrontEnd;
import org.hornbridge.dialect.racket.RacketFrontEnd;
import org.hornbridge.dialect.souffle.SouffleFrontEnd;
import org.hornbridge.dialect.standard.StandardFrontEnd;
import org.hornbridge.dialect.syntax.ParserSupport;
import org.hornbridge.program.ParseContext;
import org.hornbridge.program.Program;
import org.hornbridge.program.QueryChain;
import org.jspecify.annotations.Nullable;

/** The languages that programs can be written in. */
public enum Dialect {
  /** Detects the dialect from the text. */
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

  /**
   * Parses a text in this dialect, unless a first line {@code #lang NAME} names another. Returns
   * programs to run in order, each of which sees the writes of the earlier ones.
   */
  public List<Program> parse(Span text, ParseContext parseContext, Diagnostics diagnostics) {
    return parse(text, parseContext, diagnostics, parseContext.isRuleSet());
  }

  /** With {@code keepFactSpans}, every fact keeps its source span, so that a proof can cite it. */
  private List<Program> parse(
      Span text, ParseContext parseContext, Diagnostics diagnostics, boolean keepFactSpans) {
    SourceText source = text.source();
    Matcher line = LANG.matcher(source.text()).region(text.start(), text.end());
    int start = line.find() ? line.end() : text.start();
    Dialect dialect = of(text);
    return switch (dialect) {
      case AUTO, STANDARD ->
          StandardFrontEnd.parse(
              source.span(start, text.end()), parseContext, diagnostics, keepFactSpans);
      case SOUFFLE ->
          SouffleFrontEnd.parse(source.span(start, text.end()), parseContext, diagnostics);
      case COZO -> CozoFrontEnd.parse(source.span(start, text.end()), parseContext);
      // The #lang line is passed on, since it selects one of Racket's two syntaxes.
      case RACKET -> RacketFrontEnd.parse(text, parseContext, diagnostics);
      case DH -> DhFrontEnd.parse(source.span(start, text.end()), parseContext);
      case FLUREE -> FlureeFrontEnd.parse(source.span(start, text.end()), parseContext);
    };
  }

  /**
   * Like {@link #parse}, but the text may end with a query in the standard dialect, which replaces
   * its outputs. Racket and Fluree have their own values, so they use their own query syntax.
   */
  public List<Program> parseWithGoal(
      Span text, ParseContext parseContext, Diagnostics diagnostics) {
    Dialect dialect = of(text);
    int goal =
        dialect == STANDARD || dialect == RACKET || dialect == FLUREE
            ? -1
            : DialectRecogniser.lastStandardQueryStart(text.text());
    if (goal < 0) {
      return parse(text, parseContext, diagnostics, true);
    }
    Program goalProgram = STANDARD.parse(text.from(goal), parseContext, diagnostics).get(0);
    List<Program> programs =
        dialect.parse(
            text.source().span(text.start(), text.start() + goal), parseContext, diagnostics);
    Program rules = programs.get(programs.size() - 1);
    return List.of(rules.withQueries(List.of()).mergedWith(List.of(goalProgram)));
  }

  /** Whether a program, rather than SQL, starts at an offset when this dialect is selected. */
  public boolean startsProgram(String text, int start) {
    CharSequence rest = CharBuffer.wrap(text, start, text.length());
    return ProgramBoundaries.startsProgram(text, start)
        || DialectRecogniser.byPrefix(rest) != null
        || (this == RACKET && RacketFrontEnd.startsProgram(rest));
  }

  /** Whether a program's text ends with a complete statement. */
  public static boolean endsProgram(String text) {
    return ProgramBoundaries.endsProgram(text);
  }

  /** Parses the text as a query chain, or returns null if it consists of programs. */
  public @Nullable QueryChain chain(Span text) {
    // CozoScript reads a #lang line as a comment, so it need not be skipped.
    return of(text) == COZO ? CozoFrontEnd.chain(text) : null;
  }

  /** The dialect of a text when this one is selected. It is never {@link #AUTO}. */
  public Dialect of(Span text) {
    ParserSupport.checkLength(text);
    Matcher line = LANG.matcher(text.source().text()).region(text.start(), text.end());
    Dialect chosen = line.find() ? named(text.source().span(line.start(1), line.end(1))) : this;
    return chosen == AUTO ? DialectRecogniser.of(text.text()) : chosen;
  }

  public static Dialect named(Span name) {
    if (name.text().equals("datalog") || name.text().equals("datalog/sexp")) {
      return RACKET;
    }
    List<String> labels = Stream.of(values()).map(Dialect::label).toList();
    int index = labels.indexOf(name.text().toLowerCase(Locale.ROOT));
    if (index < 0) {
      throw new DatalogException(
          ErrorKind.SYNTAX,
          name,
          "there is no dialect named " + name.text(),
          SpellingSuggestions.suggest(
              name.text(), labels, "Use one of " + String.join(", ", labels) + "."));
    }
    return values()[index];
  }
}
