package org.hornbridge.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.sql.SQLException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hornbridge.backend.TableName;
import org.hornbridge.backend.TableNameMatcher;

/** Asks the catalog what a relation takes its rows from, and what a routine could write to. */
final class PostgresTableDependencies {
  /**
   * Follows views to what they read, and tables to their partitions and children. A user's function
   * in a view or a row security policy may read anything.
   */
  private static final String DEPENDENCIES =
      """
    WITH RECURSIVE source (root, relation) AS (
      SELECT c.oid, c.oid FROM pg_catalog.pg_class c
      WHERE c.relkind IN ('r', 'p', 'v', 'm', 'f') AND c.relpersistence <> 't'
        AND lower(c.relname) = ANY (SELECT lower(n::name) FROM unnest(CAST(? AS text[])) n)
      UNION
      SELECT s.root, e.child FROM source s, LATERAL (
        SELECT inhrelid FROM pg_catalog.pg_inherits WHERE inhparent = s.relation
        UNION ALL
        SELECT CASE WHEN d.refclassid = 'pg_catalog.pg_class'::regclass THEN d.refobjid ELSE 0 END
        FROM pg_catalog.pg_class v JOIN pg_catalog.pg_rewrite r ON r.ev_class = v.oid AND r.ev_type = '1'
          JOIN pg_catalog.pg_depend d ON d.classid = 'pg_catalog.pg_rewrite'::regclass AND d.objid = r.oid
        WHERE v.oid = s.relation AND v.relkind = 'v'
          AND d.refclassid IN ('pg_catalog.pg_class'::regclass, 'pg_catalog.pg_proc'::regclass, 'pg_catalog.pg_operator'::regclass)) e (child))
    SELECT rn.nspname, r.relname, n.nspname, c.relname FROM source s
      JOIN pg_catalog.pg_class r ON r.oid = s.root JOIN pg_catalog.pg_namespace rn ON rn.oid = r.relnamespace
      LEFT JOIN pg_catalog.pg_class c ON c.oid = s.relation LEFT JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace""";

  /**
   * Each routine and relation of the user's, with all the text that using it may run: a body, or
   * triggers, rules, defaults, checks, policies, and the tables that a write spreads to.
   */
  private static final String DEFINITIONS =
      """
    SELECT '', p.proname,
      CASE WHEN p.prokind = 'a' THEN (SELECT concat_ws(' ', aggtransfn, aggfinalfn) FROM pg_catalog.pg_aggregate WHERE aggfnoid = p.oid)
        WHEN l.lanname IN ('sql', 'plpgsql') THEN pg_get_functiondef(p.oid)
        WHEN l.lanname IN ('c', 'internal') THEN '' ELSE 'execute' END
    FROM pg_catalog.pg_proc p JOIN pg_catalog.pg_language l ON l.oid = p.prolang
    WHERE p.pronamespace NOT IN ('pg_catalog'::regnamespace, 'information_schema'::regnamespace)
    UNION ALL
    SELECT n.nspname, c.relname, concat_ws(' ',
      (SELECT string_agg(tgfoid::regproc::text, ' ') FROM pg_catalog.pg_trigger WHERE tgrelid = c.oid AND NOT tgisinternal),
      (SELECT string_agg(pg_get_ruledef(oid), ' ') FROM pg_catalog.pg_rewrite WHERE ev_class = c.oid),
      (SELECT string_agg(pg_get_expr(adbin, adrelid), ' ') FROM pg_catalog.pg_attrdef WHERE adrelid = c.oid),
      (SELECT string_agg(pg_get_constraintdef(oid), ' ') FROM pg_catalog.pg_constraint WHERE conrelid = c.oid AND contype = 'c'),
      (SELECT string_agg(concat_ws(' ', pg_get_expr(polqual, polrelid), pg_get_expr(polwithcheck, polrelid)), ' ') FROM pg_catalog.pg_policy WHERE polrelid = c.oid),
      (SELECT string_agg(conrelid::regclass::text, ' ') FROM pg_catalog.pg_constraint WHERE confrelid = c.oid),
      (SELECT string_agg(inhrelid::regclass::text, ' ') FROM pg_catalog.pg_inherits WHERE inhparent = c.oid))
    FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
    WHERE c.relkind IN ('r', 'p', 'v', 'm', 'f') AND n.nspname NOT IN ('pg_catalog', 'information_schema')
    UNION ALL
    SELECT '', o.oprname, o.oprcode::text FROM pg_catalog.pg_operator o WHERE o.oprnamespace <> 'pg_catalog'::regnamespace""";

  /**
   * Matches SQL that can run dynamically built statements, or reach a table without spelling out
   * its name.
   */
  private static final Pattern DYNAMIC =
      Pattern.compile(
          "\\b(execute|cascade|\\w+_to_xml\\w*|dblink\\w*|ts_stat|ts_rewrite)\\b|\\bu&[\"']|\\be'[^']*\\\\[0-7xu]");

  private final PostgresSession session;

  PostgresTableDependencies(PostgresSession session) {
    this.session = session;
  }

  /** See {@link org.hornbridge.backend.TransactionMonitor#dependenciesOf(List)}. */
  List<Set<TableNameMatcher>> dependenciesOf(List<TableNameMatcher> names) throws SQLException {
    List<String> spellings =
        names.stream()
            .map(name -> requireNonNull(name.table()).text())
            .flatMap(
                text ->
                    Stream.of(text, text.toLowerCase(Locale.ROOT), text.toUpperCase(Locale.ROOT)))
            .toList();
    List<List<String>> rows =
        names.isEmpty() ? List.of() : session.queryCatalog(DEPENDENCIES, spellings);
    return names.stream()
        .map(
            name ->
                rows.stream()
                    .filter(row -> name.matches(new TableName(row.get(0), row.get(1))))
                    .map(
                        row ->
                            row.get(3).isEmpty()
                                ? TableNameMatcher.ANY
                                : TableNameMatcher.of(new TableName(row.get(2), row.get(3))))
                    .collect(Collectors.toSet()))
        .toList();
  }

  /**
   * Every table that a statement could touch. The server keeps no record of what a procedure uses,
   * so this follows each name in the text, and may overestimate.
   */
  List<TableNameMatcher> reachableFrom(String statement) throws SQLException {
    List<List<String>> unreached = new ArrayList<>(session.queryCatalog(DEFINITIONS));
    List<TableNameMatcher> tables = new ArrayList<>();
    Deque<String> texts = new ArrayDeque<>(List.of(statement));
    while (!texts.isEmpty()) {
      String text = texts.pop().toLowerCase(Locale.ROOT);
      if (DYNAMIC.matcher(text).find()) {
        return List.of(TableNameMatcher.ANY);
      }
      for (Iterator<List<String>> objects = unreached.iterator(); objects.hasNext(); ) {
        List<String> object = objects.next();
        if (mentions(text, object.get(1).toLowerCase(Locale.ROOT))) {
          objects.remove();
          texts.push(object.get(2));
          if (!object.get(0).isEmpty()) {
            tables.add(TableNameMatcher.of(new TableName(object.get(0), object.get(1))));
          }
        }
      }
    }
    return tables;
  }

  /** A name that is not a plain word could be written in several ways, so it may be anywhere. */
  private static boolean mentions(String text, String name) {
    if (name.contains("\"") || name.contains("'")) {
      return true;
    }
    boolean isWord = Character.isLetterOrDigit(name.charAt(0)) || name.charAt(0) == '_';
    // The server cuts a longer name to 63 bytes.
    boolean mayBeCut = name.getBytes(UTF_8).length > 59;
    return text.contains(name)
        && (!isWord
            || mayBeCut
            || Pattern.compile("(?<!\\w)" + Pattern.quote(name) + "(?!\\w)").matcher(text).find());
  }
}
