package org.hornbridge.command;

import static java.util.stream.Collectors.joining;

import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.List;
import org.hornbridge.backend.BackendSqlWriter;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/** A piece of SQL, with the value for each of its question marks. */
record BoundSql(String text, List<Parameter> parameters) {
  /** A value, and the type that it is sent as. */
  record Parameter(@Nullable Object value, Type type) {}

  static BoundSql of(String text) {
    return new BoundSql(text, List.of());
  }

  static BoundSql join(String separator, List<BoundSql> parts) {
    return new BoundSql(
        parts.stream().map(BoundSql::text).collect(joining(separator)),
        parts.stream().flatMap(part -> part.parameters.stream()).toList());
  }

  /** A WHERE clause for all of some conditions. */
  static BoundSql where(List<BoundSql> conditions) {
    return conditions.isEmpty() ? of("") : of(" WHERE ").append(join(" AND ", conditions));
  }

  BoundSql append(BoundSql more) {
    return join("", List.of(this, more));
  }

  BoundSql append(String more) {
    return new BoundSql(text + more, parameters);
  }

  void bind(PreparedStatement statement, BackendSqlWriter sql) throws SQLException {
    for (int i = 0; i < parameters.size(); i++) {
      sql.bind(statement, i + 1, parameters.get(i).value, parameters.get(i).type);
    }
  }
}
