package org.hornbridge.api;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An algorithm over whole relations, which rules call as they call {@code PageRank}. Register it
 * with {@link DatalogConnection#register(FixedRule)}, or list its class for {@link
 * java.util.ServiceLoader} to give it to every connection.
 *
 * <p>Its values are of the classes that a {@link RuleFunction} uses. It is given every integer as a
 * {@code Long}, and every list as an {@code Object[]}.
 */
public interface FixedRule {
  /** The name that rules call it by. Case matters. */
  String name();

  /** The class of each column that it gives. */
  List<Class<?>> columnTypes();

  /**
   * Computes the rows. An exception fails the statement with SQLState 38000.
   *
   * @param inputs the rows of each input relation
   * @param options the value of each option of the call
   */
  Iterable<? extends List<?>> run(
      List<List<List<@Nullable Object>>> inputs, Map<String, @Nullable Object> options)
      throws Exception;
}
