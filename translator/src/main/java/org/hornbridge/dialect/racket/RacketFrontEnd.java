package org.hornbridge.dialect.racket;

import com.google.common.collect.ImmutableMultiset;
import com.google.common.collect.Multiset;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Diagnostics;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.program.Declaration;
import org.hornbridge.program.ParseContext;
import org.hornbridge.program.Program;
import org.hornbridge.program.RelationName;
import org.hornbridge.program.Term;

/** Parses {@code #lang datalog} and {@code #lang datalog/sexp}. */
public final class RacketFrontEnd {
  private static final Pattern LANG = Pattern.compile("[\\s\\uFEFF]*+#lang[ \\t]++(\\S++)");
  private static final Pattern PARENTHETICAL =
      Pattern.compile(
          "(?:[\\s\\uFEFF]++|;.*+)*+\\((?:[!?~][\\s(]|require\\s|write-theory\\)(?!\\.))");
  private static final Pattern REQUIRE_STATEMENT =
      Pattern.compile("(?:[\\s\\uFEFF]++|%.*+)*+\\([\\w/-]++\\)\\.");
  private static final Pattern LITERAL =
      Pattern.compile(
          "\\s*+(?!--|/\\*|\\{|(?i:select|call|values|table|explain|analyze|copy|vacuum|exec|execute)\\b)(?:\"|[^\\s(,)=:.~?\"%]++\\s*+(?:[(.~?]|:-|!?=))");

  private RacketFrontEnd() {}

  /** Whether the start of a text identifies this dialect. */
  public static boolean hasDistinctivePrefix(CharSequence text) {
    return PARENTHETICAL.matcher(text).lookingAt() || REQUIRE_STATEMENT.matcher(text).lookingAt();
  }

  /**
   * Whether a text is a program rather than SQL, on a connection that has selected this dialect.
   */
  public static boolean startsProgram(CharSequence text) {
    return LITERAL.matcher(text).lookingAt();
  }

  /** Parses a text into programs to run in order. */
  public static List<Program> parse(Span text, ParseContext parseContext, Diagnostics diagnostics) {
    Matcher line = LANG.matcher(text.text());
    boolean named = line.lookingAt();
    Span rest = text.from(named ? line.end() : 0);
    boolean parenthetical =
        (named && line.group(1).equals("datalog/sexp"))
            || PARENTHETICAL.matcher(rest.text()).lookingAt();
    List<RacketStatement> statements =
        parenthetical ? SexpStatementReader.read(rest) : InfixStatementReader.read(rest);
    Theory theory = new Theory(parseContext, text);
    List<Program> programs =
        parseContext.isRuleSet()
            ? List.of(views(statements, theory, parseContext, diagnostics))
            : new StatementTranslator(theory, parseContext, diagnostics).translate(statements);
    return programs.isEmpty()
        ? List.of(
            new Program(List.of(Declaration.placeholder(text)), List.of(), List.of(), Map.of(), 0))
        : programs;
  }

  /** Builds a view for each predicate, which holds its answers when all arguments are free. */
  private static Program views(
      List<RacketStatement> statements,
      Theory theory,
      ParseContext parseContext,
      Diagnostics diagnostics) {
    for (RacketStatement statement : statements) {
      if (!(statement instanceof RacketStatement.Clause clause)) {
        throw new DatalogException(
            ErrorKind.BAD_STATEMENT,
            statement.span(),
            "a rule set holds no queries",
            "Give what you ask a head, which then becomes a view.");
      }
      theory.apply(clause);
    }
    GoalTranslator translator = new GoalTranslator(theory, parseContext, diagnostics);
    Multiset<String> arities =
        theory.firstClauses().stream()
            .map(clause -> clause.head().name())
            .collect(ImmutableMultiset.toImmutableMultiset());
    Map<Identifier, RelationName.Named> views = new LinkedHashMap<>();
    for (RacketStatement.Clause first : theory.firstClauses()) {
      RacketLiteral head = first.head();
      String name =
          head.name() + (arities.count(head.name()) > 1 ? "_" + head.arguments().size() : "");
      RelationName.Named view =
          RelationName.Named.internal("view " + head.predicate(), head.span());
      translator.addQueryRelation(
          view,
          new RacketLiteral(
              head.name(), columns(theory.clauses(head.predicate()), head), null, head.span()),
          StoredValueFunctions::toSql,
          head.span());
      views.put(new Identifier(name, !name.matches("[\\p{L}_][\\p{L}\\p{N}_]*")), view);
    }
    return translator.program(List.of(), views);
  }

  /**
   * Names each column after the first unused variable that a clause's head has in that position.
   */
  private static List<Term> columns(
      Collection<RacketStatement.Clause> clauses, RacketLiteral head) {
    Set<String> taken = new HashSet<>();
    return IntStream.range(0, head.arguments().size())
        .<Term>mapToObj(
            i ->
                clauses.stream()
                    .flatMap(clause -> clause.head().arguments().get(i).variables())
                    .filter(variable -> taken.add(variable.name()))
                    .findFirst()
                    .orElse(new Term.Variable("column" + (i + 1), head.span())))
        .toList();
  }
}
