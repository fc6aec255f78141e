package org.hornbridge.dialect.cozo;

import java.util.List;
import java.util.stream.IntStream;
import org.apache.calcite.avatica.util.ByteString;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.value.ValueText;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/** The arguments of a built-in function, whose types are checked as they are read. */
record BuiltinArguments(String function, List<@Nullable Object> all) {
  int size() {
    return all.size();
  }

  @Nullable Object get(int index) {
    return all.get(index);
  }

  <T> T as(int index, Class<T> kind, String expected) {
    Object value = all.get(index);
    if (value == null || !kind.isInstance(value)) {
      throw badArgument(expected, value);
    }
    return kind.cast(value);
  }

  Number number(int index) {
    return as(index, Number.class, "a number");
  }

  double floating(int index) {
    return number(index).doubleValue();
  }

  /** Also accepts a float that has no fractional part. */
  long integer(int index) {
    Number number = as(index, Number.class, "an integer");
    if (!(number instanceof Long)
        && (number.doubleValue() != Math.rint(number.doubleValue())
            || Math.abs(number.doubleValue()) >= 0x1p63)) {
      throw badArgument("an integer", number);
    }
    return number.longValue();
  }

  boolean bool(int index) {
    return as(index, Boolean.class, "true or false");
  }

  String text(int index) {
    return as(index, String.class, "a string");
  }

  List<?> list(int index) {
    return as(index, List.class, "a list");
  }

  byte[] bytes(int index) {
    return as(index, ByteString.class, "bytes").getBytes();
  }

  /** The elements of a list, as arguments of the same function. */
  BuiltinArguments elements(int index) {
    return new BuiltinArguments(function, Values.list(list(index)));
  }

  IntStream indexes() {
    return IntStream.range(0, all.size());
  }

  DatalogException badArgument(String expected, @Nullable Object value) {
    return new DatalogException(
        ErrorKind.BAD_VALUE, function + " needs " + expected + ", not " + ValueText.brief(value));
  }
}
