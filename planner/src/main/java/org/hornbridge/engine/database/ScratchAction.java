package org.hornbridge.engine.database;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.hornbridge.algebra.DerivedRelation;
import org.hornbridge.algebra.ProcedureCall;
import org.hornbridge.backend.ScratchSpace;
import org.hornbridge.backend.ScratchTable;
import org.hornbridge.function.RowExpression;
import org.hornbridge.value.RowSink;
import org.jspecify.annotations.Nullable;

/** One operation on the scratch tables. Its text is what EXPLAIN shows. */
sealed interface ScratchAction {
  /**
   * Adds the rows of a query.
   *
   * @param guarded the same query, written so that an expression is evaluated only for rows that
   *     pass the other conditions; null if nothing in it can fail
   * @param requiredTables tables that must all have rows for the query to return any
   */
  record Insert(
      ScratchTable target,
      String query,
      @Nullable Supplier<String> guarded,
      List<ScratchTable> requiredTables)
      implements ScratchAction {
    @Override
    public String toString() {
      return "INSERT INTO " + target.name() + "\n" + query.indent(2).stripTrailing();
    }
  }

  /** Adds rows that the program gives. */
  record Load(ScratchTable target, String source, Consumer<RowSink> rows) implements ScratchAction {
    @Override
    public String toString() {
      return "Load " + source + " into " + target.name();
    }
  }

  /** Adds the rows of a procedure, which reads its inputs in the heap. */
  record Call(
      ScratchTable target,
      ProcedureCall call,
      List<ScratchTable> inputs,
      List<RowExpression> arguments)
      implements ScratchAction {
    @Override
    public String toString() {
      return "Load "
          + call.procedure().name()
          + (inputs.isEmpty()
              ? ""
              : inputs.stream().map(ScratchTable::name).collect(joining(", ", " of ", "")))
          + " into "
          + target.name();
    }
  }

  /** Adds all the rows of another table. */
  record Append(ScratchTable target, ScratchTable source) implements ScratchAction {
    @Override
    public String toString() {
      return "Append " + source.name() + " to " + target.name();
    }
  }

  /** Adds rows in place of those with the same keys. */
  record Replace(ScratchTable target, ScratchTable source, List<Integer> keys)
      implements ScratchAction {
    @Override
    public String toString() {
      return "Merge " + source.name() + " into " + target.name() + " by " + keys;
    }
  }

  /** Creates an index unless it exists. */
  record Index(ScratchTable table, List<Integer> columns, ScratchSpace.IndexUse use)
      implements ScratchAction {
    @Override
    public String toString() {
      return "Index " + table.name() + " by " + columns;
    }
  }

  /** Drops every row. */
  record Clear(ScratchTable table) implements ScratchAction {
    @Override
    public String toString() {
      return "Clear " + table.name();
    }
  }

  /**
   * Computes relations. It runs {@code start} once, and then {@code round} for as long as a delta
   * has rows and no table has reached its size in {@code rowLimits}.
   */
  record Stratum(
      Map<DerivedRelation, ScratchTable> relations,
      List<ScratchAction> start,
      List<ScratchTable> deltas,
      List<ScratchAction> round,
      Map<ScratchTable, Long> rowLimits)
      implements ScratchAction {
    @Override
    public String toString() {
      String loop =
          deltas.stream()
              .map(ScratchTable::name)
              .collect(joining(" or ", "\nWhile there are rows in ", ":\n"));
      return text(start) + (deltas.isEmpty() ? "" : loop + text(round).indent(2).stripTrailing());
    }
  }

  static String text(List<ScratchAction> actions) {
    return actions.stream()
        .map(ScratchAction::toString)
        .filter(line -> !line.isEmpty())
        .collect(joining("\n"));
  }
}
