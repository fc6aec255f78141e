package org.hornbridge.contract;

import static java.util.stream.Collectors.joining;

import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Makes a random table of edges, and random WITH RECURSIVE statements that walk it. */
final class RecursiveStatements {
  /** Edge k leads from k to k + 1. Side branches and the edge that closes a cycle come after. */
  private static final int CHAIN = 5;

  private static final int BACK_EDGE = 99;

  /** A placeholder in a template: the initial of a family, or S for a number of few digits. */
  private static final Pattern HOLE = Pattern.compile("<([NTDBS])>");

  /** Values that can stand in for each other. The lists are separated by semicolons. */
  private enum Family {
    N(
        "0;1;2;-3;7;2000;32767;2147483647;9223372036854775807;0.5;1.50;2.5;-0.125;CAST(0.1 AS REAL);CAST(1e300 AS DOUBLE PRECISION)",
        "SMALLINT;INT;BIGINT;NUMERIC;NUMERIC(6, 2);NUMERIC(30, 10);REAL;FLOAT;DOUBLE PRECISION",
        "(<N> + <N>);(<N> - <N>);(<N> * <N>);(<N> * <N>);(<S> / <S>);(<S> / <S>);MOD(<N>, <N>);"
            + "(- <N>);ABS(<N>);ROUND(<N>);CHAR_LENGTH(<T>);EXTRACT(DAY FROM <D>);LEAST(<N>, <N>)",
        2,
        -1,
        2000,
        70_000,
        3L,
        1L << 40,
        (short) 300,
        0.1f,
        0.1,
        new BigDecimal("1.250"),
        null),
    T(
        "'';'a';'A';'ab  ';'a%';'a\\_c';'12';'é';'it''s'",
        "VARCHAR;VARCHAR(3);VARCHAR(40);CHAR(2);CHAR(6)",
        "(<T> || <T>);(<T> || <T>);CONCAT(<T>, <T>);CONCAT(<T>, <N>);UPPER(<T>);TRIM(<T>);"
            + "CAST(<N> AS VARCHAR);CAST(<N> AS VARCHAR(2));CAST(<D> AS VARCHAR);LEFT(<T>, 2)",
        "ab",
        "a ",
        "%b"),
    D(
        "DATE '2024-02-29';DATE '9999-12-31';TIMESTAMP '2020-01-31 23:59:59.9996'",
        "DATE;TIMESTAMP;TIMESTAMP(0);TIMESTAMP(3)",
        "(<D> + INTERVAL '1' MONTH);(<D> - INTERVAL '36' HOUR);(<D> + 1);GREATEST(<D>, <D>)",
        LocalDate.of(2021, 3, 4),
        LocalDateTime.of(2021, 3, 4, 5, 6, 7, 890_000_000)),
    B(
        "TRUE;FALSE",
        "BOOLEAN",
        "(<N> = <N>);(<N> < <N>);(<T> = <T>);(<T> < <T>);(<D> >= <D>);(<T> LIKE <T>);(NOT <B>);"
            + "(<T> LIKE 'a!%' ESCAPE '!');(<B> AND <B>);(<B> OR <B>);(<T> IS NULL);"
            + "(<N> IN (1, 2.5, 2000))",
        true,
        false);

    private final String literals;
    private final String types;
    private final String templates;

    @SuppressWarnings("ImmutableEnumChecker") // It is never changed.
    private final List<@Nullable Object> parameters;

    Family(String literals, String types, String templates, @Nullable Object... parameters) {
      this.literals = literals;
      this.types = types;
      this.templates = templates;
      this.parameters = Arrays.asList(parameters);
    }
  }

  private record Field(String name, Family family, String type, String values) {}

  private static final List<Field> FIELDS =
      List.of(
          new Field("s", Family.N, "SMALLINT", "1;-2;200;32767;-32768"),
          new Field("i", Family.N, "INT", "0;3;7;2000;2147483647;-2147483648"),
          new Field("l", Family.N, "BIGINT", "2;-5;4294967296;9223372036854775807"),
          new Field("p", Family.N, "DECIMAL(5, 3)", "0.400;0.250;1.000;-2.500;99.999"),
          new Field("q", Family.N, "DECIMAL(30, 0)", "3;10;123456789012345678901234567890"),
          new Field("r", Family.N, "REAL", "0.1;2.5;16777216;3e38"),
          new Field("f", Family.N, "DOUBLE PRECISION", "0.1;-1.5;3;1e308;1e-300"),
          new Field("c", Family.T, "CHAR(4)", "'ab';'AB';'a';'abcd'"),
          new Field("w", Family.T, "VARCHAR(5)", "'';'a';'ab ';'a_c';'a%';'É';'12'"),
          new Field("d", Family.D, "DATE", "'2024-01-31';'1582-10-20';'9999-12-31'"),
          new Field(
              "m", Family.D, "TIMESTAMP", "'2024-02-29 23:59:59.999999';'1970-01-01 00:00:00'"),
          new Field("o", Family.B, "BOOLEAN", "TRUE;FALSE"));

  /**
   * One question in two forms.
   *
   * @param overTable it stops after the back edge, where H2 would go round for ever
   * @param branches whether a round can have several rows, which may then fail in any order
   */
  record Sample(
      String overView,
      String overTable,
      List<@Nullable Object> parameters,
      boolean distinct,
      boolean branches) {}

  private final Random random;
  private final boolean alwaysCasts;
  private List<@Nullable Object> parameters = new ArrayList<>();
  private List<Family> carried = List.of();
  private List<String> casts = List.of();

  /** With {@code alwaysCasts}, the anchor and the step give each column the same type. */
  RecursiveStatements(long seed, boolean alwaysCasts) {
    this.alwaysCasts = alwaysCasts;
    this.random = new Random(seed);
  }

  /** The statements that make the table hop, and the rule view link with the same rows. */
  List<String> schema() {
    List<String> rows = new ArrayList<>();
    for (int k = 0; k < CHAIN; k++) {
      rows.add(row(k, k, k + 1));
      rows.add(row(CHAIN + k, random.nextInt(CHAIN), 10 + k));
    }
    rows.add(row(BACK_EDGE, CHAIN, 1));
    String variables =
        FIELDS.stream()
            .map(field -> String.valueOf(Character.toUpperCase(field.name.charAt(0))))
            .collect(joining(", ", "Id, A, B, ", ""));
    return List.of(
        "DROP RULES IF EXISTS links",
        "DROP TABLE IF EXISTS hop",
        FIELDS.stream()
            .map(field -> field.name + " " + field.type)
            .collect(joining(", ", "CREATE TABLE hop (id INT, a INT, b INT, ", ")")),
        "INSERT INTO hop VALUES " + String.join(", ", rows),
        "CREATE RULES links AS $$ link(%1$s) :- hop(%1$s). $$".formatted(variables));
  }

  private String row(int id, int from, int to) {
    return FIELDS.stream()
        .map(field -> random.nextInt(8) == 0 ? "NULL" : pick(field.values))
        .collect(joining(", ", "(" + id + ", " + from + ", " + to + ", ", ")"));
  }

  Sample next() {
    parameters = new ArrayList<>();
    boolean distinct = random.nextBoolean();
    boolean cyclic = distinct && random.nextInt(3) == 0;
    boolean branches = cyclic || random.nextInt(4) == 0;
    List<Family> families =
        IntStream.range(0, 1 + random.nextInt(2)).mapToObj(i -> family()).toList();
    // PostgreSQL wants one type in both parts, so most statements cast them.
    casts =
        families.stream()
            .map(each -> !alwaysCasts && random.nextInt(5) < 2 ? "" : pick(each.types))
            .toList();
    carried = List.of();
    String anchor = "SELECT v.b, v.id" + outputs(families) + " FROM @ v WHERE v.id = 0";
    // A value that depends on the way taken would be new at each turn of the cycle.
    carried = cyclic ? List.of() : families;
    String step =
        "SELECT v.b, v.id"
            + outputs(families)
            + pick(
                " FROM t JOIN @ v ON v.a = t.n WHERE TRUE; FROM @ v, t WHERE t.n = v.a;"
                    + " FROM t LEFT JOIN @ v ON v.a = t.n WHERE v.b IS NOT NULL;"
                    + " FROM t, @ v, (VALUES (1), (2)) twice (k) WHERE t.n = v.a AND (k = 1 OR n = 2)")
            + (cyclic ? "#" : " AND v.id < " + (branches ? BACK_EDGE : CHAIN))
            + (random.nextInt(4) == 0 ? " AND " + condition() : "");
    String text =
        IntStream.range(0, families.size())
                .mapToObj(i -> ", x" + i)
                .collect(joining("", "WITH RECURSIVE t (n, via", ") AS ("))
            + anchor
            + (distinct ? " UNION " : " UNION ALL ")
            + step
            + pick(
                ") SELECT * FROM t;) SELECT * FROM t;) SELECT x0, via FROM t WHERE n IN (2, 3, 11);"
                    + ") SELECT v.id, t.x0 FROM @ v LEFT JOIN t ON t.via = v.id");
    return new Sample(
        text.replace("@", "link").replace("#", ""),
        text.replace("@", "hop").replace("#", " AND t.via <> " + BACK_EDGE),
        parameters,
        distinct,
        branches);
  }

  /** It cannot fail, since the rows that a condition is tried on depend on the plan. */
  private String condition() {
    Family family = family();
    return field(family)
        + pick(" = ; <> ; >= ; < ")
        + (random.nextBoolean() ? field(family) : constant(family));
  }

  private String outputs(List<Family> families) {
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < families.size(); i++) {
      String value = expression(families.get(i), random.nextInt(3));
      text.append(", ")
          .append(casts.get(i).isEmpty() ? value : "CAST(" + value + " AS " + casts.get(i) + ")");
    }
    return text.toString();
  }

  private String expression(Family family, int depth) {
    if (depth == 0) {
      return leaf(family);
    }
    String own = "<" + family + ">";
    String template =
        switch (random.nextInt(8)) {
          case 0 -> "CAST(" + own + " AS " + pick(family.types) + ")";
          case 1 ->
              pick("COALESCE(*, *);NULLIF(*, *);CASE WHEN <B> THEN * ELSE * END").replace("*", own);
          default -> pick(family.templates);
        };
    StringBuilder text = new StringBuilder();
    int copied = 0;
    for (MatchResult hole : HOLE.matcher(template).results().toList()) {
      text.append(template, copied, hole.start())
          .append(
              hole.group(1).equals("S")
                  ? shortNumber()
                  : expression(Family.valueOf(hole.group(1)), random.nextInt(depth)));
      copied = hole.end();
    }
    return text.append(template, copied, template.length()).toString();
  }

  /** H2 takes many seconds to divide in a type of open precision. */
  private String shortNumber() {
    int column = carried.indexOf(Family.N);
    if (column >= 0 && !casts.get(column).matches("|NUMERIC") && random.nextBoolean()) {
      return "t.x" + column;
    }
    return random.nextBoolean() ? field(Family.N) : constant(Family.N);
  }

  private String leaf(Family family) {
    int choice = random.nextInt(20);
    if (choice < 8 && carried.contains(family)) {
      return "t.x" + (random.nextBoolean() ? carried.indexOf(family) : carried.lastIndexOf(family));
    }
    if (choice == 19) {
      return "CAST(NULL AS " + pick(family.types) + ")";
    }
    return choice < 14 ? field(family) : constant(family);
  }

  private String constant(Family family) {
    if (family.parameters.isEmpty() || random.nextInt(3) > 0) {
      return pick(family.literals);
    }
    parameters.add(family.parameters.get(random.nextInt(family.parameters.size())));
    return "?";
  }

  private String field(Family family) {
    List<Field> fields = FIELDS.stream().filter(field -> field.family == family).toList();
    return "v." + fields.get(random.nextInt(fields.size())).name;
  }

  private Family family() {
    return Family.valueOf(pick("N;N;N;N;T;T;D;B"));
  }

  private String pick(String choices) {
    String[] all = choices.split(";", -1);
    return all[random.nextInt(all.length)];
  }
}
