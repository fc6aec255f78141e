package org.hornbridge.engine.memory;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.hornbridge.algebra.DerivedRelation;
import org.hornbridge.algebra.MergePolicy;
import org.hornbridge.algebra.RecursiveUnion;
import org.hornbridge.budget.MemoryAccount;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.engine.ExecutionProfile;
import org.hornbridge.engine.memory.join.EncodedRowSink;
import org.hornbridge.engine.memory.store.MemoryTable;
import org.hornbridge.engine.memory.store.RowStore;
import org.hornbridge.function.CurrentRound;

/** Evaluates a recursive stratum semi-naively, round by round, until a round changes nothing. */
final class SemiNaiveFixpoint {
  private final RecursiveUnion recursion;
  private final OperatorEvaluator evaluator;

  SemiNaiveFixpoint(RecursiveUnion recursion, OperatorEvaluator evaluator) {
    this.recursion = recursion;
    this.evaluator = evaluator;
  }

  /** Returns a table for each member of the recursion. */
  List<MemoryTable> run() {
    List<RecursiveUnion.Member> members = recursion.members();
    RecursiveRelation[] relations = new RecursiveRelation[members.size()];
    Arrays.setAll(relations, i -> createRelation(members.get(i)));
    try (CurrentRound current = CurrentRound.begin()) {
      iterate(members, relations, current);
    } catch (LimitReached e) {
      advance(relations);
    }
    MemoryTable[] tables = new MemoryTable[relations.length];
    Arrays.setAll(tables, i -> relations[i].finish());
    return List.of(tables);
  }

  private void iterate(
      List<RecursiveUnion.Member> members, RecursiveRelation[] relations, CurrentRound current) {
    List<Runnable> steps = new ArrayList<>();
    List<Integer> limited = new ArrayList<>();
    for (int i = 0; i < relations.length; i++) {
      if (members.get(i).mergePolicy() instanceof MergePolicy.Limit) {
        limited.add(i);
      }
      EncodedRowSink sink =
          members.get(i).mergePolicy() instanceof MergePolicy.Limit limit && limit.stopMidRound()
              ? limitingSink(limit.rows(), relations[i].sink())
              : relations[i].sink();
      members.get(i).seeds().forEach(seed -> evaluator.emit(seed, sink));
      members.get(i).steps().forEach(step -> steps.add(evaluator.pipeline(step, sink)));
    }
    StatementBudget budget = evaluator.execution().budget();
    ExecutionProfile profile = evaluator.execution().profile();
    String name = members.get(0).relation().name();
    for (long round = 0; advance(relations) && !hasReachedLimit(relations, limited); round++) {
      current.advance();
      budget.checkRounds(round, name);
      budget.check();
      if (profile != null) {
        profile.startRound();
      }
      for (int i = 0; i < steps.size(); i++) {
        steps.get(i).run();
      }
    }
  }

  /**
   * Unwinds all the loops of a recursion that has reached its row limit. It is an {@code Error}, so
   * that no procedure catches it as a failure of its own.
   */
  private static final class LimitReached extends Error {
    LimitReached() {
      super(null, null, false, false);
    }
  }

  private static EncodedRowSink limitingSink(long rows, EncodedRowSink set) {
    if (rows == 0) {
      throw new LimitReached();
    }
    return new EncodedRowSink() {
      @Override
      public void add(int[] values, int[] positions) {
        set.add(values, positions);
        if (set.acceptedRows() >= rows) {
          throw new LimitReached();
        }
      }

      @Override
      public boolean ignoresDuplicates() {
        return true;
      }

      @Override
      public long acceptedRows() {
        return set.acceptedRows();
      }
    };
  }

  private boolean hasReachedLimit(RecursiveRelation[] relations, List<Integer> limited) {
    for (int i : limited) {
      if (relations[i].total().visible()
          >= ((MergePolicy.Limit) recursion.members().get(i).mergePolicy()).rows()) {
        return true;
      }
    }
    return false;
  }

  private static boolean advance(RecursiveRelation[] relations) {
    boolean changed = false;
    for (RecursiveRelation relation : relations) {
      changed |= relation.advance();
    }
    return changed;
  }

  private RecursiveRelation createRelation(RecursiveUnion.Member member) {
    DerivedRelation relation = member.relation();
    int width = relation.columns().size();
    MemoryAccount memory = evaluator.memory().newChild();
    RecursiveRelation growing =
        member.mergePolicy() instanceof MergePolicy.Lattice lattice
            ? new LatticeRelation(relation.types(), lattice, evaluator.dictionary(), memory)
            : member.mergePolicy() instanceof MergePolicy.Choice choice
                ? new ChoiceRelation(width, choice, evaluator.dictionary(), memory)
                : new SetRelation(
                    member.mergePolicy() instanceof MergePolicy.All
                        ? MemoryTable.of(new RowStore(width, memory), memory)
                        : MemoryTable.distinct(width, memory));
    evaluator.defineSource(relation, growing);
    evaluator.facts().track(relation, growing.total().rows()::size);
    return growing;
  }

  private record SetRelation(MemoryTable total) implements RecursiveRelation {
    @Override
    public EncodedRowSink sink() {
      return total.isSet() ? EncodedRowSink.into(total.set()) : EncodedRowSink.into(total.rows());
    }

    @Override
    public boolean advance() {
      return total.advance();
    }

    @Override
    public MemoryTable finish() {
      return total;
    }
  }
}
