package org.hornbridge.dialect.souffle;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Diagnostics;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.SourceText;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.dialect.syntax.SpannedToken;
import org.hornbridge.files.TextFiles;
import org.hornbridge.grammar.SouffleLexer;
import org.hornbridge.program.ParseContext;
import org.jspecify.annotations.Nullable;

/**
 * The C preprocessor and {@code .include}. It works on tokens, so that each keeps its span in its
 * own file.
 */
final class Preprocessor {
  private static final int MAX_INCLUDE_DEPTH = 64;
  private final ParseContext parseContext;
  private final Diagnostics diagnostics;
  private final MacroExpander macros = new MacroExpander();
  private final Set<Path> includedOnce = new HashSet<>();
  private final List<SpannedToken> output = new ArrayList<>();

  /** The state of an open #if: in the taken branch, waiting for one, or skipping to #endif. */
  private enum ConditionalState {
    TAKING,
    WAITING,
    DONE
  }

  private Preprocessor(ParseContext parseContext, Diagnostics diagnostics) {
    this.parseContext = parseContext;
    this.diagnostics = diagnostics;
  }

  static List<SpannedToken> run(Span text, ParseContext parseContext, Diagnostics diagnostics) {
    Preprocessor preprocessor = new Preprocessor(parseContext, diagnostics);
    preprocessor.macros.define(
        MacroExpander.lex(spanOf("RAM_DOMAIN_SIZE " + parseContext.wordSize())), text);
    preprocessor.macros.define(MacroExpander.lex(spanOf("__SOUFFLE__ 1")), text);
    for (String macro : parseContext.flags().macros()) {
      preprocessor.macros.define(
          MacroExpander.lex(
              spanOf(macro.contains("=") ? macro.replaceFirst("=", " ") : macro + " 1")),
          text);
    }
    String name = text.source().name();
    preprocessor.processFile(
        text, name == null || parseContext.fileAccess().sandboxed() ? null : Path.of(name), 0);
    return withoutAnnotations(preprocessor.output);
  }

  private static Span spanOf(String text) {
    return SourceText.of(text).span(0, text.length());
  }

  private void processFile(Span text, @Nullable Path path, int depth) {
    List<SpannedToken> tokens = MacroExpander.lex(text);
    Deque<ConditionalState> conditionals = new ArrayDeque<>();
    List<SpannedToken> pending = new ArrayList<>();
    for (int start = 0, end = 0; start < tokens.size(); start = ++end) {
      while (end < tokens.size() && tokens.get(end).getType() != SouffleLexer.LINE_END) {
        end++;
      }
      List<SpannedToken> line = tokens.subList(start, end);
      boolean active = conditionals.stream().allMatch(ConditionalState.TAKING::equals);
      if (line.isEmpty() || !line.get(0).getText().equals("#")) {
        if (active) {
          pending.addAll(line);
        }
      } else if (line.size() > 1
          && (flush(pending, path, depth)
              || (!handleConditional(line, conditionals, active)
                  && active
                  && handleDirective(line, path, depth)))) {
        return;
      }
    }
    if (!flush(pending, path, depth) && !conditionals.isEmpty()) {
      throw new DatalogException(
          ErrorKind.SYNTAX,
          tokens.get(tokens.size() - 1).span(),
          "an #if is never ended",
          "Add #endif.");
    }
  }

  /** Expands and emits the pending tokens. Returns true if the rest of the file must be skipped. */
  private boolean flush(List<SpannedToken> pending, @Nullable Path path, int depth) {
    List<SpannedToken> tokens = macros.expand(pending);
    pending.clear();
    for (int at = 0; at < tokens.size(); at++) {
      SpannedToken token = tokens.get(at);
      if (token.getType() == SouffleLexer.INCLUDE) {
        include(tokens.subList(at + 1, Math.min(at + 2, tokens.size())), token.span(), path, depth);
        at++;
      } else if (token.getType() != SouffleLexer.ONCE) {
        output.add(token);
      } else if (wasAlreadyIncluded(path)) {
        return true;
      }
    }
    return false;
  }

  private boolean wasAlreadyIncluded(@Nullable Path path) {
    return path != null && !includedOnce.add(path.toAbsolutePath().normalize());
  }

  /** Handles a conditional directive such as #if or #else. Returns false for any other line. */
  private boolean handleConditional(
      List<SpannedToken> line, Deque<ConditionalState> conditionals, boolean active) {
    String word = line.get(1).getText();
    List<SpannedToken> rest = line.subList(2, line.size());
    Span span = line.get(1).span();
    if (word.matches("if|ifdef|ifndef")) {
      boolean holds =
          active
              && (word.equals("if")
                  ? new PreprocessorCondition(macros, rest, span).holds()
                  : !rest.isEmpty()
                      && macros.isDefined(rest.get(0).getText()) == word.equals("ifdef"));
      conditionals.push(
          holds
              ? ConditionalState.TAKING
              : active ? ConditionalState.WAITING : ConditionalState.DONE);
      return true;
    }
    if (!word.matches("elif|else|endif")) {
      return false;
    }
    if (conditionals.isEmpty()) {
      throw new DatalogException(ErrorKind.SYNTAX, span, "#" + word + " has no #if", null);
    }
    ConditionalState before = conditionals.pop();
    if (!word.equals("endif")) {
      conditionals.push(
          before != ConditionalState.WAITING
              ? ConditionalState.DONE
              : word.equals("else") || new PreprocessorCondition(macros, rest, span).holds()
                  ? ConditionalState.TAKING
                  : before);
    }
    return true;
  }

  /** Handles any other directive. Returns true if the rest of the file must be skipped. */
  private boolean handleDirective(List<SpannedToken> line, @Nullable Path path, int depth) {
    List<SpannedToken> rest = line.subList(2, line.size());
    Span span = line.get(0).span().to(line.get(line.size() - 1).span());
    switch (line.get(1).getText()) {
      case "define" -> macros.define(rest, span);
      case "undef" -> rest.forEach(name -> macros.undefine(name.getText()));
      case "include" -> include(macros.expand(rest), span, path, depth);
      case "error" -> throw new DatalogException(ErrorKind.BAD_STATEMENT, span, span.text(), null);
      case "warning" -> diagnostics.warn(span, span.text(), null);
      case "pragma" -> {
        return rest.size() == 1 && rest.get(0).getText().equals("once") && wasAlreadyIncluded(path);
      }
      default -> {
        if (!line.get(1).getText().matches("line|\\d+")) {
          throw new DatalogException(
              ErrorKind.SYNTAX,
              span,
              "the preprocessor has no #" + line.get(1).getText(),
              "Comments start with //.");
        }
      }
    }
    return false;
  }

  private void include(List<SpannedToken> operand, Span span, @Nullable Path includer, int depth) {
    String quoted = operand.stream().map(SpannedToken::getText).collect(joining());
    if (!quoted.matches("\".+\"|<.+>")) {
      throw new DatalogException(
          ErrorKind.SYNTAX, span, "an include needs a file name in quotes", null);
    }
    if (depth == MAX_INCLUDE_DEPTH) {
      throw new DatalogException(
          ErrorKind.TOO_COMPLEX,
          span,
          "includes nest more than " + MAX_INCLUDE_DEPTH + " deep",
          "If files include each other, start them with .once.");
    }
    parseContext.singleUse().set(true);
    Path path;
    String text;
    try {
      path =
          parseContext
              .fileAccess()
              .resolveInclude(
                  quoted.substring(1, quoted.length() - 1),
                  includer,
                  parseContext.flags().includeFolders());
      text = TextFiles.decodeProgram(Files.readAllBytes(path), TextFiles.detectEncoding(path));
    } catch (IOException e) {
      throw new DatalogException(
          ErrorKind.BAD_FILE, span, "cannot read " + quoted + " as text", null);
    } catch (DatalogException e) {
      throw e.at(span);
    }
    macros.countTokens(text.length() / 8 + 1000, span);
    processFile(
        new SourceText(parseContext.fileAccess().displayPath(path), text).span(0, text.length()),
        path,
        depth + 1);
  }

  /** Removes annotations, written @[...] or @![...], since they do not affect evaluation. */
  private static List<SpannedToken> withoutAnnotations(List<SpannedToken> tokens) {
    List<SpannedToken> kept = new ArrayList<>(tokens.size());
    for (int at = 0; at < tokens.size(); at++) {
      int bracket =
          at + 2 < tokens.size() && tokens.get(at).getText().equals("@")
              ? at + (tokens.get(at + 1).getText().equals("!") ? 2 : 1)
              : at;
      if (bracket == at || !tokens.get(bracket).getText().equals("[")) {
        kept.add(tokens.get(at));
        continue;
      }
      at = bracket;
      for (int depth = 1; depth > 0; ) {
        if (++at == tokens.size()) {
          throw new DatalogException(
              ErrorKind.SYNTAX, tokens.get(bracket).span(), "nothing closes this annotation", null);
        }
        depth +=
            tokens.get(at).getText().equals("[")
                ? 1
                : tokens.get(at).getText().equals("]") ? -1 : 0;
      }
    }
    return kept;
  }
}
