package org.hornbridge.session;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import com.google.common.collect.Lists;
import com.google.common.hash.Hashing;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hornbridge.backend.BackendSqlWriter;

/**
 * Records who stored each rule set's text. The record is the definition of a view, and not rows,
 * because those who may write rule sets may write to every table of the store.
 *
 * <p>A user is recorded by a key: the name of an empty view that only that user has been granted.
 * The database makes a grant follow a renamed user and go with a dropped one, as a name would not.
 */
final class DefinerStore {
  private static final String KEY_PREFIX = "DEFINER_";

  private final Session session;

  /** {@code digest} covers the set's dialect and text. */
  record Definer(String schema, String set, String digest, String user) {
    static Definer of(StoredRuleSet set, String user) {
      return new Definer(set.schema(), set.name(), digestOf(set), user);
    }

    boolean isOf(StoredRuleSet other) {
      return schema.equals(other.schema())
          && set.equals(other.name())
          && digest.equals(digestOf(other));
    }
  }

  /** The session must be an admin's. */
  DefinerStore(Session session) {
    this.session = session;
  }

  private static String digestOf(StoredRuleSet set) {
    return Hashing.sha256().hashString(set.dialect() + "\n" + set.text(), UTF_8).toString();
  }

  boolean exists() throws SQLException {
    return session
        .backend()
        .hasTable(session.casing().fold("HORNBRIDGE"), session.casing().fold("DEFINERS"));
  }

  /** The definers who still exist, by the names that they have now. */
  List<Definer> read() throws SQLException {
    if (!exists()) {
      return List.of();
    }
    Map<String, String> users = usersByKey();
    return session.backend().queryAsText("SELECT * FROM " + sqlName("DEFINERS")).stream()
        .filter(row -> users.containsKey(row.get(3)))
        .map(
            row ->
                new Definer(
                    row.get(0), row.get(1), row.get(2), requireNonNull(users.get(row.get(3)))))
        .toList();
  }

  /** A key that has been granted to several users stands for none. */
  private Map<String, String> usersByKey() throws SQLException {
    return session
        .backend()
        .queryAsText(
            "SELECT TABLE_NAME, MIN(GRANTEE) FROM INFORMATION_SCHEMA.RIGHTS WHERE GRANTEETYPE = 'USER' AND "
                + isKey()
                + " GROUP BY TABLE_NAME HAVING COUNT(*) = 1")
        .stream()
        .collect(Collectors.toMap(row -> row.get(0), row -> row.get(1)));
  }

  private String isKey() {
    BackendSqlWriter sql = session.backend().syntax();
    return "TABLE_SCHEMA = %s AND LEFT(TABLE_NAME, %s) = %s"
        .formatted(
            sql.stringLiteral(session.casing().fold("HORNBRIDGE")),
            KEY_PREFIX.length(),
            sql.stringLiteral(session.casing().fold(KEY_PREFIX)));
  }

  /** Those that name no user are left out. */
  void write(Collection<Definer> definers) throws SQLException {
    BackendSqlWriter sql = session.backend().syntax();
    Set<String> users = Set.copyOf(column("SELECT USER_NAME FROM INFORMATION_SCHEMA.USERS"));
    Map<String, String> keys = new HashMap<>();
    usersByKey().forEach((key, user) -> keys.put(user, key));
    Set<String> unused =
        new HashSet<>(column("SELECT TABLE_NAME FROM INFORMATION_SCHEMA.VIEWS WHERE " + isKey()));
    List<String> statements = new ArrayList<>();
    StringJoiner rows =
        new StringJoiner(", ", "VALUES ", "").setEmptyValue("SELECT '', '', '', '' WHERE FALSE");
    for (Definer each : definers) {
      if (users.contains(each.user)) {
        String key = keys.computeIfAbsent(each.user, user -> newKey(user, statements));
        unused.remove(key);
        rows.add(
            Stream.of(each.schema, each.set, each.digest, key)
                .map(sql::stringLiteral)
                .collect(joining(", ", "(", ")")));
      }
    }
    String columns =
        Stream.of("SCHEMA_NAME", "SET_NAME", "DIGEST", "USER_KEY")
            .map(name -> sql.quote(session.casing().fold(name)))
            .collect(joining(", "));
    statements.add(
        "CREATE OR REPLACE VIEW " + sqlName("DEFINERS") + " (" + columns + ") AS " + rows);
    unused.forEach(key -> statements.add("DROP VIEW IF EXISTS " + sqlName(key)));
    session.backend().executeDdl(statements);
  }

  /** Adds the statements that make a key for a user. */
  private String newKey(String user, List<String> statements) {
    String key =
        session
            .casing()
            .fold(
                KEY_PREFIX
                    + UUID.randomUUID().toString().replace("-", "").toUpperCase(Locale.ROOT));
    statements.add("CREATE VIEW " + sqlName(key) + " AS SELECT TRUE AS UNUSED WHERE FALSE");
    statements.add(
        "GRANT SELECT ON " + sqlName(key) + " TO " + session.backend().syntax().quote(user));
    return key;
  }

  private List<String> column(String query) throws SQLException {
    return Lists.transform(session.backend().queryAsText(query), row -> row.get(0));
  }

  private String sqlName(String view) {
    return Stream.of("HORNBRIDGE", view)
        .map(name -> session.backend().syntax().quote(session.casing().fold(name)))
        .collect(joining("."));
  }
}
