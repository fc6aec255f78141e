package org.hornbridge.h2;

import static java.util.stream.Collectors.joining;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.h2.api.ErrorCode;
import org.h2.command.CommandInterface;
import org.h2.jdbc.JdbcConnection;
import org.h2.message.DbException;
import org.h2.result.ResultInterface;
import org.h2.table.Column;
import org.h2.util.HasSQL;
import org.h2.util.StringUtils;
import org.h2.value.TypeInfo;
import org.h2.value.Value;
import org.hornbridge.backend.DecomposedRecursiveCte;

/**
 * The names and types of a recursive CTE's columns, as H2 infers them before any parameter has a
 * value.
 *
 * @param acceptedByH2 whether H2 accepts the query as it is written. H2 checks a step as if the
 *     CTE's columns were text, so it refuses some valid steps, such as MOD(n, 2). The types of
 *     those queries are inferred part by part.
 */
record RecursiveCteColumns(List<String> names, List<TypeInfo> types, boolean acceptedByH2) {
  /**
   * The errors that H2 wrongly reports for MOD(n, 2), for flag = TRUE, and for a derived table over
   * the CTE.
   */
  private static final Set<Integer> SPURIOUS_ERRORS =
      Set.of(
          ErrorCode.INVALID_VALUE_2,
          ErrorCode.TYPES_ARE_NOT_COMPARABLE_2,
          ErrorCode.TABLE_OR_VIEW_NOT_FOUND_1,
          ErrorCode.TABLE_OR_VIEW_NOT_FOUND_WITH_CANDIDATES_2,
          ErrorCode.TABLE_OR_VIEW_NOT_FOUND_DATABASE_EMPTY_1);

  static RecursiveCteColumns of(JdbcConnection connection, DecomposedRecursiveCte query)
      throws SQLException {
    try {
      return describe(
          connection, query.whole().sql(DecomposedRecursiveCte.Inputs.of(index -> "?")));
    } catch (DbException refusal) {
      if (!SPURIOUS_ERRORS.contains(refusal.getErrorCode())) {
        throw refusal.getSQLException();
      }
      try {
        return fromParts(connection, query);
      } catch (DbException e) {
        refusal.getSQLException().addSuppressed(e.getSQLException());
        throw refusal.getSQLException();
      }
    }
  }

  private static RecursiveCteColumns describe(JdbcConnection connection, String sql)
      throws SQLException {
    List<String> names = new ArrayList<>();
    List<TypeInfo> types = new ArrayList<>();
    try (CommandInterface command =
        connection.getSession().prepareCommand(connection.nativeSQL(sql))) {
      ResultInterface metadata = command.getMetaData();
      for (int i = 0; i < metadata.getVisibleColumnCount(); i++) {
        TypeInfo type = metadata.getColumnType(i);
        names.add(metadata.getAlias(i));
        types.add(type.getValueType() == Value.UNKNOWN ? TypeInfo.TYPE_NULL : type);
      }
    }
    return new RecursiveCteColumns(names, types, true);
  }

  /** Widens the anchor's types by those of the steps, until no column changes its kind of type. */
  private static RecursiveCteColumns fromParts(
      JdbcConnection connection, DecomposedRecursiveCte query) throws SQLException {
    List<TypeInfo> types = new ArrayList<>();
    query.columns().forEach(name -> types.add(TypeInfo.TYPE_NULL));
    RecursiveCteColumns inferred = new RecursiveCteColumns(query.columns(), types, false);
    DecomposedRecursiveCte.Inputs inputs =
        new DecomposedRecursiveCte.Inputs(index -> "?", inferred::emptyTable, inferred::emptyTable);
    for (boolean changed = true; changed; ) {
      changed = false;
      for (DecomposedRecursiveCte.Part part : query.parts()) {
        List<TypeInfo> given = describe(connection, part.sql(inputs)).types;
        if (given.size() != types.size()) {
          throw DbException.get(ErrorCode.COLUMN_COUNT_DOES_NOT_MATCH);
        }
        for (int i = 0; i < types.size(); i++) {
          TypeInfo wider = TypeInfo.getHigherType(types.get(i), given.get(i));
          changed |= types.set(i, wider).getValueType() != wider.getValueType();
        }
      }
    }
    return inferred;
  }

  /** Creates new objects each time, since an H2 column belongs to one table. */
  Column[] columns() {
    return IntStream.range(0, names.size())
        .mapToObj(i -> new Column(names.get(i), types.get(i)))
        .toArray(Column[]::new);
  }

  /** Casts an expression to the type of a column. */
  String cast(String value, int column) {
    TypeInfo type = types.get(column);
    return type.getValueType() == Value.NULL
        ? value
        : "CAST(" + value + " AS " + type.getSQL(HasSQL.DEFAULT_SQL_FLAGS) + ")";
  }

  /** A derived table with these columns and no rows. */
  String emptyTable() {
    return IntStream.range(0, names.size())
        .mapToObj(i -> cast("NULL", i) + " AS " + StringUtils.quoteIdentifier(names.get(i)))
        .collect(joining(", ", "(SELECT ", " WHERE FALSE)"));
  }
}
