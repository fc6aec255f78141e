package org.hornbridge.driver;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import org.hornbridge.api.DatalogConnection;
import org.hornbridge.api.FixedRule;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Algorithms on graphs small enough to work out on paper, and the readers of files. */
class FixedRulesTest {
  private static final String TWO_TRIANGLES =
      "e[] <- [[1, 2], [2, 3], [3, 1], [4, 5], [5, 6], [6, 4]";

  @TempDir Path folder;
  private TestDatabase database;

  @BeforeEach
  void open() throws SQLException {
    database = TestDatabase.open("files=" + folder);
  }

  @AfterEach
  void close() throws SQLException {
    database.close();
  }

  @Test
  void spansOneComponentFromItsStart() throws SQLException {
    assertThat(
            database.rows(
                """
        e[] <- [['a', 'b', 4], ['b', 'c', 1], ['a', 'c', 2.5], ['x', 'y', 1]]
        s[] <- [['b']]
        ?[] <~ MinimumSpanningTreePrim(e[], s[])"""))
        .containsExactly("b|c|1.0", "c|a|2.5");
  }

  @Test
  void findsTwoTrianglesAsCommunities() throws SQLException {
    String groups = "g[l, min(n), count(n)] := r[l, n]\n?[first, size] := g[_, first, size]";
    assertThat(
            database.rows(
                TWO_TRIANGLES
                    + ", [3, 4]]\nr[l, n] <~ CommunityDetectionLouvain(e[], undirected: true)\n"
                    + groups))
        .containsExactly("1|3", "4|3");
    assertThat(
            database.rows(
                TWO_TRIANGLES + "]\nr[l, n] <~ LabelPropagation(e[], undirected: true)\n" + groups))
        .containsExactly("1|3", "4|3");
  }

  @Test
  void walksUntilThereIsNoWayOn() throws SQLException {
    assertThat(
            database.rows(
                """
        e[] <- [[1, 2, 1], [1, 9, 0], [2, 3, 1]]
        n[] <- [[1], [2], [3], [9]]
        s[] <- [[1]]
        ?[] <~ RandomWalk(e[a, b, w], n[], s[], steps: 5, iterations: 2, weight: w)"""))
        .containsExactly("1|1|[1, 2, 3]", "2|1|[1, 2, 3]");
  }

  @Test
  void countsNodesWithoutEdges() throws SQLException {
    assertThat(database.rows("e[] <- [[1, 2]]\nn[] <- [[3]]\n?[] <~ DegreeCentrality(e[], n[])"))
        .containsExactly("1|1|1|0", "2|1|0|1", "3|0|0|0");
  }

  @Test
  void theStandardDialectCallsThem() throws SQLException {
    database.run(
        "CREATE TABLE link (a VARCHAR, b VARCHAR) AS VALUES ('x', 'y'), ('y', 'x'), ('y', 'z')",
        "CREATE RULES loops AS $$ part(Node, Part) <~ StronglyConnectedComponents(link(From, To)). $$");
    assertThat(database.rows("?- part(A, _P), part(B, _P), A < B.")).containsExactly("x|y");
    database.run("INSERT INTO link VALUES ('z', 'x')");
    assertThat(database.rows("SELECT COUNT(DISTINCT part) FROM part")).containsExactly("1");
    database.refuses("r(N, S) <~ PageRnak(link(A, B)). r(N, S)?", "42883", "PageRank");
    database.refuses("r(N, S) <~ PageRank(link(A, B), teta: 0.5). r(N, S)?", "42000", "theta");
    database.refuses("r(I, N) <~ TopSort(link(A, B)). r(I, N)?", "22023", "cycle");
  }

  /** Gives each value of its input, times an option. */
  private static final class Scale implements FixedRule {
    @Override
    public String name() {
      return "Scale";
    }

    @Override
    public List<Class<?>> columnTypes() {
      return List.of(Long.class);
    }

    @Override
    public List<List<Long>> run(List<List<List<Object>>> inputs, Map<String, Object> options) {
      return inputs.get(0).stream()
          .map(row -> List.of((Long) row.get(0) * (Long) options.get("by")))
          .toList();
    }
  }

  @Test
  void callsAUsersOwn() throws SQLException {
    database.connection().unwrap(DatalogConnection.class).register(new Scale());
    assertThat(database.rows("n[] <- [[1], [2]]\n?[x] <~ Scale(n[], by: 3)"))
        .containsExactly("3", "6");
    assertThat(database.rows("n(1). n(2). s(X) <~ Scale(n(N), by: 4). s(X)?"))
        .containsExactly("4", "8");
    database.refuses("n[] <- [['a']]\n?[x] <~ Scale(n[], by: 3)", "38000", "Scale threw");
  }

  @Test
  void readsFilesAfreshEachTime() throws SQLException, IOException {
    String read = "?[] <~ CsvReader(url: 'file://a.csv', types: ['Int', 'String', 'Float?'])";
    Files.writeString(folder.resolve("a.csv"), "\uFEFFid,name,size\r\n1,\"Zoë, B.\",\r\n");
    assertThat(database.rows(read)).containsExactly("1|Zoë, B.|null");
    Files.writeString(folder.resolve("a.csv"), "id,name,size\n1,a,2\nx,b,3\n");
    database.refuses(read, "22P04", "a.csv", "line 3, column 1");
    Files.writeString(folder.resolve("a.json"), "{\"a\": 1, \"b\": [true]}\n{\"a\": 2.5}\n");
    assertThat(
            database.rows(
                "?[] <~ JsonReader(url: 'file://a.json', fields: ['a', 'b'], null_if_absent: true)"))
        .containsExactly("1|[TRUE]", "2.5|null");
  }

  @Test
  void readsOnlyUnderFiles() {
    database.refuses("?[] <~ CsvReader(url: 'file://../a.csv', types: ['Int'])", "42501");
    database.refuses(
        "?[] <~ CsvReader(url: 'https://example.invalid/a.csv', types: ['Int'])",
        "42501",
        "network");
  }

  @Test
  void readsALegacyEncodingOnlyWhenItIsNamed(@TempDir Path folder) throws Exception {
    Files.writeString(
        folder.resolve("towns.csv"), "name\nТверь\n", Charset.forName("windows-1251"));
    String call = "?[name] <~ CsvReader(url: 'file://towns.csv', types: ['String']";
    try (TestDatabase towns = TestDatabase.open("files=" + folder)) {
      towns.refuses(call + ")", "22P04", "not Unicode", "encoding");
      assertThat(towns.rows(call + ", encoding: 'windows-1251')")).containsExactly("Тверь");
    }
  }
}
