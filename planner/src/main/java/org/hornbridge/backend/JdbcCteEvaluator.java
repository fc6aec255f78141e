package org.hornbridge.backend;

import static java.util.stream.Collectors.joining;

import com.google.common.collect.Lists;
import java.math.BigDecimal;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.hornbridge.algebra.Column;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.value.JavaValues;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;
import org.hornbridge.value.Types;
import org.hornbridge.value.ValueText;
import org.jspecify.annotations.Nullable;

/**
 * Evaluates a recursive WITH query that the backend would refuse, using only JDBC and {@link
 * Backend#createTransientTable}. The columns have the types that the backend gives to the union of
 * the anchor and one step.
 */
final class JdbcCteEvaluator implements RecursiveCteEvaluator<List<@Nullable Object>> {
  private static final int ROW_BYTES = 128;
  private static final int VALUE_BYTES = 48;

  private final Backend backend;
  private final DecomposedRecursiveCte query;
  private final StatementBudget budget;
  private List<Column> columns = List.of();

  /** Runs each query with a new {@link JdbcCteEvaluator}. */
  record Runner(Backend backend) implements RecursiveCteRunner {
    @Override
    public TransientTable run(DecomposedRecursiveCte query, StatementBudget budget)
        throws SQLException {
      JdbcCteEvaluator evaluator = new JdbcCteEvaluator(backend, query, budget);
      return evaluator.toTransientTable(evaluator.fixpoint(query, budget));
    }

    /** Returns null if the query has parameters, since its types may depend on their values. */
    @Override
    public @Nullable TransientTable describe(DecomposedRecursiveCte query, StatementBudget budget)
        throws SQLException {
      return query.parameters().isEmpty()
          ? new JdbcCteEvaluator(backend, query, budget).toTransientTable(List.of())
          : null;
    }
  }

  private interface Reader {
    void read(ResultSet rows) throws SQLException;
  }

  private JdbcCteEvaluator(Backend backend, DecomposedRecursiveCte query, StatementBudget budget)
      throws SQLException {
    this.backend = backend;
    this.query = query;
    this.budget = budget;
    for (DecomposedRecursiveCte.Part part : query.parts()) {
      execute(
          inputs -> "SELECT * FROM (" + withColumnTypes(part, inputs) + ") q LIMIT 0",
          List.of(),
          List.of(),
          rows -> columns = columns(rows.getMetaData()));
    }
  }

  /**
   * The part as a UNION ALL with an empty query that has the columns so far, which makes the
   * backend convert it to their types.
   */
  private String withColumnTypes(
      DecomposedRecursiveCte.Part part, DecomposedRecursiveCte.Inputs inputs) {
    String empty =
        columns.isEmpty()
            ? ""
            : columns.stream()
                .map(
                    column ->
                        "CAST(NULL AS "
                            + backend.syntax().columnType(column.type())
                            + ") AS "
                            + backend.syntax().quote(column.name()))
                .collect(joining(", ", "SELECT ", " WHERE FALSE UNION ALL "));
    return empty + "SELECT * FROM (" + part.sql(inputs) + ") p";
  }

  private List<Column> columns(ResultSetMetaData metadata) throws SQLException {
    List<Column> described = new ArrayList<>();
    for (int i = 1; i <= metadata.getColumnCount(); i++) {
      String name =
          i <= query.columns().size() ? query.columns().get(i - 1) : metadata.getColumnLabel(i);
      described.add(new Column(name, type(metadata, i)));
    }
    return described;
  }

  private Type type(ResultSetMetaData metadata, int column) throws SQLException {
    String name = metadata.getColumnTypeName(column);
    Type type =
        switch (name) {
          case "uuid" -> Type.UUID;
          case "timestamptz" -> Type.TIMESTAMP_TZ;
          case "timetz", "money", "bit" -> null;
          default -> Types.ofJdbc(metadata.getColumnType(column));
        };
    if (type == null) {
      throw new DatalogException(
          ErrorKind.UNSUPPORTED,
          "the WITH query " + query.name() + " cannot carry a value of type " + name,
          "Cast it to another type, or write the recursion as rules.");
    }
    int precision = metadata.getPrecision(column);
    if (metadata.getColumnType(column) == java.sql.Types.CHAR && precision < Integer.MAX_VALUE) {
      return Type.of(TypeKind.CHAR, precision);
    }
    return type.kind() == TypeKind.DECIMAL && precision > 0
        ? Type.decimal(precision, metadata.getScale(column))
        : type;
  }

  @Override
  public void evaluate(
      DecomposedRecursiveCte.Part part,
      List<List<@Nullable Object>> delta,
      List<List<@Nullable Object>> all,
      Consumer<List<@Nullable Object>> sink)
      throws SQLException {
    execute(
        inputs -> withColumnTypes(part, inputs),
        delta,
        all,
        rows -> {
          List<Column> given = columns(rows.getMetaData());
          while (rows.next()) {
            List<@Nullable Object> row = new ArrayList<>();
            for (int i = 0; i < columns.size(); i++) {
              row.add(checkFits(value(rows, i + 1, given.get(i).type()), i, given.get(i).type()));
            }
            sink.accept(row);
          }
        });
  }

  private static @Nullable Object value(ResultSet rows, int column, Type type) throws SQLException {
    return JavaValues.fromJava(
        switch (type.kind()) {
          case DATE -> rows.getObject(column, LocalDate.class);
          case TIME -> rows.getObject(column, LocalTime.class);
          case TIMESTAMP -> rows.getObject(column, LocalDateTime.class);
          case TIMESTAMP_TZ -> rows.getObject(column, OffsetDateTime.class);
          case UUID -> rows.getObject(column, UUID.class);
          default -> rows.getObject(column);
        });
  }

  /**
   * Checks that a value fits its column. A step's type can widen with each round, as that of a
   * product does, but the column's cannot.
   */
  private @Nullable Object checkFits(@Nullable Object value, int column, Type given) {
    Type type = columns.get(column).type();
    boolean fits =
        (value instanceof BigDecimal number && type.kind() == TypeKind.DECIMAL)
            ? type.scale() == Type.UNSPECIFIED
                || (number.stripTrailingZeros().scale() <= type.scale()
                    && number.precision() - number.scale() <= type.precision() - type.scale())
            : value == null || given.kind() == type.kind();
    if (!fits) {
      throw new DatalogException(
          ErrorKind.OVERFLOW,
          ValueText.brief(value) + " does not fit the type " + type + " in " + query.name(),
          "Cast the anchor and the step to one type.");
    }
    return value;
  }

  @Override
  public Predicate<List<@Nullable Object>> distinctFilter() {
    Set<List<@Nullable Object>> seen = new HashSet<>();
    return row ->
        seen.add(
            Lists.<@Nullable Object, @Nullable Object>transform(
                row,
                value -> value instanceof BigDecimal number ? number.stripTrailingZeros() : value));
  }

  @Override
  public long sizeInBytes(List<@Nullable Object> row) {
    return ROW_BYTES
        + row.stream()
            .mapToLong(v -> VALUE_BYTES + (v instanceof String text ? 2L * text.length() : 0))
            .sum();
  }

  private void execute(
      DecomposedRecursiveCte.Part part,
      List<List<@Nullable Object>> delta,
      List<List<@Nullable Object>> all,
      Reader reader)
      throws SQLException {
    List<TransientTable> tables = new ArrayList<>();
    List<@Nullable Object> values = new ArrayList<>();
    DecomposedRecursiveCte.Inputs inputs =
        new DecomposedRecursiveCte.Inputs(
            index -> {
              values.add(query.parameters().get(index));
              return "?";
            },
            () -> tableSql(delta, tables),
            () -> tableSql(all, tables));
    try (PreparedStatement statement = backend.connection().prepareStatement(part.sql(inputs))) {
      for (int i = 0; i < values.size(); i++) {
        if (values.get(i) instanceof String text) {
          statement.setString(i + 1, text);
        } else {
          backend.syntax().bind(statement, i + 1, values.get(i), Type.ANY);
        }
      }
      try (ResultSet rows = budget.runCancellable(statement, statement::executeQuery)) {
        reader.read(rows);
      }
    } finally {
      for (TransientTable table : tables) {
        table.close();
      }
    }
  }

  private String tableSql(List<List<@Nullable Object>> rows, List<TransientTable> open) {
    try {
      TransientTable table = toTransientTable(rows);
      open.add(table);
      return table.sql();
    } catch (SQLException e) {
      throw new BackendException(e);
    }
  }

  private TransientTable toTransientTable(List<List<@Nullable Object>> rows) throws SQLException {
    return backend.createTransientTable(
        new TransientTable.Request(
            query.schema(), query.name(), columns, false, false, RowCursor.of(rows)),
        budget);
  }
}
