package org.hornbridge.bridge;

import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.hornbridge.backend.BackendSqlWriter;
import org.hornbridge.session.PreparedValues;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/**
 * Binds a statement's parameters as the backend's own driver would. The exception is text or NULL
 * where another type is expected: it takes that type, whereas PostgreSQL would refuse it.
 *
 * @param inferredTypes by parameter, the name of the type that the backend inferred, if it could
 */
record BackendParameters(List<@Nullable Object> given, Map<Integer, String> inferredTypes) {
  private static final Set<String> TEXT_TYPES = Set.of("text", "varchar", "bpchar");

  /** The values, with each number in the Java class that the caller set. */
  List<@Nullable Object> values() {
    return given instanceof PreparedValues prepared ? prepared.forBackend() : given;
  }

  /** {@code numbers} says which parameter each marker of the statement stands for. */
  void bind(PreparedStatement statement, List<Integer> numbers, BackendSqlWriter sql)
      throws SQLException {
    List<@Nullable Object> values = values();
    for (int marker = 1; marker <= numbers.size(); marker++) {
      int number = numbers.get(marker - 1);
      Object value = values.get(number);
      String inferred = inferredTypes.get(number);
      if (value instanceof String text && (inferred == null || TEXT_TYPES.contains(inferred))) {
        statement.setString(marker, text);
      } else if (value == null && inferred == null && given instanceof PreparedValues prepared) {
        statement.setNull(marker, prepared.nullType(number));
      } else {
        sql.bind(statement, marker, value, Type.ANY);
      }
    }
  }
}
