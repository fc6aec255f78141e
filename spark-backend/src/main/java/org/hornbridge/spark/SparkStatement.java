package org.hornbridge.spark;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.common.collect.Lists;
import com.google.common.primitives.Ints;
import java.lang.reflect.Method;
import java.sql.ParameterMetaData;
import java.sql.ResultSet;
import java.sql.SQLDataException;
import java.sql.SQLException;
import java.sql.SQLNonTransientException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.hornbridge.algebra.Column;
import org.hornbridge.backend.RowCursor;
import org.hornbridge.budget.ResourceLimits;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.jdbc.CursorResultSet;
import org.hornbridge.session.SqlExceptions;
import org.hornbridge.value.JavaValues;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/**
 * A statement of plain Spark SQL, prepared or not. Spark does not count the rows that it writes, so
 * an update count is 0.
 */
final class SparkStatement implements PartialProxy.Handler {
  private static final Pattern INSERT =
      Pattern.compile("(?is)(\\s*INSERT\\b.*\\bVALUES\\s*)(\\([?,\\s]+\\))\\s*");
  private static final Pattern MARKERS =
      Pattern.compile(
          "(?s)\\?|'(?:[^'\\\\]++|\\\\.)*+'|\"(?:[^\"\\\\]++|\\\\.)*+\"|`[^`]*+`|--[^\\n]*+|/\\*.*?\\*/");

  private final SparkClient spark;
  private final String preparedSql;
  private final List<@Nullable Object> parameters;
  private final List<List<@Nullable Object>> batchedParameters = new ArrayList<>();
  private final List<String> batchedSql = new ArrayList<>();
  private volatile StatementBudget budget = newBudget(0);
  private @Nullable ResultSet result;
  private long updateCount = -1;
  private long maxRows;
  private int timeout;
  private boolean closed;

  SparkStatement(SparkClient spark, String preparedSql) {
    this.spark = spark;
    this.preparedSql = preparedSql;
    this.parameters =
        new ArrayList<>(
            Collections.nCopies(
                (int)
                    MARKERS
                        .matcher(preparedSql)
                        .results()
                        .filter(found -> found.group().equals("?"))
                        .count(),
                null));
  }

  @Override
  public @Nullable Object handle(Method method, Object[] arguments) throws SQLException {
    try {
      String name = method.getName();
      if (name.startsWith("set") && arguments.length >= 2) {
        return setParameter((Integer) arguments[0], name.equals("setNull") ? null : arguments[1]);
      }
      if (name.startsWith("execute")) {
        return execute(name, arguments.length == 0 ? preparedSql : (String) arguments[0]);
      }
      return name.startsWith("get") || name.startsWith("is")
          ? handleGetter(method, arguments)
          : handleCommand(method, arguments);
    } catch (DatalogException e) {
      throw SqlExceptions.toSql(e);
    }
  }

  private @Nullable Object setParameter(int index, @Nullable Object value) throws SQLException {
    if (index < 1 || index > parameters.size()) {
      throw new SQLDataException("there is no parameter " + index, "07009");
    }
    return parameters.set(index - 1, JavaValues.fromJava(value));
  }

  private Object execute(String name, String text) throws SQLException {
    if (name.endsWith("Batch")) {
      int size = executeBatch();
      return name.equals("executeBatch")
          ? IntStream.generate(() -> Statement.SUCCESS_NO_INFO).limit(size).toArray()
          : LongStream.generate(() -> Statement.SUCCESS_NO_INFO).limit(size).toArray();
    }
    run(text, parameters);
    if (name.equals("executeQuery") && result == null) {
      throw new SQLNonTransientException("the statement ran, but gave no result set", "07005");
    }
    return switch (name) {
      case "executeQuery" -> requireNonNull(result);
      case "executeUpdate" -> (Object) 0;
      case "executeLargeUpdate" -> (Object) 0L;
      default -> (Object) (result != null);
    };
  }

  private void run(String text, List<@Nullable Object> values) throws SQLException {
    closeResult();
    budget = newBudget(timeout);
    Dataset<Row> rows = spark.call(budget, () -> spark.sql(text, values));
    List<Column> columns =
        spark.call(() -> SparkTypes.columns(rows.schema())).stream()
            .map(column -> new Column(column.name(), requireNonNullElse(column.type(), Type.TEXT)))
            .toList();
    if (columns.isEmpty()) {
      updateCount = 0;
      return;
    }
    RowCursor cursor = spark.stream(rows, Lists.transform(columns, Column::type), budget);
    result = CursorResultSet.streaming(columns, cursor, maxRows);
    // Spark computes nothing until a row is requested, so this fetches one to raise any error now.
    result.isBeforeFirst();
  }

  /**
   * Each statement costs a Spark job and a file, so a batch of INSERT rows is sent as one
   * statement.
   */
  private int executeBatch() throws SQLException {
    List<List<@Nullable Object>> rows = List.copyOf(batchedParameters);
    List<String> statements = List.copyOf(batchedSql);
    batchedParameters.clear();
    batchedSql.clear();
    Matcher insert = INSERT.matcher(preparedSql);
    if (insert.matches() && !rows.isEmpty()) {
      run(
          insert.group(1) + String.join(", ", Collections.nCopies(rows.size(), insert.group(2))),
          rows.stream().flatMap(List::stream).toList());
    } else {
      for (List<@Nullable Object> row : rows) {
        run(preparedSql, row);
      }
    }
    for (String text : statements) {
      run(text, List.of());
    }
    return rows.size() + statements.size();
  }

  private @Nullable Object handleGetter(Method method, Object[] arguments) throws SQLException {
    return switch (method.getName()) {
      case "getResultSet" -> result;
      case "getUpdateCount" -> (Object) (int) updateCount;
      case "getLargeUpdateCount" -> (Object) updateCount;
      case "getMoreResults" -> {
        if (arguments.length == 0 || !arguments[0].equals(Statement.KEEP_CURRENT_RESULT)) {
          closeResult();
        }
        result = null;
        updateCount = -1;
        yield false;
      }
      case "getResultSetType" -> (Object) ResultSet.TYPE_FORWARD_ONLY;
      case "getResultSetConcurrency" -> (Object) ResultSet.CONCUR_READ_ONLY;
      case "getFetchDirection" -> (Object) ResultSet.FETCH_FORWARD;
      case "getQueryTimeout" -> (Object) timeout;
      case "getMaxRows" -> (Object) Ints.saturatedCast(maxRows);
      case "getFetchSize", "getMaxFieldSize" -> (Object) 0;
      case "isClosed" -> (Object) (closed || spark.isClosed());
      case "isCloseOnCompletion", "isPoolable" -> (Object) false;
      // Spark cannot describe a command without running it.
      case "getWarnings", "getConnection", "getMetaData" -> null;
      case "getParameterMetaData" ->
          PartialProxy.of(
              ParameterMetaData.class,
              (PartialProxy.Handler)
                  (asked, column) ->
                      switch (asked.getName()) {
                        case "getParameterCount" -> (Object) parameters.size();
                        case "getParameterType" -> (Object) java.sql.Types.JAVA_OBJECT;
                        case "getParameterTypeName" -> "ANY";
                        case "getParameterClassName" -> Object.class.getName();
                        case "isSigned" -> (Object) true;
                        default -> (Object) 0;
                      });
      default -> throw PartialProxy.unsupported(method);
    };
  }

  private @Nullable Object handleCommand(Method method, Object[] arguments) throws SQLException {
    switch (method.getName()) {
      case "addBatch" -> {
        if (arguments.length == 0) {
          batchedParameters.add(new ArrayList<>(parameters));
        } else {
          batchedSql.add((String) arguments[0]);
        }
      }
      case "clearBatch" -> {
        batchedParameters.clear();
        batchedSql.clear();
      }
      case "clearParameters" -> Collections.fill(parameters, null);
      case "setMaxRows", "setLargeMaxRows" -> maxRows = ((Number) arguments[0]).longValue();
      case "setQueryTimeout" -> timeout = (Integer) arguments[0];
      case "cancel" -> budget.cancel();
      case "close" -> {
        closed = true;
        closeResult();
      }
      // Hints, which JDBC lets a driver ignore.
      case "clearWarnings",
          "setFetchSize",
          "setFetchDirection",
          "setEscapeProcessing",
          "setPoolable" -> {}
      default -> throw PartialProxy.unsupported(method);
    }
    return null;
  }

  private void closeResult() throws SQLException {
    budget.close();
    if (result != null) {
      result.close();
    }
    result = null;
    updateCount = -1;
  }

  private static StatementBudget newBudget(int seconds) {
    return new StatementBudget(
        new ResourceLimits(
            seconds == 0 ? ResourceLimits.NONE : TimeUnit.SECONDS.toMillis(seconds),
            ResourceLimits.NONE,
            ResourceLimits.NONE,
            ResourceLimits.NONE));
  }
}
