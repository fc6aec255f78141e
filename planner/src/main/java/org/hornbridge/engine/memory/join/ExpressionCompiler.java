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
import org.hornbridge.algebra.RexNodes;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.engine.ExecutionContext;
import org.hornbridge.engine.memory.store.ValueCodes;
import org.hornbridge.engine.memory.store.ValueDictionary;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.function.Overload;
import org.hornbridge.value.Values;

/** Compiles expressions over variables to {@link CompiledExpression}s over registers. */
final class ExpressionCompiler {
  private final ValueDictionary dictionary;
  private final ExecutionContext execution;
  private final int[] registers;
  private final IntUnaryOperator registerOf;

  ExpressionCompiler(JoinContext joinContext, int[] registers, IntUnaryOperator registerOf) {
    this.dictionary = joinContext.dictionary();
    this.execution = joinContext.execution();
    this.registers = registers;
    this.registerOf = registerOf;
  }

  static boolean isConstantOrParameter(RexNode node) {
    return node instanceof RexDynamicParam || RexNodes.isConstant(node);
  }

  CompiledExpression compile(RexNode node) {
    if (node instanceof RexInputRef variable) {
      return new CompiledExpression.Register(
          dictionary, registers, registerOf.applyAsInt(variable.getIndex()));
    }
    if (isConstantOrParameter(node)) {
      return new CompiledExpression.Register(
          dictionary, new int[] {dictionary.encode(execution.valueOf(node))}, 0);
    }
    RexCall call = (RexCall) node;
    CompiledExpression[] operands = new CompiledExpression[call.getOperands().size()];
    Arrays.setAll(operands, i -> compile(call.getOperands().get(i)));
    ConditionOperator logic = RexNodes.logicalOperatorOf(call);
    if (logic != null) {
      return logic.isComparison() ? comparison(logic, call, operands) : connective(logic, operands);
    }
    if (!(call.getOperator() instanceof FunctionOperator function)) {
      throw new DatalogException(
          ErrorKind.UNSUPPORTED, "the memory engine has no operator " + call.getOperator());
    }
    Overload overload = function.overload();
    if (overload.integerOperator() != null) {
      return new CompiledExpression.IntegerCall(dictionary, function, operands);
    }
    if (overload.hasTrait(Overload.Trait.CONDITIONAL)) {
      return coded(() -> operands[operands[0].code() == ValueCodes.TRUE ? 1 : 2].code());
    }
    if (overload.hasTrait(Overload.Trait.COALESCE)) {
      return coded(() -> firstNotNull(operands));
    }
    return overload.hasTrait(Overload.Trait.MEMBERSHIP)
        ? membership(function, call, operands)
        : new CompiledExpression.Call(dictionary, function, operands);
  }

  private CompiledExpression comparison(
      ConditionOperator logic, RexCall call, CompiledExpression[] operands) {
    CompiledExpression left = operands[0];
    CompiledExpression right = operands[1];
    boolean nullsMatch = logic == ConditionOperator.SAME;
    int ifLess = ValueCodes.of(logic.holds(-1));
    int ifEqual = ValueCodes.of(logic.holds(0));
    int ifGreater = ValueCodes.of(logic.holds(1));
    IntSupplier boxed =
        () -> {
          Object a = left.value();
          Object b = right.value();
          return (a == null || b == null) && !nullsMatch
              ? ValueCodes.NULL
              : ValueCodes.of(logic.holds(Values.compare(a, b)));
        };
    if (call.getOperands().stream().allMatch(operand -> RelTypes.of(operand).kind().isInteger())) {
      return coded(
          () -> {
            long a = left.integer();
            long b = right.integer();
            if (a == CompiledExpression.USE_BOXED || b == CompiledExpression.USE_BOXED) {
              return boxed.getAsInt();
            }
            return a < b ? ifLess : a == b ? ifEqual : ifGreater;
          });
    }
    if (ifLess == ifGreater
        && left instanceof CompiledExpression.Coded
        && right instanceof CompiledExpression.Coded) {
      return coded(
          () -> {
            int a = left.code();
            int b = right.code();
            if ((a == ValueCodes.NULL || b == ValueCodes.NULL) && !nullsMatch) {
              return ValueCodes.NULL;
            }
            return a == b ? ifEqual : ifLess;
          });
    }
    return coded(boxed);
  }

  private CompiledExpression connective(ConditionOperator logic, CompiledExpression[] operands) {
    CompiledExpression first = operands[0];
    return switch (logic) {
      case IS_NULL -> coded(() -> ValueCodes.of(first.isNull()));
      case IS_NOT_NULL -> coded(() -> ValueCodes.of(!first.isNull()));
      case NOT -> coded(() -> not(first.code()));
      default -> coded(() -> evaluateAndOr(operands, ValueCodes.of(logic == ConditionOperator.OR)));
    };
  }

  private static int not(int truth) {
    return truth == ValueCodes.NULL ? truth : ValueCodes.of(truth == ValueCodes.FALSE);
  }

  /**
   * Evaluates AND or OR. An operand that fails matters only if no other operand decides the result,
   * whatever their order.
   */
  private static int evaluateAndOr(CompiledExpression[] operands, int decisive) {
    int result = not(decisive);
    DatalogException failure = null;
    for (CompiledExpression operand : operands) {
      try {
        int truth = operand.code();
        if (truth == decisive) {
          return decisive;
        }
        result = truth == ValueCodes.NULL ? truth : result;
      } catch (DatalogException e) {
        if (!e.kind().isDataError()) {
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

  private static int firstNotNull(CompiledExpression[] operands) {
    int code = ValueCodes.NULL;
    for (int i = 0; i < operands.length && code == ValueCodes.NULL; i++) {
      code = operands[i].code();
    }
    return code;
  }

  /** Compiles IN. A list that is the same for every row is sorted once and binary searched. */
  private CompiledExpression membership(
      FunctionOperator function, RexCall call, CompiledExpression[] operands) {
    if (!isConstantOrParameter(call.getOperands().get(1))
        || !(operands[1].value() instanceof List<?> list)
        || list.isEmpty()) {
      return new CompiledExpression.Call(dictionary, function, operands);
    }
    int[] codes = list.stream().mapToInt(dictionary::encode).sorted().toArray();
    int ifAbsent = codes[0] == ValueCodes.NULL ? ValueCodes.NULL : ValueCodes.FALSE;
    return coded(
        () -> {
          int code = operands[0].code();
          if (code == ValueCodes.NULL) {
            return code;
          }
          return Arrays.binarySearch(codes, code) >= 0 ? ValueCodes.TRUE : ifAbsent;
        });
  }

  private CompiledExpression coded(IntSupplier code) {
    return new CompiledExpression.Coded(dictionary) {
      @Override
      int code() {
        return code.getAsInt();
      }
    };
  }
}
