package org.hornbridge.dialect.cozo;

import com.google.common.collect.ImmutableMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.antlr.v4.runtime.CommonTokenStream;
import org.antlr.v4.runtime.Token;
import org.antlr.v4.runtime.tree.ParseTree;
import org.antlr.v4.runtime.tree.Trees;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.dialect.syntax.ParserSupport;
import org.hornbridge.grammar.CozoLexer;
import org.hornbridge.grammar.CozoParser;
import org.hornbridge.program.ParseContext;
import org.hornbridge.program.Program;
import org.hornbridge.program.QueryChain;
import org.jspecify.annotations.Nullable;

/** Parses CozoScript. A single read-only query is a program, and any other script is a chain. */
public final class CozoFrontEnd {
  /**
   * Matches a rule head, an option or a comment, perhaps after a brace. JDBC escapes do not match,
   * since their brace is followed by a keyword or by {@code ?=}.
   */
  private static final Pattern SCRIPT_START =
      Pattern.compile(
          "(\\{\\s*+)?(\\?\\s*+\\[|::?\\s*+\\w|#|/\\*|[\\p{L}\\p{N}_.]++\\s*+\\[[^;]*?]\\s*+(:=|<-|<~))");

  /** Cozo's features that are not supported, keyed by the tokens that identify them. */
  private static final Map<Pattern, String> UNSUPPORTED_FEATURES =
      ImmutableMap.<Pattern, String>builder()
          .put(Pattern.compile("::hnsw"), "a vector index")
          .put(Pattern.compile("::fts"), "a full-text index")
          .put(Pattern.compile("::lsh"), "an LSH index")
          .put(Pattern.compile("::(set|show)_triggers"), "a trigger")
          .put(
              Pattern.compile("::(access_level|describe|compact|indices)"), "this system operation")
          .put(
              Pattern.compile("(:=|,|\\(|or|and|not)~"),
              "a search of a vector, full-text or LSH index")
          .put(Pattern.compile("[:\\[]<"), "a vector")
          .put(Pattern.compile("}?%|}as"), "an imperative script")
          .buildOrThrow();

  private final ParserSupport syntax;
  private final CozoParser.ScriptContext script;
  private final List<String> parameters;

  private CozoFrontEnd(Span text) {
    this.syntax = new ParserSupport(text.source());
    CozoParser parser = parser(text, syntax);
    CommonTokenStream stream = (CommonTokenStream) parser.getTokenStream();
    stream.fill();
    List<Token> tokens = stream.getTokens();
    checkSupported(tokens);
    this.script = parser.script();
    this.parameters =
        tokens.stream()
            .filter(token -> token.getType() == CozoLexer.PARAMETER)
            .map(Token::getText)
            .distinct()
            .toList();
  }

  /** Parses a script that is not a chain into its rules and its query, if it has one. */
  public static List<Program> parse(Span text, ParseContext parseContext) {
    CozoFrontEnd frontEnd = new CozoFrontEnd(text);
    if (!frontEnd.isProgram()) {
      throw new DatalogException(
          ErrorKind.UNSUPPORTED,
          text,
          "only one query, without changes, assertions or time limits, can stand here",
          "Run the script as a statement of its own, and use parameters only in the bodies of inline rules.");
    }
    return List.of(
        new QueryReader(
                frontEnd.syntax,
                parseContext,
                frontEnd.script.part(0).item(),
                frontEnd.parameters,
                null)
            .program());
  }

  /** Parses a script as a chain, or returns null if it is a program with an entry rule. */
  public static @Nullable QueryChain chain(Span text) {
    CozoFrontEnd frontEnd = new CozoFrontEnd(text);
    List<CozoParser.PartContext> parts = frontEnd.script.part();
    if (frontEnd.isProgram()
        && parts.get(0).item().stream()
            .anyMatch(item -> item.getStart().getText().equals(RuleReader.ENTRY))) {
      return null;
    }
    List<String> operations = parts.stream().flatMap(CozoFrontEnd::operations).toList();
    return new QueryChain(
        parts.stream().map(frontEnd::link).toList(),
        frontEnd.parameters.size(),
        operations.stream()
            .anyMatch(
                name -> !name.matches("::(explain|relations|columns|fixed_rules|running|kill)")),
        operations.stream()
            .anyMatch(name -> name.matches("create|replace|::(remove|rename|index)")));
  }

  private static Stream<String> operations(CozoParser.PartContext part) {
    return part.system() != null
        ? Stream.of("::" + part.system().operation.getText())
        : part.item().stream()
            .map(CozoParser.ItemContext::option)
            .filter(CozoParser.ChangeContext.class::isInstance)
            .map(change -> change.getChild(1).getText());
  }

  private QueryChain.Link link(CozoParser.PartContext part) {
    return (parseContext, values) ->
        part.system() != null
            ? new SystemOperationReader(syntax, parseContext, parameters, values)
                .read(part.system())
            : new QueryReader(syntax, parseContext, part.item(), parameters, values)
                .chainOperation();
  }

  private boolean isProgram() {
    return script.part().size() == 1
        && script.part(0).system() == null
        && script.part(0).item().stream().allMatch(CozoFrontEnd::isAllowedInProgram);
  }

  private static boolean isAllowedInProgram(CozoParser.ItemContext item) {
    if (item.definition() instanceof CozoParser.InlineContext inline) {
      return !hasParameter(inline.head());
    }
    return (item.option() == null
            || item.option()
                .getChild(1)
                .getText()
                .matches("sort|order|limit|offset|disable_magic_rewrite"))
        && !hasParameter(item);
  }

  private static boolean hasParameter(ParseTree tree) {
    return !Trees.findAllTokenNodes(tree, CozoLexer.PARAMETER).isEmpty();
  }

  private void checkSupported(List<Token> tokens) {
    for (int i = 0; i < tokens.size(); i++) {
      String before = i == 0 ? "" : tokens.get(i - 1).getText();
      String text = tokens.get(i).getText();
      if (before.equals("::") || (text.length() <= 2 && "~ < % as".contains(text))) {
        Span span = syntax.span(tokens.get(i));
        UNSUPPORTED_FEATURES.forEach(
            (mark, what) -> {
              if (mark.matcher(before + text).matches()) {
                throw unsupported(what, span);
              }
            });
      }
    }
  }

  static CozoParser parser(Span text, ParserSupport syntax) {
    CozoParser parser = new CozoParser(null);
    syntax.configure(parser, new CozoLexer(ParserSupport.charStream(text)), CozoFrontEnd::advice);
    return parser;
  }

  private static String advice(Token token, @Nullable Token before) {
    if (token.getType() == CozoLexer.UNCLOSED) {
      return "Nothing closes this.";
    }
    return switch (token.getText()) {
      case "=" -> "Only a variable can stand on the left of =. To compare, write ==.";
      case "{" -> "Columns are named only for a stored relation, as in *name{column}.";
      case "?" -> "The entry rule ? cannot be applied.";
      default ->
          before == null
              ? "A rule is written name[a, b] := body."
              : "A comma or a bracket may be missing after " + before.getText() + ".";
    };
  }

  static DatalogException unsupported(String what, Span span) {
    return new DatalogException(ErrorKind.UNSUPPORTED, span, what + " is not supported", null);
  }

  static DatalogException missingEntryRule(Span span) {
    return new DatalogException(
        ErrorKind.BAD_STATEMENT,
        span,
        "this query has no entry rule",
        "Name the rule whose rows you want ?, or keep the rules with CREATE RULES.");
  }

  /** Whether a text starts like a CozoScript script and cannot be SQL. */
  public static boolean startsScript(CharSequence text) {
    return SCRIPT_START.matcher(text).lookingAt();
  }
}
