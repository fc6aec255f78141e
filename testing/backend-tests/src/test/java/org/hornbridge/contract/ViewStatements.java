package org.hornbridge.contract;

import static java.util.stream.Collectors.joining;

import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;

/** Random queries over relations that are named by placeholders, such as {@code {reach}}. */
final class ViewStatements {
  /** The kinds of value that can be compared with each other. */
  private enum Kind {
    NUMBER,
    TEXT,
    DATE,
    FLAG
  }

  private record Field(String sql, Kind kind) {}

  private static final Map<String, List<Field>> RELATIONS =
      new TreeMap<>(
          Map.of(
              "{reach}", List.of(new Field("a", Kind.NUMBER), new Field("member", Kind.NUMBER)),
              "{item}",
                  List.of(
                      new Field("id", Kind.NUMBER),
                      new Field("name", Kind.TEXT),
                      new Field("code", Kind.TEXT),
                      new Field("price", Kind.NUMBER),
                      new Field("weight", Kind.NUMBER),
                      new Field("sold", Kind.DATE),
                      new Field("fresh", Kind.FLAG)),
              "node",
                  List.of(
                      new Field("id", Kind.NUMBER),
                      new Field("name", Kind.TEXT),
                      new Field("code", Kind.TEXT),
                      new Field("price", Kind.NUMBER),
                      new Field("sold", Kind.DATE)),
              "edge", List.of(new Field("a", Kind.NUMBER), new Field("b", Kind.NUMBER))));

  private final Random random;
  private final List<Object> parameters = new ArrayList<>();
  private int aliases;

  /** A query with the values of its parameters. */
  record Sample(String sql, List<Object> parameters) {}

  private ViewStatements(long seed) {
    this.random = new Random(seed * 0x9E3779B97F4A7C15L);
  }

  static Sample of(long seed) {
    ViewStatements maker = new ViewStatements(seed);
    return new Sample(maker.statement(), maker.parameters);
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private String pick(String... choices) {
    return pick(List.of(choices));
  }

  private String statement() {
    return switch (random.nextInt(14)) {
      case 0 ->
          "SELECT "
              + pick("*", "a", "member, a", "t.a AS x, a", "a * member", "missing")
              + " FROM {reach} t";
      case 1 ->
          "SELECT " + pick("*", "name, price", "code c, sold, fresh", "weight") + " FROM {item} t";
      case 2 ->
          select(1, List.of())
              + pick(" UNION ", " UNION ALL ", " EXCEPT ", " INTERSECT ")
              + select(1, List.of());
      case 3 ->
          "WITH c(k) AS ("
              + select(1, List.of())
              + ") SELECT x.k, y.k FROM c x JOIN c y ON x.k <= y.k WHERE x.k = "
              + value(Kind.NUMBER);
      default -> select(0, List.of());
    };
  }

  /** Below the top level, it has one column of numbers. */
  private String select(int depth, List<Field> outer) {
    List<Field> fields = new ArrayList<>();
    StringBuilder from = new StringBuilder(relation(depth, fields, true));
    for (int i = random.nextInt(depth == 0 ? 3 : 2); i > 0; i--) {
      List<Field> own = new ArrayList<>();
      from.append(pick(" JOIN ", " JOIN ", " LEFT JOIN ", " RIGHT JOIN "))
          .append(relation(depth, own, false))
          .append(" ON ")
          .append(equality(own, fields));
      fields.addAll(own);
      from.append(random.nextInt(4) == 0 ? " AND " + comparison(fields) : "");
    }
    List<String> conditions =
        new ArrayList<>(outer.isEmpty() ? List.of() : List.of(equality(fields, outer)));
    for (int i = random.nextInt(3); i > 0; i--) {
      conditions.add(condition(depth, fields));
    }
    String body =
        " FROM "
            + from
            + (conditions.isEmpty() ? "" : " WHERE " + String.join(" AND ", conditions));
    String number = field(fields, Kind.NUMBER).sql;
    if (depth > 0) {
      return "SELECT " + pick(number, number, "MAX(" + number + ")", "DISTINCT " + number) + body;
    }
    String any = pick(fields).sql;
    return switch (random.nextInt(7)) {
      case 0 -> "SELECT COUNT(*) AS count, MIN(" + number + ")" + body;
      case 1 ->
          "SELECT "
              + any
              + ", COUNT(*)"
              + body
              + " GROUP BY "
              + any
              + pick("", " HAVING COUNT(*) > 1", " HAVING " + any + " IS NOT NULL");
      case 2 ->
          "SELECT DISTINCT " + number + body + " ORDER BY 1 NULLS LAST FETCH FIRST 3 ROWS ONLY";
      case 3 -> "SELECT " + any + ", RANK() OVER (ORDER BY " + number + ") AS r" + body;
      case 4 -> "SELECT " + any + ", 6 / (" + number + " - 4) AS q" + body;
      default -> "SELECT " + any + ", " + pick(fields).sql + " AS other" + body;
    };
  }

  private String relation(int depth, List<Field> fields, boolean mayNest) {
    String alias = "t" + aliases++;
    String name = pick("{reach}", "{reach}", "{item}", "{item}", "node", "edge");
    List<Field> own = RELATIONS.get(name);
    own.forEach(field -> fields.add(new Field(alias + "." + field.sql, field.kind)));
    if (!mayNest || depth > 0 || random.nextInt(4) > 0) {
      return name + " " + alias;
    }
    String all = own.stream().map(Field::sql).collect(joining(", "));
    return "(SELECT "
        + all
        + " FROM "
        + name
        + " i"
        + pick("", " GROUP BY " + all, " ORDER BY 1, 2 FETCH FIRST 6 ROWS ONLY")
        + ") "
        + alias;
  }

  private Field field(List<Field> fields, Kind kind) {
    return pick(fields.stream().filter(field -> field.kind == kind).toList());
  }

  private String equality(List<Field> left, List<Field> right) {
    Kind kind = pick(left).kind;
    Kind shared = right.stream().anyMatch(field -> field.kind == kind) ? kind : Kind.NUMBER;
    return field(left, shared).sql
        + (random.nextInt(8) == 0 ? " IS NOT DISTINCT FROM " : " = ")
        + field(right, shared).sql;
  }

  private String condition(int depth, List<Field> fields) {
    return switch (random.nextInt(depth < 2 ? 9 : 6)) {
      case 0 -> "(" + comparison(fields) + " OR " + comparison(fields) + ")";
      case 6 -> pick("", "NOT ") + "EXISTS (" + select(depth + 1, fields) + ")";
      case 7 ->
          field(fields, Kind.NUMBER).sql
              + pick(" IN (", " IN (", " NOT IN (")
              + select(depth + 1, List.of())
              + ")";
      case 8 -> equality(fields, fields);
      default -> comparison(fields);
    };
  }

  private String comparison(List<Field> fields) {
    Field field = pick(fields);
    return field.sql
        + switch (random.nextInt(10)) {
          case 0, 1 ->
              " IN ("
                  + value(field.kind)
                  + ", "
                  + value(field.kind)
                  + ", "
                  + value(field.kind)
                  + ")";
          case 2 -> pick(" IS NULL", " IS NOT NULL");
          case 3 -> pick(" < ", " >= ", " <> ") + value(field.kind);
          case 4 ->
              field.kind == Kind.TEXT
                  ? " LIKE 'a%'"
                  : " BETWEEN " + value(field.kind) + " AND " + value(field.kind);
          default -> " = " + value(field.kind);
        };
  }

  private String value(Kind kind) {
    int n = 1 + random.nextInt(7);
    if (random.nextInt(4) == 0) {
      parameters.add(
          switch (kind) {
            case NUMBER ->
                pick(List.<Object>of(n, (long) n, n / 2.0, BigDecimal.valueOf(n * 50L, 2), n / 2f));
            case TEXT -> pick("ann", "Bob", "ab", "ab ");
            case DATE -> LocalDate.of(2024, 1, n);
            case FLAG -> random.nextBoolean();
          });
      return "?";
    }
    return switch (kind) {
      case NUMBER ->
          pick("" + n, "" + n, "" + n, n + ".0", n + ".5", "3000000000", "NULL", n + "E0");
      case TEXT -> pick("'ann'", "'Bob'", "'bob'", "'ab'", "'ab '", "''", "'o''k'");
      case DATE ->
          pick(
              "DATE '2024-01-0" + n + "'",
              "'2024-01-0" + n + "'",
              "TIMESTAMP '2024-01-0" + n + " 00:00:00'",
              "TIMESTAMP '2024-01-0" + n + " 12:00:00'");
      case FLAG -> pick("TRUE", "FALSE");
    };
  }
}
