package org.hornbridge.driver;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.collect.Streams;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Array;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Scripts whose answers were recorded from Cozo: the shared ones, and ours. */
class CozoConformanceTest {
  private static final ObjectMapper JSON = new ObjectMapper();

  static List<Named<JsonNode>> shared() throws IOException {
    return cases(TestDatabase.shared("conformance/cozo"));
  }

  static List<Named<JsonNode>> own() throws IOException {
    return cases(Path.of("src/test/resources/cozo"));
  }

  private static List<Named<JsonNode>> cases(Path folder) throws IOException {
    List<Named<JsonNode>> cases = new ArrayList<>();
    try (Stream<Path> files = Files.list(folder)) {
      for (Path file : files.sorted().toList()) {
        for (String line : Files.readAllLines(file)) {
          cases.add(Named.of(JSON.readTree(line).get("name").asText(), JSON.readTree(line)));
        }
      }
    }
    return cases;
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("shared")
  void agreesOnTheSharedCases(JsonNode test) throws SQLException {
    agreesWithCozo(test);
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("own")
  void agreesWithCozo(JsonNode test) throws SQLException {
    try (TestDatabase database = TestDatabase.open("timeout=20");
        Statement statement = database.connection().createStatement()) {
      for (JsonNode script : test.path("setup")) {
        statement.execute(script.asText());
      }
      String query = test.get("query").asText();
      if (test.has("error")) {
        assertThat(database.error(query).getMessage())
            .as(query)
            .doesNotContain("SQL statement", "Exception", "after 20000 ms");
        return;
      }
      ResultSet result = statement.executeQuery(query);
      List<String> headers = new ArrayList<>();
      for (int column = 1; column <= result.getMetaData().getColumnCount(); column++) {
        headers.add(result.getMetaData().getColumnLabel(column));
      }
      List<String> rows = new ArrayList<>();
      while (result.next()) {
        List<Object> row = new ArrayList<>();
        for (int column = 1; column <= headers.size(); column++) {
          row.add(plain(result.getObject(column)));
        }
        rows.add(JSON.valueToTree(row).toString());
      }
      List<String> expected = Streams.stream(test.get("rows")).map(JsonNode::toString).toList();
      assertThat(JSON.<JsonNode>valueToTree(headers)).isEqualTo(test.get("headers"));
      assertThat(rows).as(query).containsExactlyInAnyOrderElementsOf(expected);
      if (test.path("ordered").asBoolean()) {
        assertThat(rows).as(query).isEqualTo(expected);
      }
    }
  }

  private static Object plain(Object value) throws SQLException {
    if (!((value instanceof Array array ? array.getArray() : value) instanceof Object[] elements)) {
      return value;
    }
    List<Object> list = new ArrayList<>();
    for (Object element : elements) {
      list.add(plain(element));
    }
    return list;
  }
}
