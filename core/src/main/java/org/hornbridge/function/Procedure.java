package org.hornbridge.function;

import java.util.List;
import org.hornbridge.value.RowSink;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/** Computes a whole relation from whole relations: a graph algorithm, or the reader of a file. */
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

  /** Gives its rows, which may repeat. Long work must reach a {@link Checkpoint} now and then. */
  void run(List<List<List<@Nullable Object>>> inputs, List<RowFunction> arguments, RowSink out);

  /** Whether the same inputs and arguments always give the same rows. */
  default boolean isDeterministic() {
    return false;
  }
}
