package org.hornbridge.bridge;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.core.RepeatUnion;
import org.apache.calcite.rel.core.Spool;
import org.apache.calcite.rel.core.TableScan;
import org.apache.calcite.rel.core.Union;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexDynamicParam;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexLiteral;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexOver;
import org.apache.calcite.rex.RexSubQuery;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.hornbridge.algebra.Algebra;
import org.hornbridge.algebra.RelTypes;
import org.hornbridge.algebra.Scalars;
import org.hornbridge.catalog.Name;
import org.hornbridge.catalog.StoredTable;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Fault;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.function.Arithmetic;
import org.hornbridge.function.Casts;
import org.hornbridge.function.Logic;
import org.hornbridge.function.ScalarFunction;
import org.hornbridge.function.StandardFunctions;
import org.hornbridge.program.Declaration;
import org.hornbridge.program.Literal;
import org.hornbridge.program.Program;
import org.hornbridge.program.RelationName;
import org.hornbridge.program.Retention;
import org.hornbridge.program.Rule;
import org.hornbridge.program.Term;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/**
 * Turns Calcite's {@code RepeatUnion} into rules, which are then lowered to a {@code
 * RecursiveUnion} like any others. It takes only what our functions compute exactly as the
 * backend's do, and throws a {@code DatalogException} that names anything else.
 */
final class RecursionRules {
  private static final Map<SqlKind, ScalarFunction> OPERATORS =
      Map.ofEntries(
          Map.entry(SqlKind.EQUALS, Logic.EQUAL),
          Map.entry(SqlKind.NOT_EQUALS, Logic.NOT_EQUAL),
          Map.entry(SqlKind.LESS_THAN, Logic.LESS),
          Map.entry(SqlKind.LESS_THAN_OR_EQUAL, Logic.LESS_OR_EQUAL),
          Map.entry(SqlKind.GREATER_THAN, Logic.GREATER),
          Map.entry(SqlKind.GREATER_THAN_OR_EQUAL, Logic.GREATER_OR_EQUAL),
          Map.entry(SqlKind.IS_NULL, Logic.IS_NULL),
          Map.entry(SqlKind.IS_NOT_NULL, Logic.IS_NOT_NULL),
          Map.entry(SqlKind.AND, Logic.AND),
          Map.entry(SqlKind.OR, Logic.OR),
          Map.entry(SqlKind.NOT, Logic.NOT),
          Map.entry(SqlKind.PLUS, Arithmetic.ADD),
          Map.entry(SqlKind.MINUS, Arithmetic.SUBTRACT),
          Map.entry(SqlKind.TIMES, Arithmetic.MULTIPLY),
          Map.entry(SqlKind.MOD, Arithmetic.MOD),
          Map.entry(SqlKind.MINUS_PREFIX, StandardFunctions.NEGATE));
  private static final Set<String> SAME_NAME = Set.of("concat", "coalesce", "abs", "like");

  private final SqlStatement statement;
  private final SqlPlanner planner;
  private final Span span;
  private final List<Declaration> declarations = new ArrayList<>();
  private final List<Rule> rules = new ArrayList<>();
  private final Map<String, RelationName.Named> relations = new HashMap<>();
  private final Set<Term> inexact = new HashSet<>();
  private int variables;

  RecursionRules(SqlStatement statement, SqlPlanner planner, Span span) {
    this.statement = statement;
    this.planner = planner;
    this.span = span;
  }

  static String name(RepeatUnion recursion) {
    return SqlPlanner.name(requireNonNull(recursion.getTransientTable()));
  }

  Program program() {
    return new Program(declarations, rules, List.of(), Map.of(), 0);
  }

  RelationName.Named define(RepeatUnion recursion) {
    RelationName.Named relation =
        new RelationName.Named(
            "<with " + span.start() + ">", null, Name.exact(name(recursion)), span);
    if (relations.putIfAbsent(name(recursion), relation) == null) {
      List<String> columns =
          IntStream.range(0, recursion.getRowType().getFieldCount())
              .mapToObj(i -> "c" + i)
              .toList();
      declarations.add(
          new Declaration(
              relation,
              columns,
              Collections.nCopies(columns.size(), Type.NULL),
              recursion.all ? new Retention.All() : Retention.DISTINCT));
      recursion.getInputs().forEach(part -> addRules(relation, part, recursion.all));
    }
    return relation;
  }

  private void addRules(RelationName.Named relation, RelNode node, boolean keepsRepeats) {
    if (node instanceof Spool
        || (node instanceof Union union && (union.all || !keepsRepeats))
        || (Algebra.isDistinct(node) && !keepsRepeats)) {
      node.getInputs().forEach(input -> addRules(relation, input, keepsRepeats));
    } else if (node instanceof org.apache.calcite.rel.core.Values rows) {
      rows.getTuples()
          .forEach(
              row ->
                  addRule(
                      relation,
                      row.stream().map(value -> term(value, List.of())).toList(),
                      List.of()));
    } else {
      List<Literal> body = new ArrayList<>();
      addRule(relation, flatten(node, body), body);
    }
  }

  /** A variable that is used once becomes a wildcard, so that its column is not read. */
  private void addRule(RelationName.Named relation, List<Term> head, List<Literal> body) {
    Rule rule = new Rule(relation, head.stream().map(Rule.Output::of).toList(), body, span);
    Multiset<Term> uses = HashMultiset.create(rule.variables().toList());
    if (inexact.stream().anyMatch(variable -> uses.count(variable) > 1)) {
      throw unsupported("a column whose values the backend compares in its own way");
    }
    UnaryOperator<Literal.Atom> trim =
        atom ->
            Literal.Atom.positional(
                atom.relation(),
                atom.arguments().stream()
                    .map(
                        argument ->
                            uses.count(argument.term()) == 1
                                ? new Term.Wildcard(span)
                                : argument.term())
                    .toList(),
                Logic.EQUAL);
    rules.add(
        rule.withBody(
            body.stream()
                .map(literal -> literal instanceof Literal.Atom atom ? trim.apply(atom) : literal)
                .toList()));
  }

  private List<Term> flatten(RelNode node, List<Literal> body) {
    if (node instanceof Project project) {
      List<Term> input = flatten(project.getInput(), body);
      return project.getProjects().stream().map(column -> term(column, input)).toList();
    }
    if (node instanceof Filter filter) {
      return require(filter.getCondition(), flatten(filter.getInput(), body), body);
    }
    if (node instanceof Join join && join.getJoinType() == JoinRelType.INNER) {
      return require(
          join.getCondition(),
          Stream.concat(
                  flatten(join.getLeft(), body).stream(), flatten(join.getRight(), body).stream())
              .toList(),
          body);
    }
    if (node instanceof org.apache.calcite.rel.core.Values one && one.getTuples().size() == 1) {
      return one.getTuples().get(0).stream().map(value -> term(value, List.of())).toList();
    }
    List<Term> columns =
        Stream.<Term>generate(() -> new Term.Variable("_" + variables++, span))
            .limit(node.getRowType().getFieldCount())
            .toList();
    body.add(
        Literal.Atom.positional(
            node instanceof RepeatUnion inner ? define(inner) : source(node, columns),
            columns,
            Logic.EQUAL));
    return columns;
  }

  private RelationName source(RelNode node, List<Term> columns) {
    if (!(node instanceof TableScan scan)) {
      throw unsupported(
          node instanceof Join
              ? "an outer join"
              : node.getRelTypeName().replace("Logical", "").toUpperCase(Locale.ROOT));
    }
    int first = SqlPlanner.mention(scan);
    Site site = statement.sites().get(first);
    StoredTable table = planner.table(scan);
    if (site != null && statement.isRelation(site)) {
      return site.relation();
    }
    if (table == null) {
      RelationName.Named own = relations.get(SqlPlanner.name(scan.getTable()));
      if (own == null) {
        throw unsupported("a program with an order or a limit");
      }
      return own;
    }
    IntStream.range(0, columns.size())
        .filter(i -> !table.columns().get(i).plain())
        .forEach(i -> inexact.add(columns.get(i)));
    Mentions.Mention mention =
        statement.mentions().tables().stream()
            .filter(each -> each.first() == first)
            .findFirst()
            .orElseThrow();
    return new RelationName.Named(mention.schema(), mention.name(), span);
  }

  private List<Term> require(RexNode condition, List<Term> input, List<Literal> body) {
    for (RexNode part : RelOptUtil.conjunctions(condition)) {
      Term test = term(part, input);
      body.add(
          test instanceof Term.Call call && call.function() == Logic.EQUAL
              ? new Literal.Equation(
                  call.arguments().get(0), call.arguments().get(1), Logic.EQUAL, span)
              : new Literal.Condition(test));
    }
    return input;
  }

  private Term term(RexNode node, List<Term> input) {
    if (node instanceof RexInputRef column) {
      return input.get(column.getIndex());
    }
    if (node instanceof RexDynamicParam parameter) {
      return planner.value(parameter);
    }
    if (node instanceof RexLiteral literal) {
      return Term.Constant.of(constant(literal), span);
    }
    if (node instanceof RexSubQuery || node instanceof RexOver || !(node instanceof RexCall call)) {
      throw unsupported("a subquery or a window");
    }
    List<Term> operands = call.getOperands().stream().map(operand -> term(operand, input)).toList();
    String name = call.getOperator().getName().toLowerCase(Locale.ROOT);
    boolean onText =
        call.getOperands().stream().anyMatch(operand -> SqlTypeUtil.isCharacter(operand.getType()));
    ScalarFunction operator = OPERATORS.get(call.getKind());
    if (operator != null && !(onText && call.isA(SqlKind.ORDER_COMPARISON))) {
      return new Term.Call(operator, operands, span);
    }
    if (call.isA(SqlKind.DIVIDE) && SqlTypeUtil.isIntType(call.getType())) {
      return new Term.Call(Arithmetic.DIVIDE, operands, span);
    }
    if (call.isA(SqlKind.CAST)) {
      return cast(operands.get(0), call.getOperands().get(0).getType(), call.getType());
    }
    if (call.isA(SqlKind.CASE)) {
      return choice(operands);
    }
    if (name.equals("||")) {
      return new Term.Call(StandardFunctions.CONCATENATE, operands, span);
    }
    if (!SAME_NAME.contains(name)) {
      throw unsupported(name.toUpperCase(Locale.ROOT) + (onText ? " on text" : ""));
    }
    return function(name, operands);
  }

  private Term choice(List<Term> parts) {
    return parts.size() == 1
        ? parts.get(0)
        : function(
            "if", List.of(parts.get(0), parts.get(1), choice(parts.subList(2, parts.size()))));
  }

  private Term cast(Term value, RelDataType from, RelDataType to) {
    if (to.getSqlTypeName() == SqlTypeName.VARCHAR
        && (SqlTypeUtil.isCharacter(from)
            || SqlTypeUtil.isIntType(from)
            || value instanceof Term.Parameter)) {
      Term text = function("text", List.of(value));
      return to.getPrecision() < 0
          ? text
          : function("left", List.of(text, Term.Constant.of((long) to.getPrecision(), span)));
    }
    if (to.getSqlTypeName() == SqlTypeName.CHAR
        || !(SqlTypeUtil.isNumeric(to)
            || SqlTypeUtil.isDatetime(to)
            || SqlTypeUtil.isBoolean(to))) {
      throw unsupported("CAST to " + to.getSqlTypeName());
    }
    return new Term.Call(Casts.to("cast", RelTypes.of(to)), List.of(value), span);
  }

  private Term function(String name, List<Term> arguments) {
    return new Term.Call(requireNonNull(StandardFunctions.byName().get(name)), arguments, span);
  }

  private static @Nullable Object constant(RexLiteral literal) {
    RelDataType type = literal.getType();
    if (literal.isNull() || SqlTypeUtil.isBoolean(type) || SqlTypeUtil.isIntType(type)) {
      return Scalars.valueOf(literal);
    }
    if (SqlTypeUtil.isCharacter(type)) {
      return literal.getValueAs(String.class);
    }
    if (SqlTypeUtil.isDecimal(type)) {
      return requireNonNull(literal.getValueAs(BigDecimal.class))
          .setScale(type.getScale(), RoundingMode.HALF_UP);
    }
    if (SqlTypeUtil.isDate(type)) {
      return LocalDate.ofEpochDay(requireNonNull(literal.getValueAs(Integer.class)));
    }
    throw unsupported("a literal of type " + type.getSqlTypeName());
  }

  private static DatalogException unsupported(String what) {
    return new DatalogException(Fault.UNSUPPORTED, what);
  }
}
