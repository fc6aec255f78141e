package org.hornbridge.bridge;

import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.hornbridge.backend.BackendSyntax;
import org.hornbridge.session.PreparedValues;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/**
 * Binds a statement's parameters as the backend's own driver would. Only text and NULL in a place
 * of another type differ: they take that type, where PostgreSQL would refuse them.
 *
 * @param placeTypes by parameter, the name of the type that the backend inferred, if it could
 */
record BackendParameters(List<@Nullable Object> given, Map<Integer, String> placeTypes) {
  private static final Set<String> TEXT_TYPES = Set.of("text", "varchar", "bpchar");

  /** With each number in the class that it was set in. */
  List<@Nullable Object> values() {
    return given instanceof PreparedValues prepared ? prepared.forBackend() : given;
  }

  /** {@code numbers} says which parameter each marker of the statement stands for. */
  void bind(PreparedStatement statement, List<Integer> numbers, BackendSyntax sql)
      throws SQLException {
    List<@Nullable Object> values = values();
    for (int marker = 1; marker <= numbers.size(); marker++) {
      int number = numbers.get(marker - 1);
      Object value = values.get(number);
      String place = placeTypes.get(number);
      if (value instanceof String text && (place == null || TEXT_TYPES.contains(place))) {
        statement.setString(marker, text);
      } else if (value == null && place == null && given instanceof PreparedValues prepared) {
        statement.setNull(marker, prepared.nullType(number));
      } else {
        sql.bind(statement, marker, value, Type.ANY);
      }
    }
  }
}
