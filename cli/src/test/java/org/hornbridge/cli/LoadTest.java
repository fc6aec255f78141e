package org.hornbridge.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LoadTest {
  private static final String EXPECTED =
      """
      {"name":"","headers":["CODE","CITY_NAME","PRICE","DAY","N"],"rows":[["007","Köln",1.50,"2026-01-31",3],["012",null,1200.25,"2026-02-01",4]]}
      """;
  private static final String CLEAN =
      "code,city name,price,day,n\n007,Köln,1.50,2026-01-31,3\n012,,1200.25,2026-02-01,4\n";
  @TempDir Path folder;

  private Console load(String name, byte[] data, String... flags) throws IOException {
    List<Object> arguments =
        new ArrayList<>(
            List.of(
                "run",
                "--format",
                "json",
                "--load",
                "t=" + Files.write(folder.resolve(name), data)));
    arguments.addAll(List.of(flags));
    arguments.add(Files.writeString(folder.resolve("q.sql"), "SELECT * FROM t"));
    return Console.run(arguments.toArray());
  }

  private Console load(String text, String... flags) throws IOException {
    return load("t.csv", text.getBytes(UTF_8), flags);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16", "UTF-16LE", "x-UTF-16LE-BOM", "windows-1252"})
  void readsAnyCommonEncoding(String encoding) throws IOException {
    assertThat(load("t.csv", CLEAN.replace("\n", "\r\n").getBytes(encoding)).out())
        .isEqualTo(EXPECTED);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "\uFEFFcode;city name;price;day;n\n007;Köln;1,50;31.01.2026;3\n012;;1.200,25;01.02.2026;4",
        "Prices 2026,,,,\n,,,,\n Code ,CITY NAME, Price,Day,N,\n007,Köln,1.50,01/31/2026,3,\n\n012,,\"1,200.25\",2/1/2026,4,\n,,,,\n",
        "sep=|\ncode|city name|price|day|n\n\"007\"|\"Köln\"|\"1.50\"|2026-01-31|3\n012|\"\"|1200.25|2026-02-01|4\n",
        "code\tcity name\tprice\tday\tn\n007\tKöln\t1.50\t2026-01-31\t3\n012\t\t1200.25\t2026-02-01\t4\n",
        "{\"code\":\"007\",\"city name\":\"Köln\",\"price\":1.50,\"day\":\"2026-01-31\",\"n\":3}\n\n{\"n\":4,\"code\":\"012\",\"price\":1200.25,\"day\":\"2026-02-01\"}\n"
      })
  void readsFilesAsPeopleSaveThem(String text) throws IOException {
    assertThat(load(text).out()).isEqualTo(EXPECTED);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      textBlock =
          """
      a,b/1,01.02.2026/2,x,y    # line 3            # --delimiter=|   # "1,01.02.2026"
      a;b/x;1.234               # 1.234             # --decimal=comma # ["x",1234]
      a,b/x,1-2-2026            # 1-2-2026          # --dates=mdy     # "2026-01-02"
      1,2/3,4                   # may be data       # --no-header     # [[1,2],[3,4]]
      a,b;c/d,e;f               # could be separated # --delimiter=;   # ["d,e","f"]
      a,b/1,2/3                 # line 3            # --pad           # [3,null]
      """)
  void namesTheFlagThatSettlesADoubt(String text, String cause, String flag, String result)
      throws IOException {
    Console refused = load(text.replace('/', '\n'));
    assertThat(refused.status()).isEqualTo(1);
    assertThat(refused.err()).contains(cause, flag.split("=")[0]);
    assertThat(load(text.replace('/', '\n'), flag).out()).contains(result);
  }

  @Test
  void aFailedLoadLeavesNothing() throws IOException {
    String url = "--db=jdbc:datalog:h2:" + folder.resolve("db");
    Console.run(
        "run",
        url,
        Files.writeString(folder.resolve("a.sql"), "CREATE TABLE keyed (a INT PRIMARY KEY)"));
    assertThat(
            load(
                    CLEAN,
                    url,
                    "--load",
                    "keyed=" + Files.writeString(folder.resolve("k.csv"), "a\n1\n1\n"))
                .status())
        .isEqualTo(1);
    Path count =
        Files.writeString(
            folder.resolve("b.sql"),
            "SELECT table_name, (SELECT COUNT(*) FROM keyed) n FROM information_schema.tables WHERE table_schema = 'PUBLIC'");
    assertThat(Console.run("run", url, "--format=csv", count).out())
        .isEqualTo("TABLE_NAME,N\nKEYED,0\n");
    load(CLEAN, url);
    assertThat(load(CLEAN, url).err()).contains("--existing");
    assertThat(load(CLEAN, url, "--existing=replace").out()).isEqualTo(EXPECTED);
  }
}
