package org.hornbridge.engine.memory.join;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntSupplier;
import java.util.function.IntUnaryOperator;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexDynamicParam;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.hornbridge.algebra.FunctionOperator;
import org.hornbridge.algebra.RelTypes;
import org.hornbridge.algebra.Scalars;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Fault;
import org.hornbridge.engine.Execution;
import org.hornbridge.engine.memory.store.Codes;
import org.hornbridge.engine.memory.store.Dictionary;
import org.hornbridge.function.Logic;
import org.hornbridge.function.Overload;
import org.hornbridge.value.Values;

/** Compiles expressions over variables to {@link Evaluator}s over registers. */
final class Evaluators {
  private final Dictionary dictionary;
  private final Execution execution;
  private final int[] registers;
  private final IntUnaryOperator registerOf;

  Evaluators(Sources sources, int[] registers, IntUnaryOperator registerOf) {
    this.dictionary = sources.dictionary();
    this.execution = sources.execution();
    this.registers = registers;
    this.registerOf = registerOf;
  }

  static boolean isFixed(RexNode node) {
    return node instanceof RexDynamicParam || Scalars.isConstant(node);
  }

  Evaluator compile(RexNode node) {
    if (node instanceof RexInputRef variable) {
      return new Evaluator.Register(
          dictionary, registers, registerOf.applyAsInt(variable.getIndex()));
    }
    if (isFixed(node)) {
      return new Evaluator.Register(
          dictionary, new int[] {dictionary.encode(execution.valueOf(node))}, 0);
    }
    RexCall call = (RexCall) node;
    Evaluator[] operands = new Evaluator[call.getOperands().size()];
    Arrays.setAll(operands, i -> compile(call.getOperands().get(i)));
    Logic logic = Scalars.logicOf(call);
    if (logic != null) {
      return logic.isComparison() ? comparison(logic, call, operands) : connective(logic, operands);
    }
    if (!(call.getOperator() instanceof FunctionOperator function)) {
      throw new DatalogException(
          Fault.UNSUPPORTED, "the memory engine has no operator " + call.getOperator());
    }
    Overload overload = function.overload();
    if (overload.onIntegers() != null) {
      return new Evaluator.IntegerCall(dictionary, function, operands);
    }
    if (overload.is(Overload.Trait.CONDITIONAL)) {
      return coded(() -> operands[operands[0].code() == Codes.TRUE ? 1 : 2].code());
    }
    if (overload.is(Overload.Trait.COALESCE)) {
      return coded(() -> firstNotNull(operands));
    }
    return overload.is(Overload.Trait.MEMBERSHIP)
        ? membership(function, call, operands)
        : new Evaluator.Call(dictionary, function, operands);
  }

  private Evaluator comparison(Logic logic, RexCall call, Evaluator[] operands) {
    Evaluator left = operands[0];
    Evaluator right = operands[1];
    boolean nullsMatch = logic == Logic.SAME;
    int ifLess = Codes.of(logic.holds(-1));
    int ifEqual = Codes.of(logic.holds(0));
    int ifGreater = Codes.of(logic.holds(1));
    IntSupplier boxed =
        () -> {
          Object a = left.value();
          Object b = right.value();
          return (a == null || b == null) && !nullsMatch
              ? Codes.NULL
              : Codes.of(logic.holds(Values.compare(a, b)));
        };
    if (call.getOperands().stream().allMatch(operand -> RelTypes.of(operand).kind().isInteger())) {
      return coded(
          () -> {
            long a = left.integer();
            long b = right.integer();
            if (a == Evaluator.ASK_VALUE || b == Evaluator.ASK_VALUE) {
              return boxed.getAsInt();
            }
            return a < b ? ifLess : a == b ? ifEqual : ifGreater;
          });
    }
    if (ifLess == ifGreater
        && left instanceof Evaluator.Coded
        && right instanceof Evaluator.Coded) {
      return coded(
          () -> {
            int a = left.code();
            int b = right.code();
            if ((a == Codes.NULL || b == Codes.NULL) && !nullsMatch) {
              return Codes.NULL;
            }
            return a == b ? ifEqual : ifLess;
          });
    }
    return coded(boxed);
  }

  private Evaluator connective(Logic logic, Evaluator[] operands) {
    Evaluator first = operands[0];
    return switch (logic) {
      case IS_NULL -> coded(() -> Codes.of(first.value() == null));
      case IS_NOT_NULL -> coded(() -> Codes.of(first.value() != null));
      case NOT -> coded(() -> not(first.code()));
      default -> coded(() -> decide(operands, Codes.of(logic == Logic.OR)));
    };
  }

  private static int not(int truth) {
    return truth == Codes.NULL ? truth : Codes.of(truth == Codes.FALSE);
  }

  /** AND or OR. An operand that fails matters only if no other decides, whatever their order. */
  private static int decide(Evaluator[] operands, int decisive) {
    int result = not(decisive);
    DatalogException failure = null;
    for (Evaluator operand : operands) {
      try {
        int truth = operand.code();
        if (truth == decisive) {
          return decisive;
        }
        result = truth == Codes.NULL ? truth : result;
      } catch (DatalogException e) {
        if (!e.fault().isAboutData()) {
          throw e;
        }
        failure = e;
      }
    }
    if (failure != null) {
      throw failure;
    }
    return result;
  }

  private static int firstNotNull(Evaluator[] operands) {
    int code = Codes.NULL;
    for (int i = 0; i < operands.length && code == Codes.NULL; i++) {
      code = operands[i].code();
    }
    return code;
  }

  /** A list that is the same for every row is searched by halving. */
  private Evaluator membership(FunctionOperator function, RexCall call, Evaluator[] operands) {
    if (!isFixed(call.getOperands().get(1))
        || !(operands[1].value() instanceof List<?> list)
        || list.isEmpty()) {
      return new Evaluator.Call(dictionary, function, operands);
    }
    int[] codes = list.stream().mapToInt(dictionary::encode).sorted().toArray();
    int ifAbsent = codes[0] == Codes.NULL ? Codes.NULL : Codes.FALSE;
    return coded(
        () -> {
          int code = operands[0].code();
          if (code == Codes.NULL) {
            return code;
          }
          return Arrays.binarySearch(codes, code) >= 0 ? Codes.TRUE : ifAbsent;
        });
  }

  private Evaluator coded(IntSupplier code) {
    return new Evaluator.Coded(dictionary) {
      @Override
      int code() {
        return code.getAsInt();
      }
    };
  }
}
