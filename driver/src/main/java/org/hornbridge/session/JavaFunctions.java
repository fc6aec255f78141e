package org.hornbridge.session;

import static java.util.stream.Collectors.joining;

import com.google.common.primitives.Primitives;
import java.math.BigDecimal;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.UUID;
import java.util.stream.IntStream;
import org.hornbridge.api.FixedRule;
import org.hornbridge.api.RuleFunction;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.function.Overload;
import org.hornbridge.function.ScalarFunction;
import org.hornbridge.program.FixedRuleDefinition;
import org.hornbridge.value.Conversions;
import org.hornbridge.value.JavaValues;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;
import org.hornbridge.value.Types;
import org.hornbridge.value.ValueText;
import org.jspecify.annotations.Nullable;

/** The Java functions and fixed rules that are registered on one connection. */
public final class JavaFunctions {
  private static final Map<Class<?>, Type> TYPES =
      Map.ofEntries(
          Map.entry(Boolean.class, Type.BOOLEAN),
          Map.entry(Integer.class, Type.INTEGER),
          Map.entry(Long.class, Type.BIGINT),
          Map.entry(BigDecimal.class, Type.DECIMAL),
          Map.entry(Double.class, Type.DOUBLE),
          Map.entry(String.class, Type.TEXT),
          Map.entry(byte[].class, Type.BINARY),
          Map.entry(UUID.class, Type.UUID),
          Map.entry(LocalDate.class, Type.DATE),
          Map.entry(LocalTime.class, Type.TIME),
          Map.entry(OffsetTime.class, Type.TIME_TZ),
          Map.entry(LocalDateTime.class, Type.TIMESTAMP),
          Map.entry(OffsetDateTime.class, Type.TIMESTAMP_TZ),
          Map.entry(Object.class, Type.ANY));
  private volatile Map<String, ScalarFunction> byName = Map.of();
  private volatile Map<String, FixedRuleDefinition> fixedRules = Map.of();

  /** Those that the class path offers as services. */
  static JavaFunctions fromClassPath() throws SQLException {
    JavaFunctions functions = new JavaFunctions();
    for (RuleFunction function : ServiceLoader.load(RuleFunction.class)) {
      functions.register(function);
    }
    for (FixedRule rule : ServiceLoader.load(FixedRule.class)) {
      functions.register(rule);
    }
    return functions;
  }

  /** The functions by name in lower case. Registering one makes a new map. */
  public Map<String, ScalarFunction> byName() {
    return byName;
  }

  public Map<String, FixedRuleDefinition> fixedRules() {
    return fixedRules;
  }

  public synchronized void register(FixedRule rule) throws SQLException {
    List<Type> columns = new ArrayList<>();
    for (Class<?> column : rule.columnTypes()) {
      columns.add(typeOf(column, rule.name()));
    }
    Map<String, FixedRuleDefinition> more = new HashMap<>(fixedRules);
    more.put(rule.name(), new JavaFixedRule(rule, columns));
    fixedRules = Map.copyOf(more);
  }

  public synchronized void register(RuleFunction function) throws SQLException {
    List<Type> parameters = new ArrayList<>();
    for (Class<?> parameter : function.parameterTypes()) {
      parameters.add(typeOf(parameter, function.name()));
    }
    Type result = typeOf(function.resultType(), function.name());
    // No engine may take it for the built-in function of the same name.
    Overload overload =
        Overload.of(
                "java:" + function.name(),
                parameters,
                result,
                arguments -> call(function, arguments.all(), parameters, result))
            .mayFail()
            .with(Overload.Trait.USER_DEFINED);
    Overload form = function.isDeterministic() ? overload : overload.with(Overload.Trait.VOLATILE);
    Map<String, ScalarFunction> more = new HashMap<>(byName);
    more.put(
        function.name().toLowerCase(Locale.ROOT),
        ScalarFunction.of(
            function.name(),
            given ->
                given.size() == parameters.size()
                        && IntStream.range(0, given.size())
                            .allMatch(i -> accepts(parameters.get(i), given.get(i)))
                    ? form
                    : null));
    byName = Map.copyOf(more);
  }

  /** Arithmetic gives BIGINT, so a narrower integer is checked when the call is made. */
  private static boolean accepts(Type parameter, Type given) {
    return given.kind() == TypeKind.ANY
        || (parameter.kind().isInteger() && given.kind().isInteger())
        || parameter.equals(Types.common(given, parameter));
  }

  private static Type typeOf(Class<?> javaClass, String function) throws SQLException {
    Type type = TYPES.get(Primitives.wrap(javaClass));
    if (type == null && javaClass.isArray() && !javaClass.getComponentType().isPrimitive()) {
      return Type.listOf(typeOf(javaClass.getComponentType(), function));
    }
    if (type == null) {
      throw new SQLFeatureNotSupportedException(
          function + " uses " + javaClass.getTypeName() + ", which rules have no type for",
          "0A000");
    }
    return type;
  }

  private static @Nullable Object call(
      RuleFunction function, List<@Nullable Object> values, List<Type> parameters, Type result) {
    List<Object> arguments = new ArrayList<>();
    for (int i = 0; i < values.size(); i++) {
      arguments.add(
          toTypedArray(
              JavaValues.toJava(values.get(i), parameters.get(i)),
              function.parameterTypes().get(i)));
    }
    Object returned;
    try {
      returned = function.apply(arguments);
    } catch (Exception e) {
      DatalogException failure =
          new DatalogException(
              ErrorKind.FUNCTION_FAILED,
              function.name()
                  + values.stream().map(ValueText::brief).collect(joining(", ", "(", ")"))
                  + " threw "
                  + e);
      failure.addSuppressed(e);
      throw failure;
    }
    return Conversions.convertExactly(JavaValues.fromJava(returned), result);
  }

  private static @Nullable Object toTypedArray(@Nullable Object value, Class<?> wanted) {
    if (!(value instanceof Object[] elements) || !wanted.isArray()) {
      return value;
    }
    @Nullable Object[] array =
        (Object[]) java.lang.reflect.Array.newInstance(wanted.getComponentType(), elements.length);
    Arrays.setAll(array, i -> toTypedArray(elements[i], wanted.getComponentType()));
    return array;
  }
}
