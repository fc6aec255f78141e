package org.hornbridge.contract;

import static org.hornbridge.contract.ColumnCase.decimal;
import static org.hornbridge.contract.ColumnCase.of;
import static org.hornbridge.contract.ColumnCase.offset;
import static org.hornbridge.contract.ColumnCase.oneOf;
import static org.hornbridge.contract.ColumnCase.quote;
import static org.hornbridge.contract.ColumnCase.text;
import static org.hornbridge.contract.ColumnCase.time;
import static org.hornbridge.contract.ColumnCase.timestamp;

import com.google.common.collect.Streams;
import java.sql.SQLException;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.hornbridge.driver.TestDatabase;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Nested;

/** Every type of H2, embedded and through a server, and its text under other settings. */
class H2ColumnsTest {
  private static final AtomicInteger DATABASES = new AtomicInteger();

  private static Stream<ColumnCase> texts() {
    ColumnCase json =
        new ColumnCase(
            "JSON",
            Stream.of(
                    "null",
                    "\"a\"",
                    "\"A\"",
                    "1",
                    "1.0",
                    "{\"a\":1,\"b\":2}",
                    "{\"b\":2,\"a\":1}",
                    "\"\\\"😀\"",
                    "[]")
                .map(text -> "JSON " + quote(text))
                .toList(),
            random -> "JSON " + quote(ColumnCase.json(random)));
    return Stream.of(
        text("CHAR(4)"),
        text("VARCHAR(4)"),
        text("VARCHAR_IGNORECASE"),
        text("CLOB"),
        text("nickname"),
        oneOf("ENUM('low', 'High', '3')", "low", "High", "3"),
        json,
        json.array("JSON ARRAY"),
        text("CHAR(4)").array("CHAR(4) ARRAY"),
        text("VARCHAR_IGNORECASE").array("VARCHAR_IGNORECASE ARRAY"),
        oneOf("ENUM('low', 'High')", "low", "High").array("ENUM('low', 'High') ARRAY"));
  }

  private static Stream<ColumnCase> numbers() {
    ColumnCase integer = of("INTEGER", Random::nextInt, "0", "-2147483648", "2147483647");
    ColumnCase real =
        of(
            "REAL",
            ColumnCase::anyFloat,
            "0.1",
            "-0.0",
            "NaN",
            "Infinity",
            "1.4e-45",
            "3.4028235e38",
            "16777216",
            "7.038531e-26");
    return Stream.of(
        oneOf("BOOLEAN", "TRUE", "FALSE"),
        of("TINYINT", random -> (byte) random.nextInt(), "-128", "127"),
        of("SMALLINT", random -> (short) random.nextInt(), "-32768", "32767"),
        integer,
        of(
            "BIGINT",
            Random::nextLong,
            "-9223372036854775808",
            "9223372036854775807",
            "9007199254740992",
            "9007199254740993"),
        of(
            "NUMERIC(40, 10)",
            random -> decimal(random, 120, 10),
            "0",
            "1e-10",
            "-" + "9".repeat(30) + ".9999999999"),
        of("NUMERIC", random -> decimal(random, 200, 0), "0", "1e300"),
        of("price", random -> decimal(random, 16, 2), "0", "9999.99"),
        of(
            "DECFLOAT",
            random -> decimal(random, 90, random.nextInt(-50, 50)),
            "1.50",
            "1.5",
            "1e-400",
            "1e400"),
        of("DECFLOAT(5)", random -> decimal(random, 16, random.nextInt(9)), "99999", "1e20"),
        real,
        of(
            "DOUBLE PRECISION",
            ColumnCase::anyDouble,
            "0.1",
            "-0.0",
            "NaN",
            "-Infinity",
            "4.9e-324",
            "1.7976931348623157e308"),
        real.array("REAL ARRAY"),
        of("NUMERIC(5, 2)", random -> decimal(random, 16, 2), "1.50").array("NUMERIC(5, 2) ARRAY"),
        integer.array("INTEGER ARRAY").array("INTEGER ARRAY ARRAY"));
  }

  private static Stream<ColumnCase> others() {
    ColumnCase zoned =
        of(
            "TIMESTAMP(9) WITH TIME ZONE",
            random -> timestamp(random) + offset(random),
            "2020-01-01 23:00:00-05",
            "2020-01-02 13:00:00+09",
            "-4000-01-01 00:00:00.000000001+18",
            "99999-01-01 00:00:00-00:00:01");
    return Stream.of(
        bytes("BINARY(2)"),
        bytes("VARBINARY"),
        bytes("BLOB"),
        of("UUID", ColumnCase::uuid, new UUID(0, 0).toString(), new UUID(-1, -1).toString()),
        of(
            "DATE",
            ColumnCase::date,
            "1582-10-10",
            "0000-02-29",
            "-999999999-01-01",
            "999999999-12-31"),
        of("TIME", ColumnCase::time, "00:00:00", "23:59:59"),
        of("TIME(9)", ColumnCase::time, "00:00:00.000000001", "23:59:59.999999999"),
        of(
            "TIME(3) WITH TIME ZONE",
            random -> time(random) + offset(random),
            "01:00:00+02",
            "00:00:00+01",
            "23:00:00Z",
            "23:00:00-18",
            "12:00:00+18"),
        of("TIMESTAMP(0)", ColumnCase::timestamp, "2026-09-27 03:00:00", "-0001-01-01 00:00:00"),
        of(
            "TIMESTAMP(9)",
            ColumnCase::timestamp,
            "999999999-12-31 23:59:59.999999999",
            "1970-01-01 00:00:00.000000001"),
        zoned,
        zoned.array("TIMESTAMP(9) WITH TIME ZONE ARRAY"));
  }

  private static ColumnCase bytes(String type) {
    return new ColumnCase(
        type,
        List.of("X''", "X'00'", "X'0000'", "X'61'", "X'41'", "X'ff80'"),
        random -> "X'" + HexFormat.of().toHexDigits((short) random.nextInt()) + "'");
  }

  private abstract static class H2Columns extends ColumnContract {
    @Override
    String create() throws SQLException {
      return "jdbc:h2:mem:columns" + DATABASES.incrementAndGet();
    }

    @Override
    void prepare(TestDatabase backend) throws SQLException {
      backend.run(
          "CREATE DOMAIN price AS NUMERIC(6, 2) CHECK (VALUE < 10000)",
          "CREATE DOMAIN nickname AS VARCHAR_IGNORECASE(9)");
    }

    @Override
    Stream<ColumnCase> readable() {
      return Streams.concat(texts(), numbers(), others());
    }

    @Override
    Map<String, String> unreadable() {
      return Map.of(
          "INTERVAL DAY", "INTERVAL DAY",
          "INTERVAL YEAR TO MONTH", "INTERVAL YEAR TO MONTH",
          "INTERVAL HOUR TO SECOND ARRAY", "INTERVAL HOUR TO SECOND",
          "GEOMETRY", "GEOMETRY",
          "JAVA_OBJECT", "JAVA_OBJECT",
          "ROW(a INT)", "ROW");
    }

    @Override
    boolean canIndex(ColumnCase column) {
      return !column.type().endsWith("LOB");
    }
  }

  @Nested
  class Embedded extends H2Columns {}

  @Nested
  class ThroughAServer extends H2Columns {
    private final H2Server server = new H2Server();

    @Override
    String create() throws SQLException {
      return server.share(super.create());
    }

    @Override
    @AfterAll
    void close() throws SQLException {
      super.close();
      server.close();
    }
  }

  @Nested
  class UnderACollation extends H2Columns {
    @Override
    String create() throws SQLException {
      return super.create() + ";COLLATION=ENGLISH STRENGTH PRIMARY";
    }

    @Override
    Stream<ColumnCase> readable() {
      return texts();
    }
  }

  @Nested
  class IgnoringCase extends H2Columns {
    @Override
    void prepare(TestDatabase backend) throws SQLException {
      backend.run("SET IGNORECASE TRUE");
    }

    @Override
    Stream<ColumnCase> readable() {
      return Stream.of(
          text("CHAR(4)"), text("VARCHAR(4)"), text("VARCHAR(4)").array("VARCHAR(4) ARRAY"));
    }
  }

  /** This mode pads CHAR in its own way. */
  @Nested
  class InPostgresMode extends H2Columns {
    @Override
    void prepare(TestDatabase backend) throws SQLException {
      backend.run("SET MODE PostgreSQL");
    }

    @Override
    Stream<ColumnCase> readable() {
      return Stream.of(text("CHAR(4)"), text("VARCHAR(4)"), text("CHAR(4)").array("CHAR(4) ARRAY"));
    }
  }
}
