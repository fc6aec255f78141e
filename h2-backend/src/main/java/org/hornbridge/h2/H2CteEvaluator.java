package org.hornbridge.h2;

import java.sql.SQLException;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import org.h2.jdbc.JdbcConnection;
import org.h2.message.DbException;
import org.h2.result.Row;
import org.h2.value.CompareMode;
import org.h2.value.DataType;
import org.h2.value.Value;
import org.h2.value.ValueToObjectConverter;
import org.hornbridge.backend.DecomposedRecursiveCte;
import org.hornbridge.backend.RecursiveCteEvaluator;
import org.hornbridge.value.JavaValues;
import org.hornbridge.value.Type;

/**
 * The base of the recursive CTE evaluators that work on H2's own values. As in H2's own recursion,
 * a value passes to the next round as it was computed, even if its column is declared with another
 * type or scale.
 */
abstract class H2CteEvaluator implements RecursiveCteEvaluator<Row> {
  private static final int ROW_BYTES = 128;

  private final JdbcConnection connection;
  private final CompareMode collation;
  private final RecursiveCteColumns cteColumns;
  private final List<Value> parameters;

  H2CteEvaluator(JdbcConnection connection, CompareMode collation, DecomposedRecursiveCte query)
      throws SQLException {
    this.connection = connection;
    this.collation = collation;
    this.cteColumns = RecursiveCteColumns.of(connection, query);
    this.parameters =
        query.parameters().stream()
            .map(
                value ->
                    ValueToObjectConverter.objectToValue(
                        connection.getSession(), JavaValues.toJava(value, Type.ANY), Value.UNKNOWN))
            .toList();
  }

  final RecursiveCteColumns cteColumns() {
    return cteColumns;
  }

  final List<Value> parameters() {
    return parameters;
  }

  @Override
  public final Predicate<Row> distinctFilter() {
    Set<Value[]> seen = new TreeSet<>(rowOrder());
    return row -> seen.add(key(row.getValueList()));
  }

  /**
   * The key for removing duplicates. Text in a column of another type is converted to that type if
   * possible.
   */
  private Value[] key(Value[] row) {
    Value[] key = row.clone();
    for (int i = 0; i < key.length; i++) {
      if (typeFamily(key[i].getValueType()) == Value.VARCHAR
          && typeFamily(cteColumns.types().get(i).getValueType()) != Value.VARCHAR) {
        try {
          key[i] = key[i].convertTo(cteColumns.types().get(i), connection);
        } catch (DbException e) {
          key[i] = row[i];
        }
      }
    }
    return key;
  }

  private Comparator<Value[]> rowOrder() {
    return (left, right) -> {
      int order = 0;
      for (int i = 0; i < left.length && order == 0; i++) {
        order =
            Integer.compare(
                typeFamily(left[i].getValueType()), typeFamily(right[i].getValueType()));
        order = order == 0 ? left[i].compareTo(right[i], connection, collation) : order;
      }
      return order;
    };
  }

  /** One code for all the types whose values H2 compares without parsing either. */
  private static int typeFamily(int valueType) {
    if (DataType.isNumericType(valueType)) {
      return Value.NUMERIC;
    }
    return switch (valueType) {
      case Value.CHAR, Value.VARCHAR_IGNORECASE, Value.CLOB -> Value.VARCHAR;
      case Value.BINARY, Value.BLOB -> Value.VARBINARY;
      case Value.DATE, Value.TIMESTAMP_TZ -> Value.TIMESTAMP;
      case Value.TIME_TZ -> Value.TIME;
      default -> valueType;
    };
  }

  @Override
  public final long sizeInBytes(Row row) {
    long bytes = ROW_BYTES;
    for (Value value : row.getValueList()) {
      bytes += value.getMemory();
    }
    return bytes;
  }
}
