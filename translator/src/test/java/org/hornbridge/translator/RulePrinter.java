package org.hornbridge.translator;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import org.hornbridge.check.CheckedProgram.Definition;
import org.hornbridge.check.Predicate;
import org.hornbridge.check.TypedClause;
import org.hornbridge.check.TypedExpression;
import org.hornbridge.function.AggregateFunction;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.rewrite.TypedClauses;
import org.hornbridge.rewrite.TypedExpressions;
import org.hornbridge.value.ValueText;

/**
 * Prints typed clauses as rules, with their steps in order. The notation is the standard dialect's,
 * except that an argument {@code ~X} also matches when both values are NULL, and the second
 * relation with some name is {@code name#2}. Casts that change no value are left out.
 */
public final class RulePrinter {
  private static final Pattern TEXT_OR_VARIABLE = Pattern.compile("\"[^\"]*\"|\\b([A-Z]\\w*)");

  private final Map<Predicate, String> names;
  private final List<String> slots = new ArrayList<>();
  private final List<String> body = new ArrayList<>();
  private int variables;

  private RulePrinter(Map<Predicate, String> names) {
    this.names = names;
  }

  public static List<String> print(List<List<Definition>> strata) {
    List<Definition> definitions = strata.stream().flatMap(List::stream).toList();
    Map<Predicate, String> names = new HashMap<>();
    Map<String, Integer> counts = new HashMap<>();
    for (Definition definition : definitions) {
      String name = definition.predicate().name();
      int count = counts.merge(name, 1, Integer::sum);
      names.put(definition.predicate(), count == 1 ? name : name + "#" + count);
    }
    List<String> rules = new ArrayList<>();
    for (Definition definition : definitions) {
      for (TypedClause clause : definition.clauses()) {
        rules.add(normalise(new RulePrinter(names).rule(definition.predicate(), clause)));
      }
    }
    return rules;
  }

  /** Renames variables to A, B, C in order of appearance, or to _ if they appear once. */
  static String normalise(String rule) {
    List<String> uses =
        TEXT_OR_VARIABLE
            .matcher(rule)
            .results()
            .map(match -> match.group(1))
            .filter(Objects::nonNull)
            .toList();
    List<String> repeated =
        uses.stream().filter(name -> Collections.frequency(uses, name) > 1).distinct().toList();
    return TEXT_OR_VARIABLE
        .matcher(rule)
        .replaceAll(
            match -> {
              if (match.group(1) == null) {
                return "$0";
              }
              int index = repeated.indexOf(match.group(1));
              return index < 0 ? "_" : Character.toString('A' + index);
            });
  }

  private String rule(Predicate.Derived predicate, TypedClause clause) {
    slots.addAll(Collections.nCopies(TypedClauses.firstSlot(clause.steps()), "true"));
    clause.steps().forEach(this::step);
    List<String> head = new ArrayList<>();
    for (TypedExpression value : clause.head()) {
      AggregateFunction aggregate = predicate.aggregates().get(head.size());
      head.add(
          aggregate == null
              ? expression(value)
              : aggregate.label() + "(" + expression(value) + ")");
    }
    return atom(predicate, head) + (body.isEmpty() ? "" : " :- " + String.join(", ", body)) + ".";
  }

  private void step(TypedClause.Step step) {
    if (step instanceof TypedClause.Read read) {
      body.addAll(read(read));
    } else if (step instanceof TypedClause.AntiJoin antiJoin) {
      int before = slots.size();
      List<String> literals = read(antiJoin.read());
      body.add(
          literals.size() == 1
              ? "not " + literals.get(0)
              : "not (" + String.join(", ", literals) + ")");
      slots.subList(before, slots.size()).clear();
    } else if (step instanceof TypedClause.Filter filter) {
      body.add(expression(filter.condition()));
    } else if (step instanceof TypedClause.Assign assign) {
      body.add(newSlot() + " = " + expression(assign.value()));
    } else if (step instanceof TypedClause.Unnest unnest) {
      body.add(newSlot() + " in " + expression(unnest.list()));
    } else {
      throw new IllegalArgumentException("the standard dialect has no notation for " + step);
    }
  }

  /** The atom, followed by those of its conditions that cannot be written as arguments. */
  private List<String> read(TypedClause.Read read) {
    List<String> arguments =
        new ArrayList<>(Collections.nCopies(read.predicate().columns().size(), "_"));
    List<TypedExpression> conditions = new ArrayList<>(read.conditions());
    for (int column : read.columns()) {
      arguments.set(column, argument(conditions));
    }
    if (read.columns().isEmpty()) {
      slots.add("true");
    }
    List<String> literals = new ArrayList<>(List.of(atom(read.predicate(), arguments)));
    conditions.forEach(condition -> literals.add(expression(condition)));
    return literals;
  }

  /** Fills the next slot. An equality with a known value is removed, and becomes the argument. */
  private String argument(List<TypedExpression> conditions) {
    int slot = slots.size();
    for (TypedExpression condition : conditions) {
      List<TypedExpression> sides = new ArrayList<>(TypedExpressions.equalityOperands(condition));
      if (sides.removeIf(side -> side instanceof TypedExpression.Slot own && own.index() == slot)
          && sides.size() == 1
          && TypedExpressions.slots(sides.get(0)).allMatch(other -> other < slot)) {
        conditions.remove(condition);
        slots.add(expression(sides.get(0)));
        boolean nullSafe =
            ((TypedExpression.Logical) condition).operator() == ConditionOperator.SAME;
        return (nullSafe ? "~" : "") + slots.get(slot);
      }
    }
    return newSlot();
  }

  private String newSlot() {
    String variable = "V" + variables++;
    slots.add(variable);
    return variable;
  }

  private String atom(Predicate predicate, List<String> arguments) {
    String name = names.getOrDefault(predicate, predicate.name());
    return arguments.isEmpty() ? name : name + "(" + String.join(", ", arguments) + ")";
  }

  private String expression(TypedExpression typed) {
    TypedExpression expression = TypedExpressions.withoutWidening(typed);
    if (expression instanceof TypedExpression.Slot slot) {
      return slots.get(slot.index());
    }
    if (expression instanceof TypedExpression.Constant constant) {
      return ValueText.literal(constant.value());
    }
    if (expression instanceof TypedExpression.Parameter parameter) {
      return "?" + (parameter.index() + 1);
    }
    if (expression instanceof TypedExpression.Logical test) {
      List<String> operands = test.operands().stream().map(this::expression).toList();
      String symbol = test.operator().symbol();
      return switch (test.operator()) {
        case IS_NULL, IS_NOT_NULL -> operands.get(0) + " " + symbol;
        case NOT -> "not " + operands.get(0);
        case AND, OR ->
            operands.size() == 1
                ? operands.get(0)
                : "(" + String.join(" " + symbol + " ", operands) + ")";
        default -> String.join(" " + symbol + " ", operands);
      };
    }
    TypedExpression.Apply call = (TypedExpression.Apply) expression;
    List<String> arguments = call.arguments().stream().map(this::expression).toList();
    String name = call.overload().name();
    return name.matches("in|\\W+")
        ? String.join(" " + name + " ", arguments)
        : name + "(" + String.join(", ", arguments) + ")";
  }
}
