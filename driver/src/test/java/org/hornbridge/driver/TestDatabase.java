package org.hornbridge.driver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.common.collect.ObjectArrays;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.concurrent.atomic.AtomicInteger;

/** Opens databases for tests, and reads results as text. */
public final class TestDatabase implements AutoCloseable {
  private static final AtomicInteger COUNT = new AtomicInteger();
  private final String url;
  private final Connection connection;

  public TestDatabase(String url) throws SQLException {
    this.url = url;
    this.connection = DriverManager.getConnection(url);
  }

  /** A new in-memory database that other connections can open too. */
  public static TestDatabase open(String settings) throws SQLException {
    return new TestDatabase("jdbc:datalog:h2:mem:test" + COUNT.incrementAndGet() + ";" + settings);
  }

  /** A path under the shared folder. The test is skipped where that is absent. */
  public static Path shared(String name) {
    Path path =
        Path.of(Files.exists(Path.of("../.ci")) ? "../../shared" : "../../../shared", name)
            .toAbsolutePath()
            .normalize();
    assumeTrue(Files.exists(path), "skipped: ../shared/" + name + " is absent");
    return path;
  }

  public String url() {
    return url;
  }

  public Connection connection() {
    return connection;
  }

  public TestDatabase another() throws SQLException {
    return new TestDatabase(url);
  }

  public TestDatabase run(String... statements) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      for (String text : statements) {
        statement.execute(text);
      }
    }
    return this;
  }

  /** The sorted rows of the first result, each as its values with a bar between them. */
  public List<String> rows(String text, Object... parameters) throws SQLException {
    try (PreparedStatement statement = connection.prepareStatement(text)) {
      for (int i = 0; i < parameters.length; i++) {
        statement.setObject(i + 1, parameters[i]);
      }
      return rows(statement.executeQuery()).stream().sorted().toList();
    }
  }

  public static List<String> rows(ResultSet result) throws SQLException {
    List<String> rows = new ArrayList<>();
    int width = result.getMetaData().getColumnCount();
    while (result.next()) {
      StringJoiner row = new StringJoiner("|");
      for (int column = 1; column <= width; column++) {
        row.add(result.getString(column));
      }
      rows.add(row.toString());
    }
    return rows;
  }

  public SQLException error(String text) {
    SQLException error = catchThrowableOfType(SQLException.class, () -> run(text));
    assertThat((Throwable) error).as("the error from %s", text).isNotNull();
    return error;
  }

  /** Asserts that a statement fails with this SQLState, and says these things. */
  public void refuses(String text, String state, String... said) {
    SQLException error = error(text);
    assertThat(error.getSQLState() + " " + error.getMessage())
        .startsWith(state)
        .contains(ObjectArrays.concat(state, said));
  }

  @Override
  public void close() throws SQLException {
    connection.close();
  }
}
