package org.hornbridge.engine.memory.join;

import com.google.common.collect.Iterables;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.calcite.rex.RexInputRef;
import org.hornbridge.algebra.RelationScan;
import org.hornbridge.engine.memory.store.MemoryTable;
import org.hornbridge.engine.memory.store.Selection;

/**
 * Makes each atom that has constants read only the rows that match them. Its indexes are then
 * smaller, and the join order rests on its true size.
 */
final class SelectionPushdown {
  private final JoinContext joinContext;
  private final List<Selection> selections = new ArrayList<>();

  private record SelectedSource(MemoryTable total, boolean isGrowing, List<Integer> columns)
      implements JoinContext.Source {
    @Override
    public boolean isConstant(int column) {
      return columns.contains(column);
    }
  }

  SelectionPushdown(JoinContext joinContext) {
    this.joinContext = joinContext;
  }

  /** The selections that the rewritten subgoals read. They must be updated before each round. */
  List<Selection> selections() {
    return selections;
  }

  List<Subgoal> apply(List<Subgoal> goals) {
    // A lone atom is read once, so copying its rows would gain nothing.
    return apply(goals, Iterables.size(Iterables.filter(goals, Subgoal.Atom.class)) > 1);
  }

  private List<Subgoal> apply(List<Subgoal> goals, boolean selectsAtoms) {
    List<Subgoal> rewritten = new ArrayList<>(goals.size());
    for (Subgoal goal : goals) {
      if (goal instanceof Subgoal.Atom atom && selectsAtoms) {
        rewritten.add(select(atom, goals));
      } else if (goal instanceof Subgoal.Exists exists) {
        rewritten.add(
            new Subgoal.Exists(apply(exists.goals(), true), exists.positive(), exists.variables()));
      } else if (goal instanceof Subgoal.Aggregate inner) {
        rewritten.add(
            new Subgoal.Aggregate(
                inner.variable(),
                inner.node(),
                apply(inner.goals(), true),
                inner.value(),
                inner.inputs()));
      } else {
        rewritten.add(goal);
      }
    }
    return rewritten;
  }

  private Subgoal.Atom select(Subgoal.Atom atom, List<Subgoal> goals) {
    JoinContext.Source source = joinContext.source(atom.source());
    if (atom.part() == RelationScan.Part.DELTA
        || source.lookups() != null
        || !source.delta().equals(source.total())
        || source.total().visible() <= JoinPipeline.SMALL_TABLE) {
      return atom;
    }
    Selection.Pattern pattern = pattern(atom, goals, singleRowCodes(goals), joinContext);
    Selection selection = pattern.columns().isEmpty() ? null : source.total().selection(pattern);
    if (selection == null) {
      return atom;
    }
    selection.update();
    selections.add(selection);
    // A value from another atom is still compared, and so is a constant that differs from it.
    Selection.Pattern written = pattern(atom, goals, joinContext);
    List<Integer> constant = written.equals(pattern) ? written.columns() : List.of();
    return new Subgoal.Atom(
        new SelectedSource(selection.table(), source.isGrowing(), constant),
        atom.part(),
        atom.firstVariable(),
        atom.width(),
        atom.name());
  }

  /** The variables of complete relations of one row, such as settings, are as good as constants. */
  private Map<Integer, Integer> singleRowCodes(List<Subgoal> goals) {
    Map<Integer, Integer> codes = new HashMap<>();
    for (Subgoal.Atom atom : Iterables.filter(goals, Subgoal.Atom.class)) {
      JoinContext.Source source = joinContext.source(atom.source());
      if (!source.isGrowing() && source.lookups() == null && source.total().visible() == 1) {
        for (int column = 0; column < atom.width(); column++) {
          if (source.indirection(column) == null) {
            codes.put(atom.firstVariable() + column, source.total().rows().get(0, column));
          }
        }
      }
    }
    return codes;
  }

  /** The constants that the subgoals require in an atom's columns. */
  static Selection.Pattern pattern(
      Subgoal.Atom atom, List<Subgoal> goals, JoinContext joinContext) {
    return pattern(atom, goals, new HashMap<>(), joinContext);
  }

  private static Selection.Pattern pattern(
      Subgoal.Atom atom,
      List<Subgoal> goals,
      Map<Integer, Integer> constants,
      JoinContext joinContext) {
    addConstants(goals, constants, joinContext);
    List<Integer> columns = new ArrayList<>();
    List<Integer> codes = new ArrayList<>();
    for (int column = 0; column < atom.width(); column++) {
      Integer constant = constants.get(atom.firstVariable() + column);
      if (constant != null) {
        columns.add(column);
        codes.add(constant);
      }
    }
    return new Selection.Pattern(columns, codes);
  }

  /**
   * Adds the codes of the variables that equal a constant or a parameter, directly or through other
   * variables.
   */
  private static void addConstants(
      List<Subgoal> goals, Map<Integer, Integer> constants, JoinContext joinContext) {
    for (int before = -1; before < constants.size(); ) {
      before = constants.size();
      for (Subgoal.Equality equality : Iterables.filter(goals, Subgoal.Equality.class)) {
        if (equality.value() instanceof RexInputRef other) {
          constants.computeIfAbsent(
              equality.variable(), variable -> constants.get(other.getIndex()));
          constants.computeIfAbsent(
              other.getIndex(), variable -> constants.get(equality.variable()));
        } else if (ExpressionCompiler.isConstantOrParameter(equality.value())) {
          constants.computeIfAbsent(
              equality.variable(),
              variable ->
                  joinContext
                      .dictionary()
                      .encode(joinContext.execution().valueOf(equality.value())));
        }
      }
    }
  }
}
