package org.hornbridge.postgres;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Suppliers;
import java.sql.SQLException;
import java.util.List;
import java.util.UUID;
import java.util.function.Supplier;
import org.apache.calcite.sql.SqlDialect;
import org.hornbridge.algebra.AggregateOperator;
import org.hornbridge.algebra.FunctionOperator;
import org.hornbridge.backend.BackendException;
import org.hornbridge.backend.ScratchTable;
import org.hornbridge.backend.SqlExpressionWriter;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.function.Overload;
import org.hornbridge.function.StandardAggregate;
import org.hornbridge.sql.SqlTemplate;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;
import org.jspecify.annotations.Nullable;

/**
 * Writes expressions, comparisons and aggregates in PostgreSQL's SQL, in forms that no collation or
 * setting affects.
 */
final class PostgresExpressionWriter extends PostgresSyntax implements SqlExpressionWriter {
  private static final SqlDialect DIALECT =
      new SqlDialect(
          SqlDialect.EMPTY_CONTEXT
              .withIdentifierQuoteString("\"")
              .withNullCollation(org.apache.calcite.config.NullCollation.HIGH));

  private final PostgresSession session;
  private final String prefix;
  private final Supplier<Boolean> hasIcu;

  PostgresExpressionWriter(PostgresSession session) {
    this.session = session;
    this.prefix = session.newName() + "_";
    this.hasIcu =
        Suppliers.memoize(
            () -> {
              try {
                return session.queryBoolean("SELECT to_regcollation('\"und-x-icu\"') IS NOT NULL");
              } catch (SQLException e) {
                throw new BackendException(e);
              }
            });
  }

  @Override
  public SqlDialect dialect() {
    return DIALECT;
  }

  @Override
  public String tableName(String name) {
    return prefix + name;
  }

  /**
   * Two times with zones are unequal here even if they name one instant, so the database engine
   * cannot use them.
   */
  @Override
  public @Nullable String typeName(Type type) {
    return type.element().kind() == TypeKind.TIME_TZ ? null : super.typeName(type);
  }

  @Override
  public @Nullable String call(
      FunctionOperator function,
      List<String> arguments,
      List<@Nullable Object> constants,
      boolean guarded) {
    Overload overload = function.overload();
    if (overload.name().matches("lower|upper") && !hasIcu.get()) {
      return null;
    }
    String call =
        SqlTemplate.fill(
            PostgresFunctions.template(overload, constants, this),
            arguments.stream().map(argument -> "(" + argument + ")").toList());
    return call == null ? null : castTo(call, overload.result());
  }

  @Override
  public @Nullable String aggregate(AggregateOperator operator, String argument, Type type) {
    if (!(operator.function() instanceof StandardAggregate function)) {
      return null;
    }
    String exact = type.kind().isFloating() ? "{0}::text::numeric" : "{0}";
    String sorted = "array_agg({0} ORDER BY {0}%s) FILTER (WHERE {0} IS NOT NULL)";
    boolean hasNativeMinMax =
        type.kind().isNumber() || type.kind().isText() || type.kind().isTemporal();
    if (type.isNull() && (function == StandardAggregate.AVG || function == StandardAggregate.SUM)) {
      return null;
    }
    Type result = requireNonNull(function.resultType(type));
    String template =
        switch (function) {
          case COUNT -> "count({0})";
          case COUNT_DISTINCT -> "count(DISTINCT {0})";
          case SUM -> "sum(" + exact + ")";
          case AVG ->
              SqlTemplate.fill(
                  PostgresFunctions.QUOTIENT, List.of("sum(" + exact + ")", "count({0})"));
          case MIN, MAX ->
              !hasSameSortOrder(type)
                  ? null
                  : hasNativeMinMax
                      ? function.label() + "({0})"
                      : "("
                          + sorted.formatted(function == StandardAggregate.MAX ? " DESC" : "")
                          + ")[1]";
          case LIST ->
              hasSameSortOrder(type) ? "coalesce(" + sorted.formatted("") + ", '{}')" : null;
        };
    return template == null
        ? null
        : castTo(requireNonNull(SqlTemplate.fill(template, List.of("(" + argument + ")"))), result);
  }

  /** IS NOT DISTINCT FROM can use neither a hash nor an index, and this form can use both. */
  @Override
  public @Nullable String compare(
      ConditionOperator comparison, String left, String right, Type type) {
    if (comparison == ConditionOperator.SAME) {
      return "(%s = %s AND (%s IS NULL) = (%s IS NULL))"
          .formatted(replaceNull(left, type), replaceNull(right, type), left, right);
    }
    boolean equality =
        comparison == ConditionOperator.EQUAL || comparison == ConditionOperator.NOT_EQUAL;
    return equality || hasSameSortOrder(type)
        ? "("
            + left
            + " "
            + comparison.symbol()
            + " "
            + right
            + PostgresSyntax.collation(type)
            + ")"
        : null;
  }

  @Override
  public @Nullable String sortKey(String value, Type type) {
    return hasSameSortOrder(type) ? value : null;
  }

  @Override
  public String unnestQuery(ScratchTable lists) {
    return "SELECT c0, e FROM " + lists.name() + ", unnest(c0) e";
  }

  /** Replaces NULL with an arbitrary value of the type. */
  String replaceNull(String value, Type type) {
    TypeKind kind = type.kind();
    String any =
        kind == TypeKind.LIST
            ? "{}"
            : kind == TypeKind.UUID
                ? new UUID(0, 0).toString()
                : kind.hasDate() ? "epoch" : kind == TypeKind.TIME ? "00:00" : "0";
    return "coalesce(" + value + ", '" + any + "')";
  }

  /**
   * Whether PostgreSQL sorts this type as rules do. In an array it sorts NULL high, where rules
   * sort it low. Byte order equals code point order only in some encodings.
   */
  boolean hasSameSortOrder(Type type) {
    return type.kind() != TypeKind.LIST
        && (!type.kind().isText()
            || String.valueOf(session.connection().getParameterStatus("server_encoding"))
                .matches("UTF8|LATIN1|SQL_ASCII"));
  }

  private String castTo(String value, Type type) {
    return "(CAST(" + value + " AS " + typeName(type) + ")" + PostgresSyntax.collation(type) + ")";
  }
}
