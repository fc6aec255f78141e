package org.hornbridge.dialect.souffle;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Matcher;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.function.Casts;
import org.hornbridge.function.CurrentRound;
import org.hornbridge.function.Overload;
import org.hornbridge.function.PatternMatching;
import org.hornbridge.function.ScalarFunction;
import org.hornbridge.program.ParseContext;
import org.hornbridge.value.CompoundValue;
import org.hornbridge.value.Conversions;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;
import org.hornbridge.value.Types;
import org.hornbridge.value.ValueText;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/**
 * Soufflé's built-in functors, and the functions that pack and unpack records. An instance holds
 * the state of one run of a program.
 */
final class Functors {
  static final String ITERATION_COUNTER = "recursive_iteration_cnt";
  static final CompoundValue NIL = new CompoundValue("nil", List.of());

  private final MachineWords words;
  private final WrappingArithmetic arithmetic;
  private final ParseContext parseContext;
  private final AtomicLong autoincCounter = new AtomicLong();
  private final Map<Object, Long> ordinals = new HashMap<>(Map.of(NIL, 0L));
  private long symbolCount;

  Functors(MachineWords words, ParseContext parseContext) {
    this.words = words;
    this.arithmetic = new WrappingArithmetic(words);
    this.parseContext = parseContext;
  }

  MachineWords words() {
    return words;
  }

  /** Wraps an overload without checking argument types, since the front end has already done so. */
  static ScalarFunction asFunction(Overload overload) {
    return ScalarFunction.of(overload.name(), argumentTypes -> overload);
  }

  Overload builtIn(String name, TypeAttribute result, List<TypeAttribute> arguments) {
    return switch (result == TypeAttribute.SYMBOL && name.equals("+") ? "cat" : name) {
      case "cat" ->
          of(
              name,
              result,
              arguments,
              a -> {
                Values.checkLength(
                    a.all().stream().mapToLong(part -> String.valueOf(part).length()).sum());
                return a.all().stream().map(String::valueOf).collect(joining());
              });
      case "strlen" -> of(name, result, arguments, a -> (long) a.text(0).getBytes(UTF_8).length);
      case "substr" ->
          of(
              name,
              result,
              arguments,
              a -> substring(a.text(0).getBytes(UTF_8), a.integer(1), a.integer(2)));
      case "to_string" ->
          of(
              name,
              result,
              arguments,
              a ->
                  a.get(0) instanceof Double number
                      ? words.formatFixed(number)
                      : ValueText.plain(a.get(0)));
      case "to_number", "to_unsigned", "to_float" ->
          of(name, result, arguments, a -> convert(a.get(0), result)).mayFail();
      case "autoinc" ->
          stateful(
              of(
                  name,
                  result,
                  arguments,
                  a -> words.integer(autoincCounter.getAndIncrement(), result)),
              Overload.Trait.VOLATILE);
      // A value keeps its ordinal for the whole run, so ord is not volatile and can be a join key.
      case "ord", "as" ->
          TypeAttribute.NUMERIC.contains(arguments.get(0))
              ? of(name, result, arguments, a -> words.fromBits(words.bitsOf(a.get(0)), result))
              : stateful(
                  of(name, result, arguments, a -> words.fromBits(ordinal(a.get(0)), result)),
                  Overload.Trait.USER_DEFINED);
      case ITERATION_COUNTER ->
          of(name, result, arguments, a -> words.integer(currentRound(), result))
              .with(Overload.Trait.VOLATILE);
      default -> arithmetic.of(name, result, arguments.size());
    };
  }

  /** Symbols and records are numbered separately, in order of first appearance. */
  synchronized long ordinal(Object value) {
    Long ordinal = ordinals.get(value);
    if (ordinal == null) {
      ordinal = value instanceof String ? symbolCount++ : ordinals.size() - symbolCount;
      ordinals.put(value, ordinal);
    }
    return ordinal;
  }

  /**
   * The match or contains constraint. An invalid pattern gives NULL, so that neither the constraint
   * nor its negation holds.
   */
  Overload stringConstraint(String name) {
    return Overload.of(
        "symbol " + name,
        List.of(Type.TEXT, Type.TEXT),
        Type.BOOLEAN,
        a -> {
          if (name.equals("contains")) {
            return a.text(1).contains(a.text(0));
          }
          String pattern = PatternMatching.withPosixClasses(a.text(0));
          try {
            return PatternMatching.match(a.text(1), pattern, Matcher::matches);
          } catch (DatalogException e) {
            if (!e.kind().isDataError()) {
              throw e;
            }
            return null;
          }
        });
  }

  Overload pack(String tag, List<TypeAttribute> fields) {
    return of("pack " + tag, TypeAttribute.RECORD, fields, a -> new CompoundValue(tag, a.all()));
  }

  static Overload hasShape(String tag, int size) {
    return Overload.of(
        "is " + tag + "/" + size,
        List.of(Type.ANY),
        Type.BOOLEAN,
        a -> fields(a.get(0), tag).size() == size && ((CompoundValue) a.get(0)).tag().equals(tag));
  }

  /** Extracts a field, or gives NULL if the value has another tag or too few fields. */
  Overload field(String tag, int index, TypeAttribute typeAttribute) {
    return of(
        "field " + tag + "." + index,
        typeAttribute,
        List.of(TypeAttribute.RECORD),
        a -> index < fields(a.get(0), tag).size() ? fields(a.get(0), tag).get(index) : null);
  }

  /** Converts a count, sum or mean to the type attribute's word type. An empty sum is zero. */
  ScalarFunction aggregateResult(TypeAttribute typeAttribute, boolean zeroIfEmpty) {
    Overload.Body body =
        a -> {
          Number exact = (Number) requireNonNullElse(a.nullable(0), 0L);
          return typeAttribute == TypeAttribute.FLOAT
              ? words.floating(exact.doubleValue())
              : words.integer(exact.longValue(), typeAttribute);
        };
    return ScalarFunction.of(
        "total",
        argumentTypes -> {
          Overload overload =
              Overload.of(
                  typeAttribute.label() + words.bits() + (zeroIfEmpty ? " total" : " mean"),
                  argumentTypes,
                  words.type(typeAttribute),
                  body);
          return zeroIfEmpty ? overload.takingNull() : overload;
        });
  }

  /**
   * Converts a value from a table or a Java function to a type attribute. It fails if the
   * conversion would lose anything other than a float's precision.
   */
  ScalarFunction coerceTo(TypeAttribute typeAttribute) {
    Type type = words.type(typeAttribute);
    return ScalarFunction.of(
        "a " + typeAttribute.label() + " attribute",
        argumentTypes -> {
          Type from = argumentTypes.get(0);
          if (Types.isSubtype(from, type)
              && typeAttribute != TypeAttribute.UNSIGNED
              && type.kind() != TypeKind.ANY) {
            return Casts.between(from, type);
          }
          return Overload.of(
                  "accept " + typeAttribute.label(),
                  argumentTypes,
                  type,
                  a -> {
                    Object value =
                        type.kind() == TypeKind.ANY
                            ? a.get(0) instanceof CompoundValue ? a.get(0) : null
                            : Conversions.convert(
                                a.get(0),
                                typeAttribute == TypeAttribute.FLOAT
                                        || typeAttribute == TypeAttribute.SYMBOL
                                    ? type
                                    : Type.DECIMAL);
                    Object whole =
                        value instanceof BigDecimal exact
                            ? words.parseLiteral(exact.toPlainString(), typeAttribute)
                            : value;
                    if (whole == null) {
                      throw new DatalogException(
                          ErrorKind.BAD_CONVERSION,
                          ValueText.brief(a.get(0))
                              + " is not a "
                              + words.bits()
                              + "-bit "
                              + typeAttribute.label(),
                          "For larger numbers, set wordSize=64.");
                    }
                    return whole;
                  })
              .mayFail();
        });
  }

  private static List<@Nullable Object> fields(Object value, String tag) {
    return value instanceof CompoundValue compound && compound.tag().equals(tag)
        ? compound.fields()
        : List.of();
  }

  private Object convert(Object value, TypeAttribute typeAttribute) {
    if (value instanceof String text) {
      MachineWords.ParsedNumber prefix = words.parsePrefix(text, typeAttribute, true);
      if (prefix == null) {
        throw new DatalogException(
            ErrorKind.BAD_CONVERSION, ValueText.brief(text) + " is not a " + typeAttribute.label());
      }
      return prefix.value();
    }
    return typeAttribute == TypeAttribute.FLOAT
        ? words.floating(words.toDouble(value))
        : words.integer(
            value instanceof Double
                ? arithmetic.truncate(words.toDouble(value), typeAttribute)
                : words.bitsOf(value),
            typeAttribute);
  }

  private static String substring(byte[] text, long start, long length) {
    return start < 0 || start > text.length
        ? ""
        : new String(
            text,
            (int) start,
            (int) (length < 0 ? text.length - start : Math.min(length, text.length - start)),
            UTF_8);
  }

  private Overload stateful(Overload overload, Overload.Trait trait) {
    parseContext.singleUse().set(true);
    return overload.with(trait);
  }

  private Overload of(
      String name, TypeAttribute result, List<TypeAttribute> arguments, Overload.Body body) {
    return Overload.of(
        result.label() + words.bits() + " " + name,
        arguments.stream().map(words::type).toList(),
        words.type(result),
        body);
  }

  private static long currentRound() {
    long round = CurrentRound.number();
    if (round < 0) {
      throw new DatalogException(
          ErrorKind.UNSUPPORTED, ITERATION_COUNTER + " needs the memory engine");
    }
    return round;
  }
}
