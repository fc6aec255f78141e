package org.hornbridge.driver;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.zaxxer.hikari.HikariDataSource;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jdbi.v3.core.Jdbi;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.transaction.support.TransactionTemplate;
import schemacrawler.schemacrawler.SchemaCrawlerOptionsBuilder;
import schemacrawler.tools.utility.SchemaCrawlerUtility;
import sqlline.SqlLine;
import us.fatehi.utility.datasource.DatabaseConnectionSources;

/** Drives the driver through the libraries and tools that people use. */
class ClientsTest {
  private TestDatabase database;
  private HikariDataSource pool;

  @BeforeEach
  void open() throws SQLException {
    database =
        TestDatabase.open("")
            .run(
                "CREATE TABLE edge (a INT, b INT, PRIMARY KEY (a, b)) AS VALUES (1, 2), (2, 3)",
                "CREATE RULES paths AS $$ path(Src, Dst) :- edge(Src, Dst). path(A, C) :- path(A, B), edge(B, C). $$");
    pool = new HikariDataSource();
    pool.setDataSourceClassName(HornbridgeDataSource.class.getName());
    pool.addDataSourceProperty("url", database.url());
  }

  @AfterEach
  void close() throws SQLException {
    pool.close();
    database.close();
  }

  @Test
  void springRunsSqlAndDatalogInOneTransaction() {
    JdbcTemplate jdbc = new JdbcTemplate(pool);
    new TransactionTemplate(new DataSourceTransactionManager(pool))
        .executeWithoutResult(
            transaction -> {
              jdbc.update("INSERT INTO edge VALUES (?, ?)", 3, 4);
              jdbc.batchUpdate("+edge(?, ?).", List.of(new Object[] {4, 5}, new Object[] {5, 6}));
              assertThat(jdbc.queryForList("?- path(?, To) order by To.", Integer.class, 3))
                  .containsExactly(4, 5, 6);
              transaction.setRollbackOnly();
            });
    assertThat(jdbc.queryForObject("SELECT COUNT(*) FROM path", Integer.class)).isEqualTo(3);
  }

  @Test
  void jdbiMapsRows() {
    Jdbi.create(pool)
        .useHandle(
            handle -> {
              assertThat(
                      handle
                          .createQuery("SELECT src, dst FROM path WHERE src = :from AND dst > 2")
                          .bind("from", 1)
                          .mapToMap()
                          .one())
                  .isEqualTo(Map.of("src", 1, "dst", 3));
              assertThat(
                      handle
                          .createQuery("??- path(:from, To).")
                          .bind("from", 2)
                          .mapTo(Long.class)
                          .list())
                  .containsExactly(3L);
            });
  }

  @Test
  void manyThreadsShareThePool() {
    JdbcTemplate jdbc = new JdbcTemplate(pool);
    assertThat(
            IntStream.range(0, 100)
                .parallel()
                .map(i -> jdbc.queryForList("SELECT * FROM path JOIN edge ON dst = b").size())
                .sum())
        .isEqualTo(300);
  }

  @Test
  void sqlLineRunsAScript(@TempDir Path folder) throws IOException {
    Path script =
        Files.writeString(
            folder.resolve("script.sql"),
            "!tables\nSELECT dst FROM path WHERE src = 2;\n?- path(From, 2).;\n");
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    SqlLine tool = new SqlLine();
    tool.setOutputStream(out);
    tool.setErrorStream(out);
    SqlLine.Status status =
        tool.begin(
            new String[] {
              "-u",
              database.url(),
              "-n",
              "",
              "-p",
              "",
              "--outputformat=csv",
              "--historyfile=" + folder.resolve("history"),
              "--run=" + script
            },
            InputStream.nullInputStream(),
            false);
    assertThat(out.toString(UTF_8))
        .contains("'PATH','VIEW'")
        .containsSubsequence("'DST'", "'3'", "'From'", "'1'");
    assertThat(status).isEqualTo(SqlLine.Status.OK);
  }

  @Test
  void schemaCrawlerSeesViewsAndKeys() {
    System.setProperty("SC_WITHOUT_DATABASE_PLUGIN", "h2");
    Collection<schemacrawler.schema.Table> tables =
        SchemaCrawlerUtility.getCatalog(
                DatabaseConnectionSources.fromDataSource(pool),
                SchemaCrawlerOptionsBuilder.newSchemaCrawlerOptions())
            .getTables();
    assertThat(tables)
        .filteredOn(table -> table.getName().equals("PATH"))
        .singleElement()
        .satisfies(
            view -> {
              assertThat(view.getTableType().isView()).isTrue();
              assertThat(view.getColumns())
                  .map(column -> column.getName() + " " + column.getColumnDataType().getName())
                  .containsExactly("SRC INTEGER", "DST INTEGER");
            });
    assertThat(tables)
        .filteredOn(table -> table.getName().equals("EDGE"))
        .singleElement()
        .matches(schemacrawler.schema.Table::hasPrimaryKey);
  }
}
