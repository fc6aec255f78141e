package org.hornbridge.engine.memory;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.hornbridge.algebra.Merge;
import org.hornbridge.algebra.RecursiveUnion;
import org.hornbridge.algebra.Relation;
import org.hornbridge.budget.Budget;
import org.hornbridge.budget.MemoryAccount;
import org.hornbridge.engine.Profile;
import org.hornbridge.engine.memory.join.Sink;
import org.hornbridge.engine.memory.store.Rows;
import org.hornbridge.engine.memory.store.Table;

/** Runs a recursive stratum, round by round, until a round changes nothing. */
final class Fixpoint {
  private final RecursiveUnion recursion;
  private final Evaluation evaluation;

  Fixpoint(RecursiveUnion recursion, Evaluation evaluation) {
    this.recursion = recursion;
    this.evaluation = evaluation;
  }

  /** A table for each member. */
  List<Table> run() {
    List<RecursiveUnion.Member> members = recursion.members();
    Growing[] relations = new Growing[members.size()];
    Arrays.setAll(relations, i -> start(members.get(i)));
    try {
      grow(members, relations);
    } catch (Satisfied e) {
      advance(relations);
    }
    Table[] tables = new Table[relations.length];
    Arrays.setAll(tables, i -> relations[i].finish());
    return List.of(tables);
  }

  private void grow(List<RecursiveUnion.Member> members, Growing[] relations) {
    List<Runnable> steps = new ArrayList<>();
    List<Integer> limited = new ArrayList<>();
    for (int i = 0; i < relations.length; i++) {
      if (members.get(i).merge() instanceof Merge.Enough) {
        limited.add(i);
      }
      Sink sink =
          members.get(i).merge() instanceof Merge.Enough enough && enough.atOnce()
              ? upTo(enough.rows(), relations[i].sink())
              : relations[i].sink();
      members.get(i).seeds().forEach(seed -> evaluation.pour(seed, sink));
      members.get(i).steps().forEach(step -> steps.add(evaluation.pipeline(step, sink)));
    }
    Budget budget = evaluation.execution().budget();
    Profile profile = evaluation.execution().profile();
    String name = members.get(0).relation().name();
    for (long round = 0; advance(relations) && !hasEnough(relations, limited); round++) {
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
   * Ends all the loops of a recursion that has found what was wanted. It is no exception, so that
   * no procedure takes it for a failure of its own.
   */
  private static final class Satisfied extends Error {
    Satisfied() {
      super(null, null, false, false);
    }
  }

  private static Sink upTo(long rows, Sink set) {
    if (rows == 0) {
      throw new Satisfied();
    }
    return new Sink() {
      @Override
      public void add(int[] values, int[] positions) {
        set.add(values, positions);
        if (set.taken() >= rows) {
          throw new Satisfied();
        }
      }

      @Override
      public boolean ignoresRepeats() {
        return true;
      }

      @Override
      public long taken() {
        return set.taken();
      }
    };
  }

  private boolean hasEnough(Growing[] relations, List<Integer> limited) {
    for (int i : limited) {
      if (relations[i].total().visible()
          >= ((Merge.Enough) recursion.members().get(i).merge()).rows()) {
        return true;
      }
    }
    return false;
  }

  private static boolean advance(Growing[] relations) {
    boolean changed = false;
    for (Growing relation : relations) {
      changed |= relation.advance();
    }
    return changed;
  }

  private Growing start(RecursiveUnion.Member member) {
    Relation relation = member.relation();
    int width = relation.columns().size();
    MemoryAccount memory = evaluation.memory().part();
    Growing growing =
        member.merge() instanceof Merge.Lattice lattice
            ? new GrowingLattice(relation.types(), lattice, evaluation.dictionary(), memory)
            : member.merge() instanceof Merge.Choice choice
                ? new GrowingChoice(width, choice, evaluation.dictionary(), memory)
                : new GrowingSet(
                    member.merge() instanceof Merge.All
                        ? Table.of(new Rows(width, memory), memory)
                        : Table.distinct(width, memory));
    evaluation.defineSource(relation, growing);
    evaluation.facts().watch(relation, growing.total().rows()::size);
    return growing;
  }

  private record GrowingSet(Table total) implements Growing {
    @Override
    public Sink sink() {
      return total.isSet() ? Sink.into(total.set()) : Sink.into(total.rows());
    }

    @Override
    public boolean advance() {
      return total.advance();
    }

    @Override
    public Table finish() {
      return total;
    }
  }
}
