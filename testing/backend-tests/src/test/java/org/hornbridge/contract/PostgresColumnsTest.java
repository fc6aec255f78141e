package org.hornbridge.contract;

import static org.hornbridge.contract.ColumnCase.decimal;
import static org.hornbridge.contract.ColumnCase.of;
import static org.hornbridge.contract.ColumnCase.offset;
import static org.hornbridge.contract.ColumnCase.oneOf;
import static org.hornbridge.contract.ColumnCase.text;
import static org.hornbridge.contract.ColumnCase.time;
import static org.hornbridge.contract.ColumnCase.timestamp;

import com.google.common.collect.Maps;
import com.google.common.collect.Streams;
import java.sql.SQLException;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.stream.Stream;
import org.hornbridge.driver.TestDatabase;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** Every type of PostgreSQL. It runs under the profile postgres. */
@EnabledIfSystemProperty(named = "postgres.url", matches = ".+")
class PostgresColumnsTest extends ColumnContract {
  /** Replaces a database on the server, and gives PostgreSQL's own URL for it. */
  static String replaceDatabase(String name) throws SQLException {
    String server = System.getProperty("postgres.url");
    try (TestDatabase admin = new TestDatabase(server)) {
      admin.run(
          "DROP DATABASE IF EXISTS " + name + " WITH (FORCE)",
          "CREATE DATABASE "
              + name
              + " TEMPLATE template0 ENCODING 'UTF8' LOCALE_PROVIDER icu ICU_LOCALE 'en'");
    }
    return server.replaceFirst("/\\w*(?=\\?|$)", "/" + name);
  }

  @Override
  String create() throws SQLException {
    return replaceDatabase("hornbridge_columns");
  }

  @Override
  void prepare(TestDatabase backend) throws SQLException {
    backend.run(
        "CREATE EXTENSION citext",
        "CREATE COLLATION blind (provider = icu, locale = 'und-u-ks-level1', deterministic = false)",
        "CREATE TYPE mood AS ENUM ('sad', 'Sad', 'so so')",
        "CREATE TYPE pair AS (a int, b int)",
        "CREATE DOMAIN price AS numeric(6, 2) CHECK (VALUE < 10000)",
        "CREATE DOMAIN nickname AS varchar(4) COLLATE blind",
        "CREATE DOMAIN feeling AS mood",
        "CREATE DOMAIN prices AS price[]");
  }

  @Override
  Stream<ColumnCase> readable() {
    return Streams.concat(texts(), numbers(), others());
  }

  private static Stream<ColumnCase> texts() {
    ColumnCase text = text("text");
    List<String> documents =
        List.of(
            "null",
            "\"a\"",
            "\"A\"",
            "1",
            "1.0",
            "{\"a\":1,\"b\":2}",
            "{\"b\": 2, \"a\": 1}",
            "[]");
    ColumnCase mood = oneOf("mood", "sad", "Sad", "so so");
    return Stream.of(
        text,
        new ColumnCase("text COLLATE blind", text.edges(), text.random()),
        text("varchar(4)"),
        text("char(4)"),
        text("bpchar"),
        text("name"),
        text("citext"),
        text("nickname"),
        mood,
        oneOf("feeling", "sad", "Sad"),
        of("json", ColumnCase::json, documents),
        of("jsonb", ColumnCase::json, documents),
        of("jsonb", ColumnCase::json, documents).array("jsonb[]"),
        text.array("text[]"),
        text("char(4)").array("char(4)[]"),
        text("citext").array("citext[]"),
        mood.array("mood[]"));
  }

  private static Stream<ColumnCase> numbers() {
    ColumnCase real =
        of(
            "real",
            ColumnCase::anyFloat,
            "0.1",
            "-0",
            "NaN",
            "Infinity",
            "1e-45",
            "3.4028235e38",
            "1.1754944e-38",
            "1e23",
            "7.038531e-26");
    return Stream.of(
        oneOf("boolean", "t", "f"),
        of("smallint", random -> (short) random.nextInt(), "-32768", "32767"),
        of("integer", Random::nextInt, "-2147483648", "2147483647"),
        of(
            "bigint",
            Random::nextLong,
            "-9223372036854775808",
            "9223372036854775807",
            "9007199254740992",
            "9007199254740993"),
        of(
            "numeric",
            random -> decimal(random, 90, random.nextInt(-50, 50)),
            "1.50",
            "1.5",
            "1e-2000",
            "1e2000"),
        of(
            "numeric(40, 10)",
            random -> decimal(random, 120, 10),
            "0",
            "1e-10",
            "-" + "9".repeat(30) + ".9999999999"),
        of("numeric(5, -2)", random -> decimal(random, 16, -2), "0", "9999900"),
        of("numeric(3, 5)", random -> decimal(random, 9, 5), "0", "0.00999"),
        of("price", random -> decimal(random, 16, 2), "0", "9999.99"),
        real,
        of(
            "float8",
            ColumnCase::anyDouble,
            "0.1",
            "-0",
            "NaN",
            "-Infinity",
            "4.9e-324",
            "1.7976931348623157e308",
            "2e23"),
        real.array("real[]"),
        of(
            "int[]",
            random -> "{" + random.nextInt(99) + "}",
            "{}",
            "{NULL}",
            "{7,8}",
            "[5:6]={7,8}"));
  }

  private static Stream<ColumnCase> others() {
    ColumnCase zoned =
        of(
            "timestamptz",
            random -> timestamp(random) + offset(random),
            "infinity",
            "-infinity",
            "2020-01-01 23:00-05",
            "2020-01-02 13:00+09",
            "4713-01-01 00:00+00 BC",
            "294276-12-31 00:00+00");
    ColumnCase zonedTime =
        of(
            "timetz",
            random -> time(random) + offset(random),
            "01:00+02",
            "00:00+01",
            "23:00+00",
            "23:00-15:59",
            "12:00+15:59");
    return Stream.of(
        of(
            "bytea",
            random -> "\\x" + HexFormat.of().toHexDigits(random.nextInt()),
            "",
            "\\x00",
            "\\x5c",
            "a",
            "A"),
        of("uuid", ColumnCase::uuid, new UUID(0, 0).toString(), new UUID(-1, -1).toString()),
        of(
            "date",
            ColumnCase::date,
            "infinity",
            "-infinity",
            "4714-11-24 BC",
            "0001-12-31 BC",
            "1582-10-10",
            "5874897-12-31"),
        of("time", ColumnCase::time, "00:00", "23:59:59.999999", "24:00"),
        of("time(0)", ColumnCase::time, "00:00", "24:00"),
        zonedTime,
        zonedTime.array("timetz[]"),
        of(
            "timestamp",
            ColumnCase::timestamp,
            "infinity",
            "-infinity",
            "4714-11-24 00:00 BC",
            "294276-12-31 23:59:59.999999",
            "2026-09-27 03:00"),
        of("timestamp(0)", ColumnCase::timestamp, "infinity", "0044-03-15 12:00 BC"),
        zoned,
        zoned.array("timestamptz[]"));
  }

  @Override
  Map<String, String> unreadable() {
    return Maps.toMap(
        List.of(
            "interval",
            "money",
            "bit",
            "bit varying",
            "inet",
            "cidr",
            "macaddr",
            "macaddr8",
            "point",
            "line",
            "lseg",
            "box",
            "path",
            "polygon",
            "circle",
            "xml",
            "tsvector",
            "tsquery",
            "jsonpath",
            "int4range",
            "tstzrange",
            "int4multirange",
            "oid",
            "regclass",
            "pg_lsn",
            "pg_snapshot",
            "\"char\"",
            "pair",
            "interval[]",
            "prices[]"),
        type -> type);
  }

  @Override
  boolean needsMemoryEngine(ColumnCase column) {
    return column.type().startsWith("timetz");
  }

  @Override
  boolean canIndex(ColumnCase column) {
    return !column.type().equals("json");
  }
}
