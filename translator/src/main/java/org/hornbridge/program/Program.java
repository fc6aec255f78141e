package org.hornbridge.program;

import com.google.common.collect.Maps;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.hornbridge.catalog.Identifier;
import org.jspecify.annotations.Nullable;

/**
 * A parsed program: declarations, rules and queries. The whole program reads one snapshot of the
 * database.
 *
 * @param views the relations that it exports when stored as a rule set, by their view names
 * @param parameterCount how many parameters the whole statement has
 * @param defaultLimits the resource limits that its dialect sets, if any
 */
public record Program(
    List<Declaration> declarations,
    List<Rule> rules,
    List<Query> queries,
    Map<Identifier, RelationName.Named> views,
    int parameterCount,
    @Nullable DialectLimits defaultLimits) {
  public Program(
      List<Declaration> declarations,
      List<Rule> rules,
      List<Query> queries,
      Map<Identifier, RelationName.Named> views,
      int parameterCount) {
    this(declarations, rules, queries, views, parameterCount, null);
  }

  public Program {
    declarations = List.copyOf(declarations);
    rules = List.copyOf(rules);
    queries = List.copyOf(queries);
    views = Collections.unmodifiableMap(new LinkedHashMap<>(views));
  }

  public static Program of(List<Rule> rules, List<Query> queries) {
    return new Program(List.of(), rules, queries, Map.of(), 0);
  }

  /** The name in every declaration and rule head, including repeats. */
  public Stream<RelationName.Named> definedNames() {
    return Stream.concat(
        declarations.stream().map(Declaration::relation), rules.stream().map(Rule::relation));
  }

  /** This program together with others, whose names should be in scopes of their own. */
  public Program mergedWith(List<Program> others) {
    List<Program> all = Stream.concat(Stream.of(this), others.stream()).toList();
    return new Program(
        all.stream().flatMap(p -> p.declarations.stream()).toList(),
        all.stream().flatMap(p -> p.rules.stream()).toList(),
        all.stream().flatMap(p -> p.queries.stream()).toList(),
        views,
        all.stream().mapToInt(Program::parameterCount).max().orElseThrow(),
        defaultLimits);
  }

  public Program withQueries(List<Query> queried) {
    return new Program(declarations, rules, queried, views, parameterCount, defaultLimits);
  }

  public Program withParameterCount(int count) {
    return new Program(declarations, rules, queries, views, count, defaultLimits);
  }

  public Program inScope(String scope) {
    return rename(name -> name.inScope(scope));
  }

  /** The program with every name of a relation changed, wherever it stands. */
  public Program rename(UnaryOperator<RelationName.Named> change) {
    return new Program(
        declarations.stream().map(declaration -> declaration.rename(change)).toList(),
        rules.stream()
            .map(
                rule ->
                    new Rule(
                        change.apply(rule.relation()),
                        rule.head(),
                        Literal.rename(rule.body(), change),
                        rule.span()))
            .toList(),
        queries.stream().map(query -> query.withRelation(change.apply(query.relation()))).toList(),
        Maps.transformValues(views, change::apply),
        parameterCount,
        defaultLimits);
  }
}
