package org.hornbridge.dialect.souffle;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.function.LongBinaryOperator;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.function.FunctionArguments;
import org.hornbridge.function.Overload;
import org.hornbridge.value.Type;
import org.hornbridge.value.Values;

/** Soufflé's arithmetic, in which integers wrap around and floats may become infinite. */
record WrappingArithmetic(MachineWords words) {
  /** An operator whose arguments and result all have the same type attribute. */
  Overload of(String name, TypeAttribute typeAttribute, int arity) {
    Type type = words.type(typeAttribute);
    List<Type> parameters = Collections.nCopies(arity, type);
    String label = typeAttribute.label() + words.bits() + " " + name;
    if (name.equals("range")) {
      return Overload.of(label, parameters, Type.listOf(type), a -> range(a, typeAttribute))
          .with(Overload.Trait.GENERATOR);
    }
    if (name.equals("min") || name.equals("max")) {
      return Overload.of(
          label,
          parameters,
          type,
          a ->
              name.equals("min")
                  ? Collections.min(a.all(), Values::compare)
                  : Collections.max(a.all(), Values::compare));
    }
    if (typeAttribute == TypeAttribute.FLOAT) {
      DoubleBinaryOperator operator = floatOperator(name);
      return Overload.of(
          label,
          parameters,
          type,
          a ->
              words.floating(
                  operator.applyAsDouble(
                      arity == 1 ? 0 : words.toDouble(a.get(0)),
                      words.toDouble(a.get(arity - 1)))));
    }
    LongBinaryOperator operator = integerOperator(name, typeAttribute);
    Overload overload =
        Overload.of(
            label,
            parameters,
            type,
            a -> {
              long right = words.bitsOf(a.get(arity - 1));
              if (right == 0 && (name.equals("/") || name.equals("%"))) {
                throw new DatalogException(
                    ErrorKind.DIVISION_BY_ZERO,
                    "division by zero",
                    "Add a condition that the divisor is not 0.");
              }
              return words.integer(
                  operator.applyAsLong(arity == 1 ? 0 : words.bitsOf(a.get(0)), right),
                  typeAttribute);
            });
    overload = name.equals("/") || name.equals("%") ? overload.mayFail() : overload;
    return arity == 2 && type.kind().isInteger()
        ? overload.withIntegerOperator(
            (a, b) -> words.wrap(operator.applyAsLong(a, b), typeAttribute))
        : overload;
  }

  private static DoubleBinaryOperator floatOperator(String name) {
    return switch (name) {
      case "+" -> Double::sum;
      case "-" -> (a, b) -> a - b;
      case "*" -> (a, b) -> a * b;
      case "/" -> (a, b) -> a / b;
      default -> Math::pow;
    };
  }

  /** A unary operator takes its operand on the right, with zero on the left. */
  private LongBinaryOperator integerOperator(String name, TypeAttribute typeAttribute) {
    boolean signed = typeAttribute == TypeAttribute.NUMBER;
    int shifts = words.bits() - 1;
    return switch (name) {
      case "+" -> Long::sum;
      case "-" -> (a, b) -> a - b;
      case "*" -> (a, b) -> a * b;
      case "/" -> signed ? (a, b) -> a / b : Long::divideUnsigned;
      case "%" -> signed ? (a, b) -> a % b : Long::remainderUnsigned;
      case "^" -> (a, b) -> truncate(Math.pow((double) a, (double) b), typeAttribute);
      case "band" -> (a, b) -> a & b;
      case "bor" -> (a, b) -> a | b;
      case "bxor" -> (a, b) -> a ^ b;
      case "bnot" -> (a, b) -> ~b;
      case "bshl" -> (a, b) -> a << (b & shifts);
      case "bshr" -> (a, b) -> signed ? a >> (b & shifts) : a >>> (b & shifts);
      case "bshru" -> (a, b) -> words.wrap(a, TypeAttribute.UNSIGNED) >>> (b & shifts);
      case "land" -> (a, b) -> a != 0 && b != 0 ? 1 : 0;
      case "lor" -> (a, b) -> a != 0 || b != 0 ? 1 : 0;
      case "lxor" -> (a, b) -> (a != 0) != (b != 0) ? 1 : 0;
      default -> (a, b) -> b == 0 ? 1 : 0;
    };
  }

  /** Converts a float to an integer. C leaves overflow undefined, so this matches x86-64. */
  long truncate(double number, TypeAttribute typeAttribute) {
    if (typeAttribute == TypeAttribute.UNSIGNED) {
      return Math.abs(number) < (words.bits() == Long.SIZE ? 0x1p64 : 0x1p63)
          ? new BigDecimal(number).longValue()
          : 0;
    }
    return Math.abs(number) < Math.scalb(1.0, words.bits() - 1)
        ? (long) number
        : -1L << (words.bits() - 1);
  }

  private List<?> range(FunctionArguments arguments, TypeAttribute typeAttribute) {
    int direction = Values.compare(arguments.get(0), arguments.get(1)) <= 0 ? 1 : -1;
    if (typeAttribute == TypeAttribute.FLOAT) {
      return floatRange(
          words.toDouble(arguments.get(0)),
          words.toDouble(arguments.get(1)),
          arguments.size() == 3 ? words.toDouble(arguments.get(2)) : direction);
    }
    BigDecimal step =
        new BigDecimal(
            arguments.size() == 3 ? arguments.get(2).toString() : String.valueOf(direction));
    BigDecimal distance =
        new BigDecimal(arguments.get(1).toString())
            .subtract(new BigDecimal(arguments.get(0).toString()));
    int size =
        step.signum() == 0
            ? Math.abs(distance.signum())
            : distance.divide(step, 0, RoundingMode.CEILING).max(BigDecimal.ZERO).intValueExact();
    long first = words.bitsOf(arguments.get(0));
    long stride = step.longValue();
    return new AbstractList<Object>() {
      @Override
      public Object get(int index) {
        return words.integer(first + index * stride, typeAttribute);
      }

      @Override
      public int size() {
        return size;
      }
    };
  }

  private List<Double> floatRange(double from, double to, double step) {
    List<Double> values =
        new ArrayList<>(step == 0 && from != to ? List.of(words.floating(from)) : List.of());
    for (double x = from;
        step > 0 ? x < to : step < 0 && x > to;
        x = words.toDouble(words.floating(x + step))) {
      values.add(words.floating(x));
      Values.checkLength(values.size());
    }
    return values;
  }
}
