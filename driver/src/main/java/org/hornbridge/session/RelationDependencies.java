package org.hornbridge.session;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.hornbridge.backend.TableNameMatcher;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.program.Declaration;
import org.hornbridge.program.Literal;
import org.hornbridge.program.Program;
import org.hornbridge.program.RelationName;
import org.hornbridge.program.RelationSymbolTable;

/**
 * The tables and SQL queries that a relation reads, directly or through rules. It is found from the
 * rules' text, so it needs no right on those tables.
 *
 * @param tables the names of those that must exist
 * @param functions names that mean a table if there is one, and otherwise a function
 */
record RelationDependencies(
    Set<TableNameMatcher> tables, Set<TableNameMatcher> functions, Set<String> queries) {
  /** In a program that is not linked, the views of rule sets count as tables. */
  static RelationDependencies of(Program program, RelationName.Named relation) {
    RelationSymbolTable<List<Literal>> bodies = new RelationSymbolTable<>();
    program
        .rules()
        .forEach(rule -> bodies.define(rule.relation(), ArrayList::new).addAll(rule.body()));
    for (Declaration declared : program.declarations()) {
      List<Literal> inputs = bodies.define(declared.relation(), ArrayList::new);
      declared.invocations().stream()
          .flatMap(call -> call.inputs().stream())
          .forEach(input -> inputs.add(atomFor(input)));
    }
    RelationDependencies found =
        new RelationDependencies(
            new LinkedHashSet<>(), new LinkedHashSet<>(), new LinkedHashSet<>());
    Set<List<Literal>> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    Deque<List<Literal>> pending = new ArrayDeque<>();
    pending.push(List.of(atomFor(relation)));
    while (!pending.isEmpty()) {
      Literal.mapAtoms(
          pending.pop(),
          atom -> {
            if (atom.relation() instanceof RelationName.Sql sql) {
              found.queries.add(sql.query());
            } else if (atom.relation() instanceof RelationName.Named name) {
              List<Literal> body = bodies.find(name);
              if (body == null) {
                (atom.fallbackCall() == null ? found.tables : found.functions).add(pattern(name));
              } else if (seen.add(body)) {
                pending.push(body);
              }
            }
            return atom;
          });
    }
    return found;
  }

  static TableNameMatcher pattern(RelationName.Named name) {
    return new TableNameMatcher(name.schema(), name.name());
  }

  private static Literal atomFor(RelationName.Named relation) {
    return Literal.Atom.positional(relation, List.of(), ConditionOperator.EQUAL);
  }
}
