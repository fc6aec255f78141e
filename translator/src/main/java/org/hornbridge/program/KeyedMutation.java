package org.hornbridge.program;

import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.catalog.TableColumnMetadata;
import org.hornbridge.diagnostic.Span;
import org.jspecify.annotations.Nullable;

/**
 * Describes how the rows of a query are written to a table by key.
 *
 * @param fields all the table's columns, existing or to be created
 * @param returning whether to return the inserted and deleted rows instead of a status
 */
public record KeyedMutation(
    Mode mode, Identifier table, List<Field> fields, boolean returning, Span span) {
  /** What is done with each row. */
  public enum Mode {
    /** Puts the row into a table that must be new. */
    CREATE,
    /** Puts the row into a new table, which takes the place of any of that name. */
    REPLACE,
    /** Adds the row, in place of any row with its key. */
    PUT,
    /** Adds the row. Its key must be new. */
    INSERT,
    /** Changes the given columns of the row with its key, which must exist. */
    UPDATE,
    /** Removes any row with its key. */
    REMOVE,
    /** Removes the row with its key, which must exist. */
    DELETE,
    /** Checks that the row exists, and keeps others from changing it. */
    ENSURE,
    /** Checks that its key is absent. */
    ENSURE_NOT;

    public boolean createsTable() {
      return this == CREATE || this == REPLACE;
    }
  }

  /**
   * A column.
   *
   * @param encoder gives what to store for a row of the query, or is null if the statement leaves
   *     the column out
   * @param decoder decodes a stored value into the value that programs see
   * @param sqlDefault what SQL stores if it leaves the column out, or null
   * @param hasMultipleEncodings whether different texts in the column may decode to the same value
   */
  public record Field(
      TableColumnMetadata.Field column,
      @Nullable Function<List<@Nullable Object>, @Nullable Object> encoder,
      UnaryOperator<@Nullable Object> decoder,
      @Nullable Object sqlDefault,
      boolean hasMultipleEncodings) {}
}
