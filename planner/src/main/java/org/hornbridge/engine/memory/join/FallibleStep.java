package org.hornbridge.engine.memory.join;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.engine.memory.store.ValueCodes;
import org.hornbridge.value.ValueText;

/**
 * A step whose computation may fail, for example by overflow. A failure is an error only if the
 * rest of the body has a match, so that a guard protects an expression wherever either is written.
 */
abstract class FallibleStep extends JoinStep {
  private final BooleanSupplier restHasMatch;

  FallibleStep(int[] registers, BooleanSupplier restHasMatch) {
    super(registers);
    this.restHasMatch = restHasMatch;
  }

  /** Does the step's own work, and returns whether to go on to the next step. */
  abstract boolean compute();

  boolean proceed() {
    return next.run();
  }

  @Override
  final boolean run() {
    try {
      if (!compute()) {
        return false;
      }
    } catch (DatalogException e) {
      if (!e.kind().isDataError() || restHasMatch.getAsBoolean()) {
        throw e;
      }
      return false;
    }
    return proceed();
  }

  /** Passes if a condition is true. */
  static final class Filter extends FallibleStep {
    private final CompiledExpression condition;

    Filter(int[] registers, BooleanSupplier restHasMatch, CompiledExpression condition) {
      super(registers, restHasMatch);
      this.condition = condition;
    }

    @Override
    boolean compute() {
      return condition.code() == ValueCodes.TRUE;
    }
  }

  /** Puts a value into a register. */
  static final class Assign extends FallibleStep {
    private final int register;
    private final CompiledExpression value;

    Assign(int[] registers, BooleanSupplier restHasMatch, int register, CompiledExpression value) {
      super(registers, restHasMatch);
      this.register = register;
      this.value = value;
    }

    @Override
    boolean compute() {
      registers[register] = value.code();
      return true;
    }
  }

  /** Puts each element of a list into a register. */
  static final class Unnest extends FallibleStep {
    private final RegisterFrame frame;
    private final int register;
    private final CompiledExpression list;
    private final boolean distinct;
    private List<?> elements = List.of();

    Unnest(
        RegisterFrame frame,
        BooleanSupplier restHasMatch,
        int register,
        CompiledExpression list,
        boolean distinct) {
      super(frame.registers, restHasMatch);
      this.frame = frame;
      this.register = register;
      this.list = list;
      this.distinct = distinct;
    }

    @Override
    boolean compute() {
      Object value = list.value();
      if (value != null && !(value instanceof List<?>)) {
        throw new DatalogException(ErrorKind.BAD_VALUE, ValueText.brief(value) + " is not a list");
      }
      elements = value == null ? List.of() : (List<?>) value;
      return true;
    }

    @Override
    boolean proceed() {
      Set<Integer> seen = distinct ? new HashSet<>() : null;
      for (Object element : elements) {
        frame.countWork(1);
        registers[register] = list.dictionary.encode(element);
        if ((seen == null || seen.add(registers[register])) && next.run()) {
          return true;
        }
      }
      return false;
    }
  }

  /** Passes if an inner loop nest finds a match or, if {@code positive} is false, finds none. */
  static final class Exists extends FallibleStep {
    private final JoinStep search;
    private final boolean positive;

    Exists(int[] registers, BooleanSupplier restHasMatch, JoinStep search, boolean positive) {
      super(registers, restHasMatch);
      this.search = search;
      this.positive = positive;
    }

    @Override
    boolean compute() {
      return search.run() == positive;
    }
  }
}
