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
import org.hornbridge.catalog.Name;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Diagnostics;
import org.hornbridge.diagnostic.Fault;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.program.Declaration;
import org.hornbridge.program.Program;
import org.hornbridge.program.RelationName;
import org.hornbridge.program.Surroundings;
import org.hornbridge.program.Term;

/** Parses {@code #lang datalog} and {@code #lang datalog/sexp}. */
public final class RacketFrontEnd {
  private static final Pattern LANG = Pattern.compile("[\\s\\uFEFF]*+#lang[ \\t]++(\\S++)");
  private static final Pattern PARENTHETICAL =
      Pattern.compile(
          "(?:[\\s\\uFEFF]++|;.*+)*+\\((?:[!?~][\\s(]|require\\s|write-theory\\)(?!\\.))");
  private static final Pattern REQUIREMENT =
      Pattern.compile("(?:[\\s\\uFEFF]++|%.*+)*+\\([\\w/-]++\\)\\.");
  private static final Pattern LITERAL =
      Pattern.compile(
          "\\s*+(?!--|/\\*|\\{|(?i:select|call|values|table|explain|analyze|copy|vacuum|exec|execute)\\b)(?:\"|[^\\s(,)=:.~?\"%]++\\s*+(?:[(.~?]|:-|!?=))");

  private RacketFrontEnd() {}

  /** Whether a text begins as only this dialect does. */
  public static boolean isDistinctive(CharSequence text) {
    return PARENTHETICAL.matcher(text).lookingAt() || REQUIREMENT.matcher(text).lookingAt();
  }

  /** Whether a text is a program and no SQL, for a connection that has chosen this dialect. */
  public static boolean claims(CharSequence text) {
    return LITERAL.matcher(text).lookingAt();
  }

  /** The programs of a text, to be run in order. */
  public static List<Program> parse(Span text, Surroundings surroundings, Diagnostics diagnostics) {
    Matcher line = LANG.matcher(text.text());
    boolean named = line.lookingAt();
    Span rest = text.from(named ? line.end() : 0);
    boolean parenthetical =
        (named && line.group(1).equals("datalog/sexp"))
            || PARENTHETICAL.matcher(rest.text()).lookingAt();
    List<Statement> statements = parenthetical ? ParenReader.read(rest) : InfixReader.read(rest);
    Theory theory = new Theory(surroundings, text);
    List<Program> programs =
        surroundings.isRuleSet()
            ? List.of(views(statements, theory, surroundings, diagnostics))
            : new Programs(theory, surroundings, diagnostics).of(statements);
    return programs.isEmpty()
        ? List.of(
            new Program(List.of(Declaration.nothing(text)), List.of(), List.of(), Map.of(), 0))
        : programs;
  }

  /** A view holds the answers to its predicate with a variable for each argument. */
  private static Program views(
      List<Statement> statements,
      Theory theory,
      Surroundings surroundings,
      Diagnostics diagnostics) {
    for (Statement statement : statements) {
      if (!(statement instanceof Statement.Clause clause)) {
        throw new DatalogException(
            Fault.BAD_STATEMENT,
            statement.span(),
            "a rule set holds no queries",
            "Give what you ask a head, which then becomes a view.");
      }
      theory.apply(clause);
    }
    Search search = new Search(theory, surroundings, diagnostics);
    Multiset<String> arities =
        theory.firstClauses().stream()
            .map(clause -> clause.head().name())
            .collect(ImmutableMultiset.toImmutableMultiset());
    Map<Name, RelationName.Named> views = new LinkedHashMap<>();
    for (Statement.Clause first : theory.firstClauses()) {
      Goal head = first.head();
      String name =
          head.name() + (arities.count(head.name()) > 1 ? "_" + head.arguments().size() : "");
      RelationName.Named view =
          RelationName.Named.internal("view " + head.predicate(), head.span());
      search.ask(
          view,
          new Goal(head.name(), columns(theory.clauses(head.predicate()), head), null, head.span()),
          Sources::toSql,
          head.span());
      views.put(new Name(name, !name.matches("[\\p{L}_][\\p{L}\\p{N}_]*")), view);
    }
    return search.program(List.of(), views);
  }

  /** Each is named after the first variable that a clause puts there. */
  private static List<Term> columns(Collection<Statement.Clause> clauses, Goal head) {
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
