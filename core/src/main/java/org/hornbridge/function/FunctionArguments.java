package org.hornbridge.function;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The values passed to a function, read as the types that its overload declares. */
public final class FunctionArguments {
  private final @Nullable Object[] values;

  FunctionArguments(@Nullable Object[] values) {
    this.values = values;
  }

  public int size() {
    return values.length;
  }

  public List<@Nullable Object> all() {
    return Collections.unmodifiableList(Arrays.asList(values));
  }

  public @Nullable Object nullable(int index) {
    return values[index];
  }

  public Object get(int index) {
    return requireNonNull(values[index]);
  }

  public long integer(int index) {
    return (Long) get(index);
  }

  public BigDecimal decimal(int index) {
    return (BigDecimal) get(index);
  }

  public double floating(int index) {
    return (Double) get(index);
  }

  public String text(int index) {
    return (String) get(index);
  }

  public List<?> list(int index) {
    return (List<?>) get(index);
  }
}
