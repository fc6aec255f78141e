package org.hornbridge.backend;

import java.util.List;
import java.util.stream.IntStream;
import org.hornbridge.value.Type;

/**
 * A table of the database engine. Its name needs no quoting, and its columns are c0, c1 and so on.
 */
public record ScratchTable(String name, List<Type> types) {
  public ScratchTable {
    types = types.isEmpty() ? List.of(Type.BOOLEAN) : List.copyOf(types);
  }

  public static String column(int index) {
    return "c" + index;
  }

  public List<Integer> allColumns() {
    return IntStream.range(0, types.size()).boxed().toList();
  }
}
