package org.hornbridge.driver;

import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.lang.reflect.Method;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.JDBCType;
import java.sql.ParameterMetaData;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.SQLType;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Executor;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** What the JDBC specification asks of every method, tried on every method. */
class JdbcContractTest {
  private static final String QUERY = "?- t(A, B), A > ?.";

  /** JDBC allows these on a closed object, or says nothing. */
  private static final Set<String> HARMLESS =
      Set.of(
          "close",
          "isClosed",
          "isValid",
          "abort",
          "unwrap",
          "isWrapperFor",
          "beginRequest",
          "endRequest",
          "enquoteLiteral",
          "enquoteIdentifier",
          "enquoteNCharLiteral",
          "isSimpleIdentifier");

  private interface Opener {
    Object open(Connection connection) throws SQLException;
  }

  private static PreparedStatement prepared(Connection connection) throws SQLException {
    PreparedStatement statement = connection.prepareStatement(QUERY);
    statement.setInt(1, 0);
    return statement;
  }

  private static ResultSet onRow(Connection connection) throws SQLException {
    ResultSet result = prepared(connection).executeQuery();
    result.next();
    return result;
  }

  static Stream<Arguments> objects() {
    return Stream.of(
            Map.<Class<?>, Opener>entry(Connection.class, connection -> connection),
            Map.<Class<?>, Opener>entry(Statement.class, Connection::createStatement),
            Map.<Class<?>, Opener>entry(PreparedStatement.class, JdbcContractTest::prepared),
            Map.<Class<?>, Opener>entry(ResultSet.class, JdbcContractTest::onRow),
            Map.<Class<?>, Opener>entry(ResultSetMetaData.class, c -> onRow(c).getMetaData()),
            Map.<Class<?>, Opener>entry(
                ParameterMetaData.class, c -> prepared(c).getParameterMetaData()),
            Map.<Class<?>, Opener>entry(java.sql.Array.class, c -> onRow(c).getArray(2)))
        .map(entry -> Arguments.of(entry.getKey(), entry.getValue()));
  }

  /** The backend's own objects, behind our wrappers. */
  static Stream<Arguments> forwarded() {
    return Stream.of(
        Arguments.of(
            PreparedStatement.class,
            (Opener) c -> c.prepareStatement("SELECT a FROM t WHERE a > ?")),
        Arguments.of(
            ResultSet.class, (Opener) c -> c.createStatement().executeQuery("SELECT * FROM t")),
        Arguments.of(DatabaseMetaData.class, (Opener) Connection::getMetaData));
  }

  private static TestDatabase open() throws SQLException {
    return TestDatabase.open("").run("CREATE TABLE t (a INT, b INT ARRAY) AS VALUES (1, ARRAY[2])");
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource({"objects", "forwarded"})
  void throwsNothingButSqlExceptionsWithAState(Class<?> type, Opener opener) throws Exception {
    Set<String> faults = new TreeSet<>();
    try (TestDatabase database = open()) {
      for (Method method : type.getMethods()) {
        for (int number : new int[] {-1, 0, 1, 99}) {
          try (TestDatabase own = database.another()) {
            Throwable thrown = call(opener.open(own.connection()), method, number);
            if (thrown != null && !hasState(thrown)) {
              faults.add(method.getName() + " " + thrown);
            }
          }
        }
      }
    }
    assertThat(faults).isEmpty();
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("objects")
  void refusesWorkOnceClosed(Class<?> type, Opener opener) throws Exception {
    for (boolean itself : new boolean[] {true, false}) {
      try (TestDatabase database = open()) {
        if (AutoCloseable.class.isAssignableFrom(type)) {
          AutoCloseable object = (AutoCloseable) opener.open(database.connection());
          (itself ? object : database).close();
          assertThat(type.getMethod("isClosed").invoke(object)).isEqualTo(true);
          assertThat(
                  Stream.of(type.getMethods())
                      .filter(method -> !HARMLESS.contains(method.getName()))
                      .filter(method -> !hasState(call(object, method, 1)))
                      .map(Method::getName))
              .isEmpty();
          object.close();
        }
      }
    }
  }

  private static boolean hasState(Throwable thrown) {
    return thrown instanceof SQLException error
        && error.getSQLState() != null
        && error.getSQLState().matches("(?!00)[0-9A-Z]{5}");
  }

  /** Gives what it throws, or null. */
  private static Throwable call(Object target, Method method, int number) {
    Map<Class<?>, Object> samples =
        Map.ofEntries(
            entry(int.class, number),
            entry(long.class, (long) number),
            entry(short.class, (short) number),
            entry(byte.class, (byte) number),
            entry(float.class, 1f),
            entry(double.class, 1d),
            entry(boolean.class, true),
            entry(String.class, number == 1 ? "A" : "nothing"),
            entry(Class.class, String.class),
            entry(SQLType.class, JDBCType.INTEGER),
            entry(Executor.class, (Executor) Runnable::run),
            entry(Properties.class, new Properties()));
    try {
      method.invoke(target, Stream.of(method.getParameterTypes()).map(samples::get).toArray());
      return null;
    } catch (ReflectiveOperationException e) {
      return e.getCause();
    }
  }

  @Test
  void refusesWhatIsOutOfRange() throws SQLException {
    try (TestDatabase database = open()) {
      Connection connection = database.connection();
      for (Statement statement : List.of(connection.createStatement(), prepared(connection))) {
        Stream.<ThrowingCallable>of(
                () -> statement.setMaxRows(-1),
                () -> statement.setQueryTimeout(-1),
                () -> statement.setFetchSize(-1),
                () -> statement.setMaxFieldSize(-1),
                () -> statement.setFetchDirection(-1),
                () -> statement.getMoreResults(-1))
            .forEach(call -> assertThatThrownBy(call).isInstanceOf(SQLException.class));
      }
      Stream.<ThrowingCallable>of(
              () -> new HornbridgeDriver().acceptsURL(null),
              () -> connection.abort(null),
              () -> prepared(connection).execute(QUERY),
              () -> prepared(connection).addBatch(QUERY),
              () -> onRow(connection).setFetchSize(-1),
              () -> onRow(connection).setFetchDirection(-1))
          .forEach(call -> assertThatThrownBy(call).isInstanceOf(SQLException.class));
    }
  }

  @Test
  void abortMarksTheConnectionAndLeavesTheWorkToTheExecutor() throws SQLException {
    try (TestDatabase database = open();
        TestDatabase aborted = database.another()) {
      aborted.connection().setAutoCommit(false);
      aborted.run("-t(1, _).");
      List<Runnable> work = new ArrayList<>();
      aborted.connection().abort(work::add);
      assertThat(aborted.connection().isClosed()).isTrue();
      aborted.refuses("?- t(A, _).", "08003");
      work.forEach(Runnable::run);
      assertThat(database.run("UPDATE t SET a = a + 1").rows("?- t(A, _).")).containsExactly("2");
    }
  }

  @Test
  void closesOnCompletionAfterTheLastResult() throws SQLException {
    try (TestDatabase database = open()) {
      Statement statement = database.connection().createStatement();
      statement.closeOnCompletion();
      statement.executeQuery("?- t(A, _). ?- t(_, B).").close();
      assertThat(statement.getMoreResults()).isTrue();
      statement.getResultSet().close();
      assertThat(statement.isClosed()).isTrue();
    }
  }
}
