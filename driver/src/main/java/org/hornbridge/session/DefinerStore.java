package org.hornbridge.session;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import com.google.common.hash.Hashing;
import java.sql.SQLException;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;
import org.hornbridge.backend.BackendSqlWriter;

/**
 * Records who stored each rule set's text. The record is the definition of a view, and not rows,
 * because those who may write rule sets may write to every table of the store.
 */
final class DefinerStore {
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

  List<Definer> read() throws SQLException {
    return !exists()
        ? List.of()
        : session.backend().queryAsText("SELECT * FROM " + viewName()).stream()
            .map(row -> new Definer(row.get(0), row.get(1), row.get(2), row.get(3)))
            .toList();
  }

  void write(Collection<Definer> definers) throws SQLException {
    BackendSqlWriter sql = session.backend().syntax();
    String columns =
        Stream.of("SCHEMA_NAME", "SET_NAME", "DIGEST", "USER_NAME")
            .map(name -> sql.quote(session.casing().fold(name)))
            .collect(joining(", "));
    String rows =
        definers.isEmpty()
            ? "SELECT '', '', '', '' WHERE FALSE"
            : definers.stream()
                .map(
                    each ->
                        Stream.of(each.schema, each.set, each.digest, each.user)
                            .map(sql::stringLiteral)
                            .collect(joining(", ", "(", ")")))
                .collect(joining(", ", "VALUES ", ""));
    session
        .backend()
        .executeDdl(
            List.of("CREATE OR REPLACE VIEW " + viewName() + " (" + columns + ") AS " + rows));
  }

  private String viewName() {
    return Stream.of("HORNBRIDGE", "DEFINERS")
        .map(name -> session.backend().syntax().quote(session.casing().fold(name)))
        .collect(joining("."));
  }
}
