package org.hornbridge.postgres;

import java.sql.SQLException;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * Detects changes to PostgreSQL's catalog, which invalidate cached plans. Every such change writes
 * a catalog row, and so changes that row's xmin.
 */
final class CatalogChangeDetector {
  private static final String DIGEST =
      """
    SELECT current_schemas(TRUE)::text, current_user,
      (SELECT sum(hashtextextended(oid || ' ' || xmin || relname, 0)) FROM pg_catalog.pg_class
       WHERE relkind IN ('r', 'p', 'v', 'm', 'f') AND NOT starts_with(relname, ?)),
      (SELECT sum(hashtextextended(oid || ' ' || xmin, 0)) FROM pg_catalog.pg_namespace WHERE NOT starts_with(nspname, 'pg_')),
      (SELECT sum(hashtextextended(a.xmin || ' ' || a.cmin || a.attname, a.attrelid::bigint)) FROM pg_catalog.pg_attribute a WHERE a.attnum > 0 AND %s)""";

  private final PostgresSession session;

  /**
   * A large catalog has too many columns to look at each time, so only those of tables that were
   * used are watched.
   */
  private final Set<Long> watched = new TreeSet<>();

  private boolean watchesAll;

  CatalogChangeDetector(PostgresSession session) {
    this.session = session;
  }

  void watch(long table) {
    watched.add(table);
  }

  /** Watches every table. This is needed for an embedded SQL query, whose tables are not known. */
  void watchAll() {
    watchesAll = true;
  }

  Object version() throws SQLException {
    return watchesAll
        ? session.queryCatalog(
            DIGEST.formatted(
                "a.attrelid IN (SELECT oid FROM pg_catalog.pg_class WHERE oid >= 16384 AND relkind IN ('r', 'p', 'v', 'm', 'f') AND NOT starts_with(relname, ?))"),
            PostgresSession.PREFIX,
            PostgresSession.PREFIX)
        : session.queryCatalog(
            DIGEST.formatted("a.attrelid = ANY (CAST(? AS oid[]))"),
            PostgresSession.PREFIX,
            List.copyOf(watched));
  }

  boolean watchesAll() {
    return watchesAll;
  }
}
