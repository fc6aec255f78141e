package org.hornbridge.session;

import java.sql.Types;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.List;
import org.hornbridge.value.JavaValues;
import org.jspecify.annotations.Nullable;

/**
 * The parameters of a prepared statement, converted to the engine's values. It also keeps each
 * number and NULL as it was set, because SQL computes differently with an INTEGER than with a
 * BIGINT.
 */
public final class PreparedValues extends AbstractList<@Nullable Object> {
  private final List<@Nullable Object> originals;
  private final List<@Nullable Object> values = new ArrayList<>();

  /** A NULL that was set with a code of {@link Types}. */
  public record TypedNull(int sqlType) {}

  public PreparedValues(List<@Nullable Object> originals) {
    this.originals = originals;
    for (Object object : originals) {
      values.add(object instanceof TypedNull ? null : JavaValues.fromJava(object));
    }
  }

  /** The values to bind to a statement of the backend's. */
  public List<@Nullable Object> forBackend() {
    List<@Nullable Object> bound = new ArrayList<>();
    for (int i = 0; i < size(); i++) {
      bound.add(isNarrowNumber(originals.get(i)) ? originals.get(i) : values.get(i));
    }
    return bound;
  }

  /** The JDBC type of a parameter that is NULL. */
  public int nullType(int index) {
    return originals.get(index) instanceof TypedNull typed ? typed.sqlType : Types.OTHER;
  }

  /** Whether an object is a number that rules would widen. */
  public static boolean isNarrowNumber(@Nullable Object object) {
    return object instanceof Integer
        || object instanceof Short
        || object instanceof Byte
        || object instanceof Float;
  }

  @Override
  public @Nullable Object get(int index) {
    return values.get(index);
  }

  @Override
  public int size() {
    return values.size();
  }
}
