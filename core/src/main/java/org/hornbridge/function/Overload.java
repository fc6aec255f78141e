package org.hornbridge.function;

import static java.util.stream.Collectors.joining;

import java.time.DateTimeException;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.LongBinaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.value.Type;
import org.hornbridge.value.Types;
import org.hornbridge.value.ValueText;
import org.jspecify.annotations.Nullable;

/**
 * One signature of a function, with its implementation. The caller converts the arguments to {@code
 * parameters} first. Overloads with the same name and types compute the same thing, and backends
 * identify them by name.
 *
 * @param integerOperator the same computation without boxing, for a function of two integers; it
 *     throws {@code ArithmeticException} where {@code body} would fail
 */
public record Overload(
    String name,
    List<Type> parameters,
    Type result,
    Body body,
    Set<Trait> traits,
    @Nullable LongBinaryOperator integerOperator) {

  /** What an engine must know about a function before it moves or skips a call. */
  public enum Trait {
    /** Is called with NULL arguments. Otherwise any NULL makes the result NULL. */
    TAKES_NULL,
    /** Fails on some arguments of the right type. */
    MAY_FAIL,
    /** Returns a long, lazily generated list, and so must not be constant-folded. */
    GENERATOR,
    /** Is defined by a user or for one program, so its name may mean another function elsewhere. */
    USER_DEFINED,
    /** May give another result for the same arguments. */
    VOLATILE,
    /**
     * Gives its second argument if its first is true, and else its third. Only that one is
     * evaluated.
     */
    CONDITIONAL,
    /** Gives its first argument that is not NULL. Those after it are not evaluated. */
    COALESCE,
    /** Is SQL's {@code value IN list}. */
    MEMBERSHIP,
    /** Converts its argument to its result type. */
    CAST
  }

  /** The computation. It throws {@code DatalogException} for arguments that it cannot take. */
  @FunctionalInterface
  public interface Body {
    @Nullable Object apply(FunctionArguments arguments);
  }

  public static Overload of(String name, List<Type> parameters, Type result, Body body) {
    return new Overload(name, List.copyOf(parameters), result, body, Set.of(), null);
  }

  /** The function {@code if}, for branches of one type. */
  public static Overload conditional(Type type) {
    Body body = a -> a.nullable(Boolean.TRUE.equals(a.nullable(0)) ? 1 : 2);
    return of("if", List.of(Type.BOOLEAN, type, type), type, body)
        .takingNull()
        .with(Trait.CONDITIONAL);
  }

  public Overload mayFail() {
    return with(Trait.MAY_FAIL);
  }

  public Overload takingNull() {
    return with(Trait.TAKES_NULL);
  }

  public Overload with(Trait trait) {
    Set<Trait> more = EnumSet.of(trait);
    more.addAll(traits);
    return new Overload(name, parameters, result, body, Set.copyOf(more), integerOperator);
  }

  public Overload withIntegerOperator(LongBinaryOperator operator) {
    return new Overload(name, parameters, result, body, traits, operator);
  }

  public boolean hasTrait(Trait trait) {
    return traits.contains(trait);
  }

  /** Calls the function on values of its parameter types. */
  public @Nullable Object call(@Nullable Object... arguments) {
    if (!hasTrait(Trait.TAKES_NULL)) {
      for (Object argument : arguments) {
        if (argument == null) {
          return null;
        }
      }
    }
    try {
      return body.apply(new FunctionArguments(arguments));
    } catch (ArithmeticException | DateTimeException e) {
      String shown = Stream.of(arguments).map(ValueText::brief).collect(joining(" and "));
      throw new DatalogException(
          ErrorKind.OVERFLOW,
          "overflow: " + name + " of " + shown + " is out of range for " + result,
          result.kind().isInteger() ? "Convert with decimal(...) for larger numbers." : null);
    }
  }

  boolean accepts(List<Type> arguments) {
    return arguments.size() == parameters.size()
        && IntStream.range(0, arguments.size())
            .allMatch(
                i -> parameters.get(i).equals(Types.common(arguments.get(i), parameters.get(i))));
  }
}
