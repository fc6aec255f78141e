package org.hornbridge.dialect.souffle;

import static java.util.Objects.requireNonNullElse;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Lists;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.antlr.v4.runtime.Token;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Plurals;
import org.hornbridge.diagnostic.SourceText;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.dialect.syntax.ParserSupport;
import org.hornbridge.dialect.syntax.SpannedToken;
import org.hornbridge.grammar.SouffleLexer;
import org.jspecify.annotations.Nullable;

/** Defines and expands macros. Tokens from a macro's body get the span of the macro's use. */
final class MacroExpander {
  private static final long MAX_TOKENS = 2_000_000;
  private final Map<String, Macro> defined = new HashMap<>();
  private long tokenCount;

  /** {@code parameters} is null for an object-like macro. */
  private record Macro(@Nullable List<String> parameters, List<SpannedToken> body) {}

  /** A token and its hide set: the macros that produced it, which it must not expand again. */
  private record PendingToken(SpannedToken token, Set<String> hideSet) {
    boolean is(String text) {
      return token.getText().equals(text);
    }
  }

  static List<SpannedToken> lex(Span text) {
    ParserSupport syntax = new ParserSupport(text.source());
    SouffleLexer lexer = new SouffleLexer(ParserSupport.charStream(text));
    List<SpannedToken> tokens = new ArrayList<>();
    for (Token token = lexer.nextToken(); token.getType() != Token.EOF; token = lexer.nextToken()) {
      CancellationCheck.poll();
      tokens.add(new SpannedToken(token.getType(), token.getText(), syntax.span(token)));
    }
    return tokens;
  }

  boolean isDefined(String name) {
    return defined.containsKey(name);
  }

  void undefine(String name) {
    defined.remove(name);
  }

  void countTokens(long tokens, Span span) {
    CancellationCheck.poll();
    tokenCount += tokens;
    if (tokenCount > MAX_TOKENS) {
      throw new DatalogException(
          ErrorKind.TOO_COMPLEX,
          span,
          "macros and includes expand to more than " + MAX_TOKENS + " tokens",
          "Put facts in a file, and read it with .input.");
    }
  }

  void define(List<SpannedToken> line, Span span) {
    if (line.isEmpty() || !line.get(0).getText().matches("[A-Za-z_]\\w*")) {
      throw new DatalogException(ErrorKind.SYNTAX, span, "#define needs a name", null);
    }
    boolean isFunctionLike =
        line.size() > 1
            && line.get(1).getText().equals("(")
            && line.get(1).span().start() == line.get(0).span().end();
    int close = isFunctionLike ? line.stream().map(SpannedToken::getText).toList().indexOf(")") : 0;
    if (close < 0) {
      throw new DatalogException(
          ErrorKind.SYNTAX, span, "nothing closes this macro's parameters", null);
    }
    defined.put(
        line.get(0).getText(),
        new Macro(
            isFunctionLike
                ? line.subList(2, close).stream()
                    .map(SpannedToken::getText)
                    .filter(text -> !text.equals(","))
                    .map(text -> text.equals("...") ? "__VA_ARGS__" : text)
                    .toList()
                : null,
            List.copyOf(line.subList(close + 1, line.size()))));
  }

  List<SpannedToken> expand(List<SpannedToken> tokens) {
    if (tokens.stream()
        .noneMatch(token -> isDefined(token.getText()) || token.getText().startsWith("__"))) {
      return List.copyOf(tokens);
    }
    return expand(tokens.stream().map(token -> new PendingToken(token, Set.of())).toList(), 0)
        .stream()
        .map(PendingToken::token)
        .toList();
  }

  private List<PendingToken> expand(List<PendingToken> tokens, int depth) {
    Deque<PendingToken> input = new ArrayDeque<>(tokens);
    List<PendingToken> output = new ArrayList<>();
    while (!input.isEmpty()) {
      PendingToken next = input.pop();
      String name = next.token.getText();
      Span span = next.token.span();
      Macro macro = next.hideSet.contains(name) ? null : defined.get(name);
      if (name.equals("__LINE__")) {
        output.add(
            new PendingToken(
                new SpannedToken(SouffleLexer.NUMBER, String.valueOf(span.line()), span),
                Set.of()));
      } else if (name.equals("__FILE__")) {
        output.add(quoted(requireNonNullElse(span.source().name(), ""), span));
      } else if (macro == null
          || (macro.parameters != null && (input.isEmpty() || !input.getFirst().is("(")))) {
        // Only arguments are rescanned, so drop the hide set at the top level to save memory.
        output.add(depth == 0 ? new PendingToken(next.token, Set.of()) : next);
      } else {
        if (depth + next.hideSet.size() > ParserSupport.MAX_NESTING) {
          throw ParserSupport.tooDeep(span);
        }
        List<PendingToken> body =
            substitute(
                macro,
                macro.parameters == null
                    ? List.of()
                    : arguments(input, macro.parameters, next.token),
                span,
                depth);
        countTokens(body.size() + 1L, span);
        Map<Set<String>, Set<String>> widened = new HashMap<>();
        Lists.reverse(body)
            .forEach(
                each ->
                    input.push(
                        new PendingToken(
                            each.token,
                            widened.computeIfAbsent(
                                each.hideSet,
                                own ->
                                    ImmutableSet.<String>builder()
                                        .addAll(own)
                                        .addAll(next.hideSet)
                                        .add(name)
                                        .build()))));
      }
    }
    return output;
  }

  private static List<List<PendingToken>> arguments(
      Deque<PendingToken> input, List<String> parameters, SpannedToken use) {
    List<List<PendingToken>> arguments = new ArrayList<>(List.of(new ArrayList<>()));
    input.pop();
    for (int depth = 0; ; ) {
      if (input.isEmpty()) {
        throw new DatalogException(
            ErrorKind.SYNTAX, use.span(), "nothing closes the arguments of " + use.getText(), null);
      }
      PendingToken token = input.pop();
      depth += token.is("(") ? 1 : token.is(")") ? -1 : 0;
      if (depth < 0) {
        break;
      }
      if (depth == 0
          && token.is(",")
          && parameters.indexOf("__VA_ARGS__") != arguments.size() - 1) {
        arguments.add(new ArrayList<>());
      } else {
        arguments.get(arguments.size() - 1).add(token);
      }
    }
    if (parameters.indexOf("__VA_ARGS__") == arguments.size()) {
      arguments.add(List.of());
    }
    if (arguments.size() != Math.max(1, parameters.size())) {
      throw new DatalogException(
          ErrorKind.ARITY,
          use.span(),
          "the macro %s takes %s, but is given %s"
              .formatted(
                  use.getText(), Plurals.count(parameters.size(), "argument"), arguments.size()),
          null);
    }
    return arguments;
  }

  private List<PendingToken> substitute(
      Macro macro, List<List<PendingToken>> arguments, Span use, int depth) {
    List<String> parameters = requireNonNullElse(macro.parameters, List.of());
    List<String> texts = macro.body.stream().map(SpannedToken::getText).toList();
    List<PendingToken> result = new ArrayList<>();
    int previous = 0;
    for (int at = 0; at < texts.size(); at++) {
      boolean pasted = at > 0 && texts.get(at - 1).equals("##");
      boolean raw = pasted || (at + 1 < texts.size() && texts.get(at + 1).equals("##"));
      int parameter = parameters.indexOf(texts.get(at));
      List<PendingToken> part;
      if (texts.get(at).equals("##")) {
        continue;
      } else if (texts.get(at).equals("#")
          && at + 1 < texts.size()
          && parameters.contains(texts.get(at + 1))) {
        part = List.of(quoted(stringify(arguments.get(parameters.indexOf(texts.get(++at)))), use));
      } else if (parameter < 0) {
        part = List.of(new PendingToken(macro.body.get(at).withSpan(use), Set.of()));
      } else {
        part = raw ? arguments.get(parameter) : expand(arguments.get(parameter), depth + 1);
      }
      countTokens(part.size(), use);
      if (pasted && previous > 0 && !part.isEmpty()) {
        String text =
            result.remove(result.size() - 1).token.getText() + part.get(0).token.getText();
        countTokens(text.length(), use);
        lex(SourceText.of(text).span(0, text.length()))
            .forEach(token -> result.add(new PendingToken(token.withSpan(use), Set.of())));
        result.addAll(part.subList(1, part.size()));
      } else {
        result.addAll(part);
      }
      previous = pasted ? previous + part.size() : part.size();
    }
    return result;
  }

  private String stringify(List<PendingToken> tokens) {
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < tokens.size(); i++) {
      text.append(
              i > 0 && tokens.get(i - 1).token.span().end() < tokens.get(i).token.span().start()
                  ? " "
                  : "")
          .append(tokens.get(i).token.getText());
      countTokens(tokens.get(i).token.getText().length(), tokens.get(i).token.span());
    }
    return text.toString();
  }

  private static PendingToken quoted(String text, Span span) {
    return new PendingToken(
        new SpannedToken(
            SouffleLexer.STRING,
            '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"',
            span),
        Set.of());
  }
}
