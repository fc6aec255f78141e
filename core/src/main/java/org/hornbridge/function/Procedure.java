package org.hornbridge.function;

import java.util.List;
import org.hornbridge.value.RowSink;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/**
 * Computes a relation from complete input relations, as a graph algorithm or a file reader does.
 */
public interface Procedure {
  String name();

  /**
   * The types of its columns, given those of its inputs and its arguments. Throws {@code
   * DatalogException} if it cannot take them.
   */
  List<Type> resultTypes(List<List<Type>> inputs, List<Type> arguments);

  /** The types of the rows on which it evaluates its arguments, given those of its inputs. */
  default List<List<Type>> rowTypes(List<List<Type>> inputs) {
    return inputs;
  }

  /**
   * Emits the rows, which may include duplicates. Long-running work must poll {@link
   * org.hornbridge.diagnostic.CancellationCheck} regularly.
   */
  void run(List<List<List<@Nullable Object>>> inputs, List<RowExpression> arguments, RowSink out);

  /** Whether the same inputs and arguments always give the same rows. */
  default boolean isDeterministic() {
    return false;
  }
}
