package org.hornbridge.backend;

import java.util.List;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A recursive WITH query, split into queries that a backend can run without recursing.
 *
 * @param schema where its tables may be put
 * @param columns the column names that it lists, which may be none
 * @param distinct whether it says UNION, and not UNION ALL
 * @param whole a query that reads it as it was written, so that the backend can give its types
 * @param steps the queries that together derive a round's rows from those of the last round
 * @param parameters the values of the statement's parameters, as {@link BackendSqlWriter#bind}
 *     takes them
 */
public record DecomposedRecursiveCte(
    String schema,
    String name,
    List<String> columns,
    boolean distinct,
    Part whole,
    Part anchor,
    List<Part> steps,
    List<@Nullable Object> parameters) {

  /** The anchor, and then the steps. */
  public List<Part> parts() {
    return Stream.concat(Stream.of(anchor), steps.stream()).toList();
  }

  /** A query with placeholders for its parameters and for its recursive references. */
  public interface Part {
    String sql(Inputs inputs);
  }

  /**
   * The SQL for the placeholders. Each is requested once, in the order of the text.
   *
   * @param parameter takes an index into {@link #parameters}
   * @param delta a table of the rows that the last round found
   * @param all a table of the rows that all rounds have found
   */
  public record Inputs(
      IntFunction<String> parameter, Supplier<String> delta, Supplier<String> all) {

    /** The inputs for a part that has no recursive reference. */
    public static Inputs of(IntFunction<String> parameter) {
      Supplier<String> none =
          () -> {
            throw new IllegalStateException("only a step reads the recursion");
          };
      return new Inputs(parameter, none, none);
    }
  }
}
